/** A checker that a config defines by its command. */
import { createHash } from "node:crypto";
import { isAbsolute, relative } from "node:path";
import type { Availability, Checker, Job, Outcome, RunContext } from "../checker.ts";
import { cachedText } from "../support/cached-text.ts";
import { findProgram, isFile, isInside, whyUnreadable } from "../support/files.ts";
import { describeExit, oneByOne, runTool } from "../support/tool.ts";
import { namedInputs } from "./inputs.ts";
import { type Dialect, parseOutput } from "./output.ts";

/** From here on, a status is a shell's word for a program that could not start or was killed. */
const FIRST_ABNORMAL_STATUS = 126;

/** A script's result may depend on the variables that it names. They may be secrets, so only a digest is kept. */
function mentionedVariables(texts: readonly string[], { environment }: RunContext): string {
  const words = new Set(texts.flatMap((text) => (text.includes("\0") ? [] : (text.match(/\w{2,}/g) ?? []))));
  const mentioned = Object.entries(environment).filter(([name]) => words.has(name));
  return createHash("sha256").update(JSON.stringify(mentioned.sort())).digest("hex");
}

export function locateCommand(command: readonly string[], context: RunContext): Availability {
  const program = findProgram(command[0], context.environment.PATH);
  if (program === undefined) {
    return { available: false, reason: `${command[0]} is ${isFile(command[0]) ? "not executable" : "not installed"}` };
  }
  const identity = [program, ...command.slice(1).filter((word) => isAbsolute(word) && isFile(word))];
  return {
    available: true,
    identity,
    settings: mentionedVariables([...command, ...identity.map(cachedText)], context),
  };
}

/** As a build would name the file, but never so that it reads as an option. */
export function fileArgument({ file, directory }: Job["unit"]): string {
  return isInside(directory, file) ? relative(directory, file).replace(/^[-@]/, "./$&") : file;
}

interface Program {
  readonly name: string;
  readonly command: readonly string[];
  readonly dialect: Dialect;
}

async function check({ name, command, dialect }: Program, job: Job, context: RunContext): Promise<Outcome> {
  const { file, directory, flags = [] } = job.unit;
  const unreadable = whyUnreadable(file);
  if (unreadable !== undefined) return { findings: [], failure: unreadable };
  const words = [...command, ...job.arguments, ...(job.passesCompilerFlags ? flags : []), fileArgument(job.unit)];
  const result = await runTool(words, { cwd: directory }, context);
  const source = { ...dialect, checker: name, file, directory };
  const findings = [result.stdout, result.stderr].flatMap((output) => parseOutput(output, source));
  const placed = findings.filter((finding) => finding.line > 0);
  if (result.status === undefined) return { findings: placed, failure: result.failure };
  if (result.status >= FIRST_ABNORMAL_STATUS || (result.status !== 0 && placed.length === 0)) {
    return { findings: placed, failure: describeExit(result) };
  }
  return result.status > 1
    ? { findings, oddStatus: result.status }
    : { findings, inputs: { read: [file], missing: [] } };
}

export function genericChecker(name: string, command: readonly string[], dialect: Dialect = {}): Checker {
  return {
    name,
    needsCompileCommand: false,
    inProcess: false,
    batchSize: 1,
    ownOptions: ["fix", "diff"],
    namedInputs: (job) => namedInputs(command, job),
    locate: async (_tree, context) => locateCommand(command, context),
    types: async () => [],
    check: (jobs, context) => oneByOne(jobs, (job) => check({ name, command, dialect }, job, context)),
  };
}
