import { isInside } from "../../../checkers/support/files.ts";

/** In JSON text. No path or argument can hold a zero byte. */
const MARKS = { root: "\\u0000root", build: "\\u0000build" } as const;
/** A path begins a string, or follows a separator or an option such as `-I`. */
const PATH_START = /(?<=["'=,:(\s]|"-[a-zA-Z]+)/.source;
const PATH_END = /(?=["'=,:)\s/\\])/.source;

function inJson(text: string): string {
  return JSON.stringify(text).slice(1, -1);
}

/** Where one machine keeps the sources and, if it lies outside them, the build folder. */
export class Checkout {
  private readonly places: readonly { readonly folder: string; readonly mark: string; readonly pattern: RegExp }[];

  constructor(
    readonly root: string,
    readonly build: string | undefined,
  ) {
    const named: [string, string][] = [[root, MARKS.root]];
    if (build !== undefined) named.push([build, MARKS.build]);
    this.places = named.map(([path, mark]) => {
      const folder = inJson(path);
      const literal = folder.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
      return { folder, mark, pattern: new RegExp(`${PATH_START}${literal}${PATH_END}`, "g") };
    });
  }

  /** Outside version control a tree's root is the top of the file system, and the current folder stands in. */
  static around(treeRoot: string, directory: string, cwd: string): Checkout {
    const root = treeRoot === "/" ? cwd : treeRoot;
    return new Checkout(root, isInside(root, directory) || isInside(directory, root) ? undefined : directory);
  }

  holds(path: string): boolean {
    return isInside(this.root, path) || (this.build !== undefined && isInside(this.build, path));
  }

  /** JSON text with marks in place of this machine's folders. */
  export(json: string): string {
    return this.places.reduce((text, { pattern, mark }) => text.replace(pattern, mark), json);
  }

  /** The reverse of `export`, also of another machine's. */
  import(json: string): string {
    return this.places.reduce((text, { folder, mark }) => text.replaceAll(mark, () => folder), json);
  }
}
