/** smatch, run directly: its `kchecker` script would call make. */
import type { Checker, FindingType, Job, Outcome, RunContext } from "../checker.ts";
import { fileArgument, locateCommand } from "../generic/checker.ts";
import { whyUnreadable } from "../support/files.ts";
import { describeExit, oneByOne, runTool } from "../support/tool.ts";
import { NAME, parseOutput, typeOfCheck } from "./output.ts";

async function check(command: readonly string[], job: Job, context: RunContext): Promise<Outcome> {
  const { file, directory, flags = [] } = job.unit;
  const unreadable = whyUnreadable(file);
  if (unreadable !== undefined) return { findings: [], failure: unreadable };
  // smatch stops looking for its own options at the first word that is not one.
  const own = ["--print-names", "--full-path", ...(job.tree.kernel === undefined ? [] : ["--project=kernel"])];
  const words = [...command, ...own, ...job.arguments, ...flags, fileArgument(job.unit)];
  const result = await runTool(words, { cwd: directory }, context);
  const { findings, failure } = parseOutput(`${result.stdout}\n${result.stderr}`, file, directory);
  const placed = findings.filter(({ line }) => line > 0);
  // Otherwise 1 means that it could not parse the file, which must not pass once that message is suppressed.
  const isExplained =
    result.status === 0 || (result.status === 1 && placed.length > 0 && words.includes("--fatal-checks"));
  const trouble = result.failure ?? failure ?? (isExplained ? undefined : describeExit(result));
  // No inputs are named, so nothing is cached: results depend on smatch's database of the whole tree.
  return trouble === undefined ? { findings } : { findings: placed, failure: trouble };
}

async function types(command: readonly string[], cwd: string, context: RunContext): Promise<FindingType[]> {
  const { stdout } = await runTool([...command, "--show-checks"], { cwd }, context);
  return [...new Set(stdout.match(/\bcheck_\w+/g))].map((name) => ({ name: typeOfCheck(name) }));
}

export function smatch(command: readonly string[] = [NAME]): Checker {
  return {
    name: NAME,
    needsCompileCommand: true,
    inProcess: false,
    batchSize: 1,
    locate: async (_tree, context) => locateCommand(command, context),
    types: (tree, context) => types(command, tree.root, context),
    check: (jobs, context) => oneByOne(jobs, (job) => check(command, job, context)),
  };
}
