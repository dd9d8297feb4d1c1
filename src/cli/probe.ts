/**
 * Newer kernels try CHECK on a small temporary file first (scripts/checker-valid.sh). If the word "error" appears in
 * the output, they turn all checking off and build on. So a probe reads no config and ignores our options, even bad
 * ones: those are reported for the first real file.
 */

import { dirname, resolve } from "node:path";
import { loadChecker } from "../../checkers/registry.ts";
import { isFile } from "../../checkers/support/files.ts";
import { ExitStatus } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { contextOf } from "../base/io.ts";
import { sortWords } from "./sort-words.ts";

/** `CHECKFLAGS` and a file that is not C source, with none of the compiler's flags. */
export function isProbe(args: readonly string[], cwd: string): boolean {
  const last = args.at(-1) ?? "";
  return (
    args.some((word) => word.startsWith("--arch=")) &&
    !/\.[chiS]$/.test(last) &&
    !args.some((word) => word === "--" || word.endsWith(".c") || /^-Wp,-MM?D/.test(word)) &&
    isFile(resolve(cwd, last))
  );
}

/** Silent, unless the engine really does not understand the file. */
export async function answerProbe(args: readonly string[], io: Io): Promise<number> {
  const file = resolve(io.cwd, args[args.length - 1]);
  const unit = { file, directory: io.cwd, flags: sortWords(args, io.cwd).compilerFlags };
  const tree = { root: dirname(file), kernel: undefined };
  const job = { checker: "sparse", unit, tree, arguments: [], passesCompilerFlags: true, lineLength: undefined };
  const [{ findings }] = await (await loadChecker(job.checker)).check([job], contextOf(io));
  const errors = findings.filter(({ severity }) => severity === "error");
  for (const { line, message } of errors) io.stderr.write(`${file}:${line}: error: ${message}\n`);
  return errors.length > 0 ? ExitStatus.findings : ExitStatus.clean;
}
