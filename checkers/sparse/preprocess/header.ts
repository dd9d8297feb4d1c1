import type { Token } from "../lex/token.ts";

/** The name in an `#include`, as one object. */
export class Header {
  /** The list of folders along which `<name>` was last looked for, and the index at which that search ended. */
  searchedAlong: object | undefined = undefined;
  foundIn = 0;
  /** The guard of the file that `<name>` has led to along that list, once it has been included; else 0. */
  guard: Token = 0;
  /** `FileCache`'s memory of the look-ups, by folder. */
  readonly candidates = new Map<object, unknown>();

  readonly isAbsolute: boolean;

  constructor(readonly name: string) {
    this.isAbsolute = name.startsWith("/");
  }
}
