/** Reads `compile_commands.json`. */

import { basename, dirname, join, resolve } from "node:path";
import { describeError, isFolder } from "../../checkers/support/files.ts";
import type { SourceView } from "../../checkers/support/source-view.ts";
import { UserError } from "../base/errors.ts";
import { canonicalFile, displayPath, readText } from "../base/paths.ts";
import type { FoundUnit } from "../workspace/plan.ts";
import { flagGroups } from "./compiler-flags.ts";
import { splitCommands } from "./shell-words.ts";

export const DATABASE_NAME = "compile_commands.json";

const RESPONSE_FILE_LIMIT = 200;
/** What may stand before the compiler. */
export const LAUNCHER = /(^|\/)(ccache|sccache|distcc|icecc|buildcache|env)$|^\w+=/;
const COMPILER = /^(?!-)(.*[/-])?(g?cc|[cg]\+\+|clang(\+\+)?)(-[\d.]+)?$/;
/** These say where output goes, and would only make equal commands look different. */
const OUTPUT_FLAG = /^-(c|o.*|MM?D|MP|M[FTQJ].*|Wp,-MM?D,.*|-)$/;

interface DatabaseEntry {
  readonly file: string;
  readonly directory?: string;
  readonly command?: string;
  readonly arguments?: readonly string[];
}

function isEntry(value: unknown): value is DatabaseEntry {
  const { file, directory = "", command, arguments: words } = (value ?? {}) as Record<string, unknown>;
  const hasWords =
    words === undefined
      ? typeof command === "string"
      : Array.isArray(words) && words.every((word) => typeof word === "string");
  return typeof file === "string" && typeof directory === "string" && hasWords;
}

function parseEntries(text: string, shown: string): DatabaseEntry[] {
  let entries: unknown;
  try {
    entries = JSON.parse(text);
  } catch (error) {
    throw new UserError(`${shown} is not valid JSON: ${describeError(error)}`);
  }
  if (!Array.isArray(entries)) throw new UserError(`${shown} is not a list of compile commands`);
  const bad = entries.findIndex((entry) => !isEntry(entry));
  if (bad >= 0) throw new UserError(`${shown}: entry ${bad + 1} needs "file", and "command" or "arguments"`);
  return entries;
}

function split(text: string, what: string): string[] {
  const commands = splitCommands(text);
  if (commands === undefined) throw new UserError(`${what} has a quote that is not closed`);
  return commands.flat();
}

function withResponseFiles(
  words: readonly string[],
  directory: string,
  cwd: string,
  textOf: (path: string) => string,
): string[] {
  let read = 0;
  const expand = (word: string): string[] => {
    if (!word.startsWith("@")) return [word];
    const path = resolve(directory, word.slice(1));
    const what = `the response file ${displayPath(path, cwd)}`;
    if (++read > RESPONSE_FILE_LIMIT) throw new UserError(`${what} includes itself`);
    return split(textOf(path), what).flatMap(expand);
  };
  return words.flatMap(expand);
}

/** The last `-x`, else what the compiler's name and the suffix imply. */
function compilesC(compiler: string, flags: readonly string[], file: string): boolean {
  const languages = flags.flatMap((flag, index) =>
    flag === "-x" ? flags[index + 1] : (/^-x(c.*|ass.*)/.exec(flag)?.[1] ?? []),
  );
  const language = languages.at(-1) ?? "none";
  return language === "none" ? file.endsWith(".c") && !basename(compiler).includes("++") : language === "c";
}

function withoutFiles(flags: readonly string[], isSource: (word: string) => boolean): string[] {
  return flagGroups(flags).flatMap((group) => (OUTPUT_FLAG.test(group[0]) || isSource(group[0]) ? [] : group));
}

/** Wrappers such as `libtool --mode=compile` stand before the compiler, and `zig cc` is one of two words. */
function splitAtCompiler(words: readonly string[]): [compiler: string[], rest: string[]] {
  const flagsStart = words.findIndex((word) => /^(-[^-]|@)|\.c$/.test(word));
  const named = words.slice(0, flagsStart).findIndex((word) => COMPILER.test(word) && !LAUNCHER.test(word));
  const at = named >= 0 ? named : words.findIndex((word) => !LAUNCHER.test(word));
  return [words.slice(basename(words[at - 1] ?? "") === "zig" ? at - 1 : at, at + 1), words.slice(at + 1)];
}

export interface Database {
  readonly units: FoundUnit[];
  /** The database itself, then the response files. */
  readonly files: string[];
  /** The file of every entry, wanted or not. */
  readonly named: string[];
}

/** The C entries whose file is wanted. A file that is compiled in several ways gives a unit for each. */
export function readCompileDatabase(
  named: string,
  cwd: string,
  isWanted: (file: string) => boolean,
  view?: SourceView,
): Database {
  const path = isFolder(named) ? join(named, DATABASE_NAME) : named;
  const units = new Map<string, FoundUnit>();
  const files = new Set<string>();
  const textOf = (file: string): string => {
    files.add(file);
    return readText(file, cwd, view);
  };
  const entries = parseEntries(textOf(path), displayPath(path, cwd));
  const directoryOf = (entry: DatabaseEntry): string => resolve(dirname(path), entry.directory ?? ".");
  const fileOf = (entry: DatabaseEntry): string => resolve(directoryOf(entry), entry.file);
  for (const [index, entry] of entries.entries()) {
    const directory = directoryOf(entry);
    const spelt = fileOf(entry);
    const file = canonicalFile(spelt, view);
    const mayBeC = file.endsWith(".c") || /-x[ ,]?c(?![\w+-])/.test(`${entry.arguments ?? entry.command}`);
    if (!mayBeC || !isWanted(file)) continue;

    const words = entry.arguments ?? split(entry.command ?? "", `${displayPath(path, cwd)}: entry ${index + 1}`);
    const [compiler, rest] = splitAtCompiler(words);
    const flags = withResponseFiles(rest, directory, cwd, textOf);
    if (!compilesC(compiler.at(-1) ?? "", flags, file)) continue;
    const isSource = (word: string): boolean => resolve(directory, word) === spelt || /^[^-].*\.c$/s.test(word);
    const unit = { file, directory, flags: withoutFiles(flags, isSource), compiler };
    units.set(JSON.stringify(unit), unit);
  }
  return { units: [...units.values()], files: [...files], named: entries.map(fileOf) };
}
