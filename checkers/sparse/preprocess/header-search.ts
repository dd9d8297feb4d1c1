import type { Token } from "../lex/token.ts";
import type { IncludePaths } from "../options/options.ts";
import type { Candidate, FileCache, SearchFolder } from "./file-cache.ts";
import type { Header } from "./header.ts";
import type { HeaderRequest } from "./stretch.ts";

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
  private systemFolders: ReadonlySet<SearchFolder> = new Set();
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
    this.systemFolders = new Set([...system, ...standard, ...after].map(toFolder));
  }

  bytesOf({ path }: Candidate): Uint8Array {
    return this.files.read(path);
  }

  header(name: string): Header {
    return this.files.header(name);
  }

  find({ header, isAngled, isNext, isForced }: HeaderRequest, origin: SearchOrigin): Candidate | undefined {
    const first = isAngled ? this.currentPaths.quoted.length : 0;
    this.nextFolder = 0;
    if (header.isAbsolute) return this.tryIn(this.root, header);
    if (isNext) return this.searchFrom(Math.max(origin.nextFolder, first), header);
    if (!isAngled) {
      const beside = this.currentPaths.searchesHome || isForced ? this.tryIn(origin.home, header) : undefined;
      return beside ?? this.searchFrom(first, header);
    }
    // Most requests of a unit repeat an earlier one, and can start where that ended.
    const isRepeated = header.searchedAlong === this.folders;
    const found = this.searchFrom(isRepeated ? header.foundIn : first, header);
    header.searchedAlong = this.folders;
    header.foundIn = Math.max(this.nextFolder - 1, first);
    if (!isRepeated) header.guard = 0;
    return found;
  }

  /** The guard of the file that `<header>` has been found to be in this unit, or 0. */
  knownGuardOf(header: Header): Token {
    return header.searchedAlong === this.folders ? header.guard : 0;
  }

  /** Of the header that was found last. One that lies beside its includer is of the same kind. */
  isSystemHeader(includerIsSystem: boolean): boolean {
    return this.nextFolder === 0 ? includerIsSystem : this.systemFolders.has(this.folders[this.nextFolder - 1]);
  }

  private searchFrom(first: number, header: Header): Candidate | undefined {
    for (let index = first; index < this.folders.length; index++) {
      const found = this.tryIn(this.folders[index], header);
      this.nextFolder = index + 1;
      if (found !== undefined) return found;
    }
    return undefined;
  }

  private tryIn(folder: SearchFolder, header: Header): Candidate | undefined {
    const candidate = this.files.lookUp(folder, header);
    const isFile = candidate.state?.kind === "file";
    if (candidate.lastUnit !== this.unit) {
      candidate.lastUnit = this.unit;
      (isFile ? this.read : this.missing).push(candidate.path);
    }
    return isFile ? candidate : undefined;
  }
}
