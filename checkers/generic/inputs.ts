/** The files that a program we know nothing about may read besides the source and its headers. */
import { readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Inputs, Job } from "../checker.ts";
import { cachedText } from "../support/cached-text.ts";
import { foldersUpFrom, isFile, isFolder, isInside, statusOf } from "../support/files.ts";

const MOST_FILES = 2000;
const LONGEST_NAME = 255;
/** A log that a script writes would make each of its results stale at once. */
const WRITING = />\s*(?:"[^"\n]*"|\S)+|^.*(?:\btee\b|append|write|["'][aw]["']).*$/gim;

/** What may be a path in a word such as `rules`, `--rules=a,b`, `@rules` or `-frules`. */
function namesIn(word: string): string[] {
  const value = word.replace(/^-[\w-]+=|^@/, "");
  const attached = /^-\w(.+)/s.exec(word)?.[1] ?? "";
  const names = [value, attached].flatMap((name) => [name, ...name.split(/[,:=\s]/)]);
  return names.filter((name) => name !== "" && !name.startsWith("-") && basename(name).length < LONGEST_NAME);
}

/** Files that a script names in its text, and settings such as `.clang-tidy` that a program looks for unasked. */
function unspokenNames(command: readonly string[], { unit, tree }: Job): string[] {
  const mentioned = command.flatMap((script) => {
    const text = script.startsWith("/") ? cachedText(script) : "";
    const words = new Set(text.includes("\0") ? [] : text.replace(WRITING, "").match(/[\w.][\w./-]*/g));
    return [...words].flatMap((word) => [unit.directory, dirname(script)].map((base) => resolve(base, word)));
  });
  const above = [...foldersUpFrom(dirname(unit.file))].filter((folder) => isInside(tree.root, folder));
  const settings = above.flatMap((folder) => ["", "rc"].map((suffix) => `${folder}/.${basename(command[0])}${suffix}`));
  return [...mentioned.filter(isFile), ...settings];
}

/** A named folder counts with all that is below it. Undefined where that is too much. */
export function namedInputs(command: readonly string[], job: Job): Inputs | undefined {
  const { directory, flags = [] } = job.unit;
  const pathsIn = (words: readonly string[]): string[] =>
    words.flatMap(namesIn).map((name) => resolve(directory, name));
  // The folders among a compiler's flags are searched for headers, which are observed one by one.
  const ofCompiler = job.passesCompilerFlags ? pathsIn(flags).filter(isFile) : [];
  const paths = new Set([
    ...pathsIn([...command.slice(1), ...job.arguments]),
    ...ofCompiler,
    ...unspokenNames(command, job),
  ]);
  // The set grows while it is walked.
  for (const path of paths) {
    if (paths.size > MOST_FILES) return undefined;
    if (!isFolder(path)) continue;
    try {
      for (const name of readdirSync(path)) if (name !== ".git") paths.add(join(path, name));
    } catch {
      return undefined;
    }
  }
  const exists = (path: string): boolean => statusOf(path) !== undefined;
  return { read: [...paths].filter(exists), missing: [...paths].filter((path) => !exists(path)) };
}
