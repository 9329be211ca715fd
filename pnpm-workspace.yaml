packages:
  - packages/*
  - test
allowBuilds:
  msgpackr-extract: false
  esbuild: false
# Only a benchmark's plain script uses the writer. It would bring a second copy of the reader.
overrides:
  hyparquet-writer>hyparquet: $hyparquet
