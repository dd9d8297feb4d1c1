/** Finds out what the compiler of a unit would take for granted. */
import { basename } from "node:path";
import type { Compiler, Job } from "../../../checkers/checker.ts";
import type { FoundUnit } from "../../workspace/plan.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { LAUNCHER } from "../compile-database.ts";
import { decisiveFlags } from "../compiler-flags.ts";
import { followsCompiler, inferredMacroFlags, macroFlags } from "../kernel-flags.ts";
import { askCompiler, findCompiler } from "./ask.ts";
import { inferCompiler } from "./infer.ts";

/** With one of sparse's own flags for it, the user or cgcc has described the machine. */
const DESCRIBES_MACHINE = /^(--arch=|--os=|-gcc-base-dir$|-multiarch-dir$|-msize-)/;

export interface Followed {
  /** The compiler as the command names it, and its path where it is installed. */
  readonly name: string;
  readonly path: string | undefined;
  readonly compiler: Compiler;
  /** Why it was not asked, or gave no answer. */
  readonly obstacle: string | undefined;
}

const answers = new WeakMap<Workspace, Map<string, Promise<Followed>>>();

async function consult(
  [name, ...flags]: readonly string[],
  directory: string,
  workspace: Workspace,
): Promise<Followed> {
  const path = findCompiler(name, directory, workspace.io.environment.PATH);
  const inferred = (obstacle: string): Followed => ({
    name,
    path,
    obstacle,
    compiler: inferCompiler(path ?? name, flags),
  });
  if (path === undefined) return inferred(`${name} is not installed`);
  if (workspace.request.options.untrusted) return inferred(`${name} is not run under --untrusted`);
  const answer = await askCompiler([path, ...flags], directory, workspace);
  if (typeof answer === "string") return inferred(`${name} could not be asked (${answer})`);
  return { name, path, compiler: answer, obstacle: undefined };
}

/** Each compiler is asked once in a run for each set of decisive flags. */
function consultOnce(words: readonly string[], directory: string, workspace: Workspace): Promise<Followed> {
  const known = answers.get(workspace) ?? new Map<string, Promise<Followed>>();
  const key = [/^[^/]+\//.test(words[0]) ? directory : "", ...words].join("\0");
  const answer = known.get(key) ?? consult(words, directory, workspace);
  answers.set(workspace, known.set(key, answer));
  return answer;
}

/** The compiler that a variable names, else the usual one. */
function compilerIn(variable: string, { io }: Workspace): string[] {
  const [name, ...flags] = (io.environment[variable] ?? "")
    .split(/\s+/)
    .filter((word) => word !== "" && !LAUNCHER.test(word));
  return [name ?? "cc", ...decisiveFlags(flags, io.cwd)];
}

/** Outside a kernel. `given` are the checker's own arguments, among which a compiler's flags may stand. */
export async function compilerOf(unit: FoundUnit, given: readonly string[], workspace: Workspace): Promise<Followed> {
  const flags = [...(unit.flags ?? []), ...given];
  const [name, ...more] = unit.compiler ?? compilerIn("CC", workspace);
  // cgcc would answer for sparse, not for the compiler behind it.
  const words = [...(basename(name) === "cgcc" ? compilerIn("REAL_CC", workspace) : [name]), ...more];
  if (flags.some((flag) => DESCRIBES_MACHINE.test(flag)))
    return { name: words[0], path: undefined, compiler: {}, obstacle: undefined };
  return consultOnce([...words, ...decisiveFlags(flags, unit.directory)], unit.directory, workspace);
}

/** Gives a job what the unit's compiler has to say, and tells what is lacking if that could not be asked. */
export async function followCompiler(
  job: Job,
  unit: FoundUnit,
  isEngine: boolean,
  workspace: Workspace,
): Promise<{ job: Job; gap?: string | undefined }> {
  if (!followsCompiler(unit, job.tree)) {
    if (unit.compiler === undefined) return { job };
    const { compiler, obstacle } = await consultOnce(unit.compiler, unit.directory, workspace);
    const { flags = [] } = unit;
    const macros = "macros" in compiler ? macroFlags(compiler) : inferredMacroFlags(flags);
    const gap = obstacle && `${obstacle}, so the macros that kbuild takes from it are inferred from its flags`;
    return { job: { ...job, unit: { ...job.unit, flags: [...macros, ...flags] } }, gap };
  }
  const { name, path, compiler, obstacle } = await compilerOf(unit, isEngine ? job.arguments : [], workspace);
  // Where nothing names a compiler, this machine's target is all that was asked for.
  const isUsual = unit.compiler === undefined && name === "cc" && (!path || workspace.request.options.untrusted);
  const isSaid = isEngine && obstacle !== undefined && (!isUsual || "triple" in compiler);
  const target = ("triple" in compiler && compiler.triple) || "this machine's";
  const gap = `${obstacle}, so the target (${target}) and its macros are inferred from the compiler's name and flags`;
  return { job: { ...job, compiler }, gap: isSaid ? gap : undefined };
}
