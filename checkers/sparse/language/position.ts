/**
 * A place in a source file as one integer: the file's base in the session plus a byte offset.
 * Its top bits hold a `Provenance`. It becomes a line and column only for a diagnostic.
 */
export type Position = number;
