import { normalize } from "node:path";
import type { Compiler } from "../../../checker.ts";
import { parseCommandLine } from "../../options/command-line.ts";
import type { Options } from "../../options/options.ts";
import { underAskedCompiler } from "./asked.ts";
import { underInferredCompiler } from "./inferred.ts";
import { inPlainSpelling } from "./spellings.ts";

/** The flags as that compiler would take them; without one, as sparse would. Throws `UsageError`. */
export function optionsUnder(compiler: Compiler | undefined, given: readonly string[]): Options {
  if (compiler === undefined) return parseCommandLine(given).options;
  const words = inPlainSpelling(given);
  const options = "macros" in compiler ? underAskedCompiler(compiler, words) : underInferredCompiler(compiler, words);
  const paths = options.includePaths;
  const standard = words.includes("-nostdinc") ? [] : (compiler.folders ?? paths.standard);
  // A system folder keeps its place in the search even if `-I` names it too.
  const system = new Set([...paths.system, ...standard].map((folder) => normalize(`${folder}/`)));
  const angled = paths.angled.filter((folder) => !system.has(normalize(`${folder}/`)));
  return { ...options, isHosted: true, includePaths: { ...paths, angled, standard } };
}

/** Such as "arm, little-endian, int 32, long 32, pointer 32 bits, C17". */
export function describeTarget(flags: readonly string[], compiler: Compiler | undefined): string {
  const { target, standard } = optionsUnder(compiler, flags);
  const sizes = `int ${target.int.bits}, long ${target.long.bits}, pointer ${target.pointer.bits} bits`;
  return `${target.architecture}, ${target.bigEndian ? "big" : "little"}-endian, ${sizes}, C${`${standard}`.slice(2)}`;
}
