/** The engines that `--peers` takes. */
export const PEERS = ['plain', 'duckdb', 'spark'] as const;

export type Peer = (typeof PEERS)[number];
