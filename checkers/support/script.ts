/** The scripts that a tree brings along, such as checkpatch.pl. */
import type { RunContext } from "../checker.ts";
import { cachedText } from "./cached-text.ts";
import { findProgram, isFile } from "./files.ts";

export interface Script {
  readonly path: string;
  /** Undefined where the script is run as a program. */
  readonly language: "perl" | "python" | undefined;
  /** What goes before the path: the interpreter that kbuild would use. */
  readonly interpreter: readonly string[];
}

export function describeScript(path: string, { environment }: RunContext): Script {
  const language = /^#!.*\b(perl|python)/.exec(cachedText(path).slice(0, 200))?.[1];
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
