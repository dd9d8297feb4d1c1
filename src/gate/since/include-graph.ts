import { basename, dirname, extname, resolve } from "node:path";
import type { CompileUnit } from "../../../checkers/checker.ts";
import { isFile } from "../../../checkers/support/files.ts";
import { memoize } from "../../base/memoize.ts";
import { canonicalFile, realFolder } from "../../base/paths.ts";
import { readSourceText } from "../../workspace/sources.ts";
import { isForcedInclude, splitPathFlags } from "./path-flags.ts";

const INCLUDE = /#[ \t]*(?:include(?:_next)?|import)\b[ \t]*(?:"([^"\n]+)"|<([^>\n]+)>|[\w\\/])/g;
const DEFINE = /#[ \t]*define[ \t]+\w+[ \t(](.*)/g;

interface Scan {
  readonly names: readonly string[];
  /** The files that quoted names lead to beside this file. */
  readonly neighbours: readonly string[];
  /** It has an `#include MACRO`. */
  readonly computesName: boolean;
  /** The changed headers that one of its macros might name. */
  readonly hinted: readonly string[];
}

/**
 * The files that a unit may read, found without preprocessing and never too few: every branch of an `#if` counts,
 * and every folder of the search path. An `#include MACRO` may be any changed header whose name a macro holds.
 */
export class IncludeGraph {
  private readonly changedByStem = new Map<string, string[]>();

  constructor(private readonly changed: ReadonlySet<string>) {
    for (const file of [...changed].filter((name) => /\.(?:h|inc|def)$/.test(name))) {
      const stem = basename(file, extname(file));
      this.changedByStem.set(stem, [...(this.changedByStem.get(stem) ?? []), file]);
    }
  }

  /** With the unit's own file, and with deleted files that it would read if they were there. */
  reachedBy({ file, directory, flags: words = [] }: CompileUnit): Set<string> {
    const flags = splitPathFlags(words);
    const folders = flags.flatMap((flag) =>
      flag.path === undefined || isForcedInclude(flag) ? [] : [this.realFolder(resolve(directory, flag.path))],
    );
    const search = this.searchIn(folders.join("\0"));
    const forced = flags.filter(isForcedInclude).flatMap(({ path }) => path ?? []);
    const reached = new Set([file, ...forced.flatMap((name) => [...this.lookIn(directory)(name), ...search(name)])]);
    const hinted = new Set(this.hintsIn(words.filter((word) => /^-D|^\w+=/.test(word)).join(" ")));
    const searched = new Set<string>();
    let computesName = false;
    for (const current of reached) {
      const scan = this.scan(current);
      for (const neighbour of scan.neighbours) reached.add(neighbour);
      for (const name of scan.names) {
        if (searched.size < searched.add(name).size) for (const found of search(name)) reached.add(found);
      }
      computesName ||= scan.computesName;
      for (const header of scan.hinted) hinted.add(header);
      if (computesName) for (const header of hinted) reached.add(header);
    }
    return reached;
  }

  private hintsIn(text: string): string[] {
    return (text.match(/[\w-]+/g) ?? []).flatMap((word) => this.changedByStem.get(word) ?? []);
  }

  private readonly realFolder = memoize(realFolder);

  private readonly scan = memoize((file: string): Scan => {
    const text = readSourceText(file);
    const includes = [...text.matchAll(INCLUDE)];
    const bodies = this.changedByStem.size === 0 ? [] : [...text.matchAll(DEFINE)].map(([, body]) => body);
    // A file that is a link changes with its target.
    const target = isFile(file) ? [realFolder(file)] : [];
    return {
      names: includes.flatMap(([, quoted, angled]) => quoted ?? angled ?? []),
      neighbours: [...target, ...includes.flatMap(([, quoted]) => (quoted ? this.lookIn(dirname(file))(quoted) : []))],
      computesName: includes.some(([, quoted, angled]) => !quoted && !angled),
      hinted: this.hintsIn(bodies.filter((body) => /\.\w|^\s*[\w/-]+\s*(?:$|\/[*/])/.test(body)).join(" ")),
    };
  });

  private readonly lookIn = memoize((folder: string) =>
    memoize((name: string): string[] => {
      const path = resolve(folder, name);
      return isFile(path) ? [canonicalFile(path)] : this.changed.has(path) ? [path] : [];
    }),
  );

  private readonly searchIn = memoize((folders: string) => {
    const lookUps = folders === "" ? [] : folders.split("\0").map(this.lookIn);
    return (name: string): string[] => lookUps.flatMap((lookUp) => lookUp(name));
  });
}
