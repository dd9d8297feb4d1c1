/** The name in an `#include`, as one object. */
export class Header {
  /** The list of folders along which `<name>` was last looked for, and the index at which that search ended. */
  searchedAlong: object | undefined = undefined;
  foundIn = 0;

  readonly isAbsolute: boolean;

  constructor(readonly name: string) {
    this.isAbsolute = name.startsWith("/");
  }
}
