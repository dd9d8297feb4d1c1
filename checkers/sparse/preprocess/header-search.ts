import type { IncludePaths } from "../options/options.ts";
import type { Candidate, FileCache, SearchFolder } from "./file-cache.ts";
import type { HeaderName } from "./recording.ts";

/** Where a file stands in the search, which decides where its own `#include`s look. */
export interface SearchOrigin {
  readonly home: SearchFolder;
  /** The index of the folder at which `#include_next` starts. */
  readonly nextFolder: number;
}

/** One unit's search for headers. It notes every path that it tries, since the result depends on them all. */
export class HeaderSearch {
  readonly read: string[] = [];
  readonly missing: string[] = [];
  /** `SearchOrigin.nextFolder` for the header that was found last. */
  nextFolder = 0;
  private folders: SearchFolder[] = [];
  private readonly root: SearchFolder;

  constructor(
    private readonly files: FileCache,
    private readonly directory: string,
    private currentPaths: IncludePaths,
    private readonly unit: number,
  ) {
    this.root = files.folder(directory, "");
    this.paths = currentPaths;
  }

  get paths(): IncludePaths {
    return this.currentPaths;
  }

  set paths(paths: IncludePaths) {
    this.currentPaths = paths;
    const { quoted, angled, system, standard, after } = paths;
    const toFolder = (name: string): SearchFolder => this.files.folder(this.directory, name === "" ? "" : `${name}/`);
    // A folder that is named twice would send `#include_next` back to the same header.
    const searched = new Set([...angled, ...system, ...standard, ...after].map(toFolder));
    this.folders = [...quoted.map(toFolder), ...searched];
  }

  find({ name, isAngled, isNext, isForced }: HeaderName, origin: SearchOrigin): Candidate | undefined {
    this.nextFolder = 0;
    if (name.startsWith("/")) return this.tryIn(this.root, name);
    if (!isAngled && !isNext && (this.currentPaths.searchesHome || isForced)) {
      const found = this.tryIn(origin.home, name);
      if (found !== undefined) return found;
    }
    const first = Math.max(isNext ? origin.nextFolder : 0, isAngled ? this.currentPaths.quoted.length : 0);
    for (let index = first; index < this.folders.length; index++) {
      const found = this.tryIn(this.folders[index], name);
      this.nextFolder = index + 1;
      if (found !== undefined) return found;
    }
    return undefined;
  }

  private tryIn(folder: SearchFolder, name: string): Candidate | undefined {
    const candidate = this.files.lookUp(folder, name);
    const isFile = candidate.state?.kind === "file";
    if (candidate.lastUnit !== this.unit) {
      candidate.lastUnit = this.unit;
      (isFile ? this.read : this.missing).push(candidate.path);
    }
    return isFile ? candidate : undefined;
  }
}
