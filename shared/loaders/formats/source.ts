/** A file's bytes, and the name that messages call it by. */
export interface Source {
  readonly name: string;
  readonly bytes: Uint8Array;
}
