packages:
  - packages/*
  - test
allowBuilds:
  msgpackr-extract: false
  esbuild: false
