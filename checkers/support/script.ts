/** The scripts that a tree brings along, such as checkpatch.pl. */
import type { Availability, RunContext } from "../checker.ts";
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

/** For a tree that has no such script. */
export function absent(script: string, checker: string, variable: string): Availability {
  const advice = `to use one, write 'checker ${checker} PATH/TO/${script}' in runchecks.cfg, or set ${variable}`;
  return { available: false, isAbsent: true, reason: `cannot find scripts/${script} in the tree; ${advice}` };
}

/** Why the script cannot be started, if so. */
export function whyUnrunnable({ path, interpreter: [program] }: Script, context: RunContext): string | undefined {
  if (!isFile(path)) return `cannot find ${path}`;
  if (findProgram(program ?? path, context.environment.PATH) !== undefined) return undefined;
  return program === undefined ? `${path} is not executable` : `${program} is not installed`;
}
