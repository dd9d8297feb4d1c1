/** Reads `compile_commands.json`. */

import { basename, dirname, join, resolve } from "node:path";
import type { CompileUnit } from "../../checkers/checker.ts";
import { describeError, isFile, isFolder } from "../../checkers/support/files.ts";
import type { SourceView } from "../../checkers/support/source-view.ts";
import { UserError } from "../base/errors.ts";
import { canonicalFile, displayPath, readText } from "../base/paths.ts";
import { takesSeparateValue } from "./compiler-flags.ts";
import { splitCommands } from "./shell-words.ts";

export const DATABASE_NAME = "compile_commands.json";

const RESPONSE_FILE_LIMIT = 200;
/** What may stand before the compiler. */
const LAUNCHER = /(^|\/)(ccache|sccache|distcc|icecc|buildcache|env)$|^\w+=/;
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
  const kept: string[] = [];
  for (let index = 0; index < flags.length; index++) {
    const flag = flags[index];
    const group = takesSeparateValue(flag) ? flags.slice(index, ++index + 1) : [flag];
    if (!OUTPUT_FLAG.test(flag) && !isSource(flag)) kept.push(...group);
  }
  return kept;
}

export interface Database {
  readonly units: CompileUnit[];
  /** The database itself, then the response files. */
  readonly files: string[];
  /** A file that it names, if it names some and none exists. */
  readonly lostFile: string | undefined;
}

/** The C entries whose file is wanted. A file that is compiled in several ways gives a unit for each. */
export function readCompileDatabase(
  named: string,
  cwd: string,
  isWanted: (file: string) => boolean,
  view?: SourceView,
): Database {
  const path = isFolder(named) ? join(named, DATABASE_NAME) : named;
  const units = new Map<string, CompileUnit>();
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
    const [compiler = "", ...rest] = words.slice(words.findIndex((word) => !LAUNCHER.test(word)));
    const flags = withResponseFiles(rest, directory, cwd, textOf);
    if (!compilesC(compiler, flags, file)) continue;
    const isSource = (word: string): boolean => resolve(directory, word) === spelt || /^[^-].*\.c$/s.test(word);
    const unit = { file, directory, flags: withoutFiles(flags, isSource) };
    units.set(JSON.stringify(unit), unit);
  }
  const isLost = entries.length > 0 && !entries.some((entry) => isFile(fileOf(entry)));
  return { units: [...units.values()], files: [...files], lostFile: isLost ? fileOf(entries[0]) : undefined };
}
