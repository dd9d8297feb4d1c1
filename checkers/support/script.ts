/** The scripts that a tree brings along, such as checkpatch.pl. */
import { readFileSync } from "node:fs";
import type { RunContext } from "../checker.ts";
import { findProgram, isFile, statusOf } from "./files.ts";

/** By path. An entry holds while the file's inode, size and change time are the same. */
const texts = new Map<string, { readonly stamp: string; readonly text: string }>();

/** Empty where it cannot be read. Features are told from this text, since stable kernels backport freely. */
export function scriptText(path: string): string {
  const status = statusOf(path);
  const stamp = `${status?.ino} ${status?.size} ${status?.ctimeMs}`;
  const known = texts.get(path);
  if (known?.stamp === stamp) return known.text;
  try {
    const text = readFileSync(path, "latin1");
    texts.set(path, { stamp, text });
    return text;
  } catch {
    return "";
  }
}

export interface Script {
  readonly path: string;
  /** Undefined where the script is run as a program. */
  readonly language: "perl" | "python" | undefined;
  /** What goes before the path: the interpreter that kbuild would use. */
  readonly interpreter: readonly string[];
}

export function describeScript(path: string, { environment }: RunContext): Script {
  const language = /^#!.*\b(perl|python)/.exec(scriptText(path).slice(0, 200))?.[1];
  if (language === "perl") return { path, language, interpreter: [environment.PERL || "perl"] };
  if (language === "python") return { path, language, interpreter: [environment.PYTHON3 || "python3"] };
  return { path, language: undefined, interpreter: [] };
}

/** Why the script cannot be started, if so. */
export function whyUnrunnable({ path, interpreter: [program] }: Script, context: RunContext): string | undefined {
  if (!isFile(path)) return `cannot find ${path.replace(/^\/scripts\//, "a tree with scripts/")}`;
  if (findProgram(program ?? path, context.environment.PATH) !== undefined) return undefined;
  return program === undefined ? `${path} is not executable` : `${program} is not installed`;
}
