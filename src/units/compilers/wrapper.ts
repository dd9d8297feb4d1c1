/**
 * What the answer of a script that wraps a compiler may depend on. No script can be understood in general, so every word
 * in it is taken for a variable, a program and a file, and the text files that it thus names are read in the same way.
 */
import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { findProgram, statusOf } from "../../../checkers/support/files.ts";

const MOST_BYTES = 32_000;
const MOST_PATHS = 2000;
const COMMENT = /(?<!\S)#.*/g;
/** A file that is written to, such as a log, is no input. */
const REDIRECTION = />+[ \t]*(?:"(?:\$\([^)\n]*\)|[^"\n])*"|\$\([^)\n]*\)|[^\s;|&])+/g;

export interface WrapperInputs {
  /** Whether they exist or not. */
  readonly paths: readonly string[];
  /** As `NAME=value`, of those that are set. */
  readonly variables: readonly string[];
}

function shortText(path: string): string | undefined {
  try {
    const status = statusOf(path);
    const bytes = status?.isFile() && status.size <= MOST_BYTES ? readFileSync(path) : undefined;
    return bytes?.includes(0) ? undefined : bytes?.toString();
  } catch {
    return undefined;
  }
}

/** Undefined if the script is too large to tell. */
export function wrapperInputs(
  script: string,
  cwd: string,
  environment: Readonly<Record<string, string | undefined>>,
): WrapperInputs | undefined {
  if (shortText(script) === undefined) return undefined;
  const paths = new Set([script]);
  const variables = new Set<string>();
  // The set grows while it is walked.
  for (const path of paths) {
    const text = shortText(path)?.replace(COMMENT, "").replace(REDIRECTION, "") ?? "";
    for (const [name] of text.matchAll(/\w+/g))
      if (typeof environment[name] === "string") variables.add(`${name}=${environment[name]}`);
    const expanded = text.replace(/"?\$\{?(\w+)\}?"?/g, (whole, name) => environment[name] ?? whole);
    for (const word of new Set(expanded.match(/(?:\/|[\w.])[\w./+-]*/g))) {
      const program = word.includes("/") ? undefined : findProgram(word, environment.PATH ?? "");
      for (const each of [resolve(cwd, word), join(dirname(path), word), program ?? path]) paths.add(each);
    }
    if (paths.size > MOST_PATHS) return undefined;
  }
  return { paths: [...paths], variables: [...variables] };
}
