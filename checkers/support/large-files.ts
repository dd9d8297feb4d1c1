/** Files that last from run to run, each under a key. Any may be forgotten, and whoever reads one must check it. */
export interface LargeFiles {
  /** In bytes: a larger file is not worth writing. */
  readonly largest: number;
  /** A descriptor, which the caller closes. It goes on giving the same bytes when the file is replaced. */
  open(key: string): number | undefined;
  write(key: string, pieces: readonly Uint8Array[]): void;
  remove(key: string): void;
}
