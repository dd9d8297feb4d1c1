/**
 * Which files may read a changed one, judged by the text of a whole tree. That takes seconds where to preprocess a
 * kernel takes minutes. It errs toward too many: every `#if` counts as true and every folder as a search path. The
 * preprocessor then decides among those that are left.
 */
import { basename, dirname, join, normalize } from "node:path";
import { groupBy } from "../base/collections.ts";

/** Quick patterns for a search, as Perl and POSIX both spell them. They match every line that `IncludeGraph.add` uses. */
export const C_LINES = "[.](h|c|inc|def)([^a-zA-Z0-9_]|$)|#[ \t]*(include|embed)";
export const MAKEFILE_LINES = "[.]h([^a-zA-Z0-9_]|$)";

/** Directives, and the name alone on a line that continues one. */
const MAY_INCLUDE = /^\s*#\s*(?:include|embed|define|if|elif)|^\s+[<"]\S+[>"]\s*$/;
const MAKEFILE = /^(?:(?:GNU)?[Mm]akefile|Kbuild)(?:\..*)?$|\.(?:mk|cmake)$|^CMakeLists\.txt$|^meson\.build$/;
const LITERAL = /^\s*#\s*(?:include(_next)?|embed)\s*(?:"([^"]+)"|<([^>]+)>)/;
const FILE_NAME = /[\w./+-]*\.(?:h|c|inc|def)\b/g;
/** Stands for any file in the includer's own folder. */
const ANY_NEIGHBOUR = "*";

export function isMakefile(path: string): boolean {
  return MAKEFILE.test(basename(path));
}

/** The files that name each path, by its spelling. A `"` in front marks one that is looked for beside the file first. */
export type Mentions = Record<string, number[]>;

export interface GraphData {
  readonly files: string[];
  readonly mentions: Mentions;
}

function namesIn(file: string, text: string): string[] {
  if (isMakefile(file)) return (text.match(FILE_NAME) ?? []).filter((name) => name.endsWith(".h"));
  if (!MAY_INCLUDE.test(text)) return [];
  const [, next, quoted, angled] = LITERAL.exec(text) ?? [];
  if (quoted !== undefined || angled !== undefined) return [angled ?? (next ? quoted : `"${quoted}`)];
  // A macro's include is spelt where the macro is defined or called, or else is pasted from a few words.
  const isComputed = /^\s*#\s*(?:include|embed)\b/.test(text);
  const pasted = isComputed ? [ANY_NEIGHBOUR, ...(text.match(/\w+/g) ?? []).slice(1).map((word) => `${word}.h`)] : [];
  return [...(text.match(FILE_NAME) ?? []), ...pasted];
}

/** The part of a name that ends the path which it leads to, whatever the search path is. */
function tailOf(name: string): string {
  return normalize(`/${name.replace(/^"/, "")}`);
}

export class IncludeGraph {
  private readonly indexes: Map<string, number>;
  private namesByBase: Map<string, string[]> | undefined;

  constructor(readonly data: GraphData = { files: [], mentions: {} }) {
    this.indexes = new Map(data.files.map((file, index) => [file, index]));
    Object.setPrototypeOf(data.mentions, null);
  }

  /** Takes in one line of any version of a file. */
  add(file: string, line: string): void {
    for (const name of namesIn(file, line)) this.mention(file, name);
  }

  addText(file: string, text: string): void {
    const wanted = new RegExp(isMakefile(file) ? MAKEFILE_LINES : C_LINES);
    for (const line of text.split("\n")) if (wanted.test(line)) this.add(file, line);
  }

  /** To read a link is to read its target. */
  addLink(file: string, target: string): void {
    this.mention(file, target);
  }

  /**
   * `changed`, and the sources, headers and makefiles that lead to one of them. `isSteady` tells whether a file is there
   * in every view. `filesNamed` gives the tree's files by their last name.
   */
  readersOf(
    changed: readonly string[],
    isSteady: (file: string) => boolean,
    filesNamed: (name: string) => readonly string[],
  ): Set<string> {
    const { files, mentions } = this.data;
    this.namesByBase ??= groupBy(Object.keys(mentions), (name) => basename(tailOf(name)));
    const withComputed = groupBy(
      (mentions[ANY_NEIGHBOUR] ?? []).map((index) => files[index]),
      dirname,
    );
    const reached = new Set(changed);
    // The set grows while it is walked.
    for (const path of reached) {
      if (isMakefile(path)) continue;
      for (const file of withComputed.get(dirname(path)) ?? []) reached.add(file);
      for (const name of this.namesByBase.get(basename(path)) ?? []) {
        const tail = tailOf(name);
        // A name that ends no path of the tree leads through a link.
        if (!path.endsWith(tail) && filesNamed(basename(path)).some((file) => file.endsWith(tail))) continue;
        for (const file of mentions[name].map((index) => files[index])) {
          const beside = name.startsWith('"') ? join(dirname(file), name.slice(1)) : undefined;
          if (beside === undefined || beside === path || !isSteady(beside)) reached.add(file);
        }
      }
    }
    return reached;
  }

  private mention(file: string, name: string): void {
    const index = this.indexes.get(file) ?? this.data.files.push(file) - 1;
    this.indexes.set(file, index);
    this.data.mentions[name] ??= [];
    this.data.mentions[name].push(index);
    this.namesByBase = undefined;
  }
}
