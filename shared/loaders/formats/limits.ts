const MB = 2 ** 20;

/** Far above real use: sixty years of 120 daily tenors at full precision are about 50 MB. */
export const LIMITS = {
  fileBytes: 256 * MB,
  unpackedBytes: 512 * MB,
  rows: 5_000_000,
  columns: 50_000,
  cells: 40_000_000,
  /** Levels of JSON or XML. */
  nesting: 64,
  /** Archives inside archives. */
  archiveDepth: 3,
  archiveEntries: 2000,
} as const;

export const megabytes = (bytes: number): string => `${bytes / MB} MB`;
