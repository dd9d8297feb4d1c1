import { readdirSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Availability, Checker, Job, Outcome, RunContext, Tree } from "../checker.ts";
import { cachedText } from "../support/cached-text.ts";
import { describeType } from "../support/explanation.ts";
import { findProgram, isFile, isFolder } from "../support/files.ts";
import { checkInGroups, type Subject } from "../support/groups.ts";
import { absent, describeScript, type Script, whyUnrunnable } from "../support/script.ts";
import { plainName, withStandIn } from "../support/stand-in.ts";
import { describeExit, runTool, type ToolResult } from "../support/tool.ts";
import { documentedParts } from "./documented.ts";
import { EXPLANATIONS } from "./explanations.ts";
import { findingOf, parseKernelDoc } from "./output.ts";

const SCRIPTS = ["tools/docs/kernel-doc", "scripts/kernel-doc", "scripts/kernel-doc.py"];
const PYTHON_LIBRARIES = ["tools/lib/python/kdoc", "scripts/lib/kdoc"];
/** The flags that only choose warnings. Others, such as `-export`, make the files of one start bear on each other. */
const WARNING_FLAG = /^--?(?:W(?:all|error|return|short-desc|contents-before-sections)|v)$/;
/** How both versions spell the pattern that starts a comment. */
const COMMENT_START = String.raw`'^/\*\*\s*$'`;

/** What kbuild exports would change the findings, the exit status or the file that is opened. */
const ENVIRONMENT = {
  KBUILD_VERBOSE: undefined,
  KCFLAGS: undefined,
  KDOC_WERROR: undefined,
  SRCTREE: undefined,
  KBUILD_BUILD_TIMESTAMP: undefined,
  PYTHONDONTWRITEBYTECODE: "1",
};

interface Installation {
  readonly script: Script;
  /** The further words of a config's command. */
  readonly arguments: readonly string[];
  readonly libraries: readonly string[];
  readonly isAbsent: boolean;
}

/** The script takes its library from the tree that it lies in, which need not be the one that is checked. */
function libraryFolders(script: Script, root: string): string[] {
  const home = dirname(realpathSync(script.path));
  const folders = [dirname(home), dirname(dirname(home)), root].flatMap((top) =>
    PYTHON_LIBRARIES.map((name) => join(top, name)),
  );
  return folders.filter(isFolder).slice(0, 1);
}

function findInstallation(tree: Tree, command: readonly string[] | undefined, context: RunContext): Installation {
  const root = tree.kernel ?? tree.root;
  const { KERNELDOC, PATH } = context.environment;
  const ofTree = [KERNELDOC || [], SCRIPTS].flat().map((name) => resolve(root, name));
  const [program = ofTree.find(isFile) ?? join(root, "scripts/kernel-doc"), ...rest] = command ?? [];
  const script = describeScript(findProgram(program, PATH) ?? program, context);
  const folders = script.language === "python" ? libraryFolders(script, root) : [];
  const libraries = folders.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name))).filter(isFile);
  return { script, arguments: rest, libraries, isAbsent: !command && !KERNELDOC && !isFile(program) };
}

function locate({ script, arguments: rest, libraries, isAbsent }: Installation, context: RunContext): Availability {
  if (isAbsent) return absent("kernel-doc", "checkdoc", "KERNELDOC");
  const reason = whyUnrunnable(script, context);
  if (reason !== undefined) return { available: false, reason };
  return {
    available: true,
    identity: [script.path, ...libraries, ...rest.filter((word) => word.startsWith("/") && isFile(word))],
    settings: script.interpreter.join(" "),
  };
}

/** Older Perl versions reject `-Wall` and its parts, and give those warnings under `-v`. */
function acceptedFlags(flags: readonly string[], script: Script): readonly string[] {
  if (script.language !== "perl" || cachedText(script.path).includes("Wall")) return flags;
  return flags.map((flag) => (/^--?W(all|return|short-desc|contents-before-sections)$/.test(flag) ? "-v" : flag));
}

/** The Python version counts lines from 0, unless its parser says otherwise. */
function lineOffset({ libraries }: Installation): number {
  return libraries.some((path) => /enumerate\(fp, *(start *= *)?1\)/.test(cachedText(path))) ? 0 : 1;
}

function onlyWarns({ arguments: rest }: Installation, job: Job): boolean {
  return [...rest, ...job.arguments].every((flag) => WARNING_FLAG.test(flag));
}

/** A file without a kernel-doc comment needs no start at all. */
function hasNothingToCheck(installation: Installation, { job, source }: Subject): boolean {
  const isWanted = job.lines?.length !== 0 && /^\/\*\*/m.test(source.text);
  if (isWanted || !onlyWarns(installation, job)) return false;
  return [installation.script.path, ...installation.libraries].some((path) => cachedText(path).includes(COMMENT_START));
}

function needsStandIn({ job, source }: Subject): boolean {
  return plainName(job.unit.file) !== job.unit.file || source.needsRecoding || source.text.includes("\r");
}

/** The Perl version would carry its parser's state from one file to the next. */
function canShare(installation: Installation, subject: Subject): boolean {
  const isPython = installation.libraries.length > 0;
  return (
    isPython &&
    onlyWarns(installation, subject.job) &&
    !needsStandIn(subject) &&
    !hasNothingToCheck(installation, subject)
  );
}

function run(
  installation: Installation,
  job: Job,
  cwd: string,
  names: readonly string[],
  context: RunContext,
): Promise<ToolResult> {
  const { script } = installation;
  const flags = [...installation.arguments, "-none", ...acceptedFlags(job.arguments, script)];
  return runTool([...script.interpreter, script.path, ...flags, ...names], { cwd, environment: ENVIRONMENT }, context);
}

/** With several files, a message that is not plainly about one of them leaves all without an outcome. */
function outcomesOf(installation: Installation, files: readonly string[], result: ToolResult): Outcome[] {
  const output = `${result.stderr}\n${result.stdout}`;
  const { messages, remarks, ...parsed } = parseKernelDoc(output);
  if (files.length > 1 && messages.some(({ name }) => !files.includes(name ?? ""))) return [];
  const exitedWell = result.status === 0 || (result.status !== undefined && /^\d+ warnings as errors/im.test(output));
  const failure = result.failure ?? parsed.failure ?? (exitedWell ? undefined : describeExit(result));
  const offset = lineOffset(installation);
  return files.map((file) => {
    const own = messages.filter(({ name }) => files.length === 1 || name === file);
    const findings = own.map((message) => findingOf(message, file, offset));
    if (failure !== undefined) return { findings: findings.filter(({ line }) => line > 0), failure };
    return { findings, remarks, inputs: { read: [file], missing: [] } };
  });
}

async function checkInPlace(
  installation: Installation,
  subjects: readonly Subject[],
  context: RunContext,
): Promise<Outcome[]> {
  const [{ job }] = subjects;
  const files = subjects.map((subject) => subject.job.unit.file);
  return outcomesOf(installation, files, await run(installation, job, job.unit.directory, files, context));
}

/** One file that crashes kernel-doc costs all others their results. Halving finds it in a few starts. */
async function checkTogether(
  installation: Installation,
  subjects: readonly Subject[],
  context: RunContext,
): Promise<(Outcome | undefined)[]> {
  if (subjects.length === 1) return [undefined];
  const outcomes = await checkInPlace(installation, subjects, context);
  if (outcomes.length > 0 && !outcomes[0].failure?.startsWith("exited with status 1")) return outcomes;
  const half = subjects.length >> 1;
  const first = await checkTogether(installation, subjects.slice(0, half), context);
  return [...first, ...(await checkTogether(installation, subjects.slice(half), context))];
}

async function checkAlone(installation: Installation, subject: Subject, context: RunContext): Promise<Outcome> {
  const { job, source } = subject;
  const { file } = job.unit;
  if (hasNothingToCheck(installation, subject)) return { findings: [], inputs: { read: [file], missing: [] } };
  if (!needsStandIn(subject)) return (await checkInPlace(installation, [subject], context))[0];
  const standIn = { name: plainName(basename(file)), file, text: source.text.replaceAll("\r\n", "\n") };
  const result = await withStandIn(standIn, (folder) => run(installation, job, folder, [standIn.name], context));
  return outcomesOf(installation, [file], result)[0];
}

/** Runs the tree's kernel-doc, or a config's command in its place. */
export function checkdoc(command?: readonly string[]): Checker {
  return {
    name: "checkdoc",
    needsCompileCommand: false,
    reads: /\.[ch]$/,
    ignoresHeaders: true,
    inProcess: false,
    batchSize: 128,
    findsTheSame: (before, after) => isDeepStrictEqual(documentedParts(before), documentedParts(after)),
    locate: async (tree, context) => locate(findInstallation(tree, command, context), context),
    types: async () => Object.entries(EXPLANATIONS).map(([name, explanation]) => describeType(name, explanation)),
    check(jobs, context) {
      const installationOf = ({ job }: Subject): Installation => findInstallation(job.tree, command, context);
      return checkInGroups(jobs, {
        canShare: (subject) => canShare(installationOf(subject), subject),
        together: (subjects) => checkTogether(installationOf(subjects[0]), subjects, context),
        alone: (subject) => checkAlone(installationOf(subject), subject, context),
      });
    },
  };
}
