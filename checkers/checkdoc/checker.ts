import { readdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Availability, Checker, Job, Outcome, RunContext, Tree } from "../checker.ts";
import { cachedText } from "../support/cached-text.ts";
import { describeType } from "../support/explanation.ts";
import { findProgram, isFile, isFolder } from "../support/files.ts";
import { describeScript, type Script, whyUnrunnable } from "../support/script.ts";
import { plainName, type Source, withSource, withStandIn } from "../support/stand-in.ts";
import { describeExit, oneByOne, runTool, type ToolResult } from "../support/tool.ts";
import { EXPLANATIONS } from "./explanations.ts";
import { parseKernelDoc } from "./output.ts";

const SCRIPTS = ["tools/docs/kernel-doc", "scripts/kernel-doc", "scripts/kernel-doc.py"];
const PYTHON_LIBRARIES = ["tools/lib/python/kdoc", "scripts/lib/kdoc"];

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
}

function findInstallation(tree: Tree, command: readonly string[] | undefined, context: RunContext): Installation {
  const root = tree.kernel ?? tree.root;
  const { KERNELDOC, PATH } = context.environment;
  const ofTree = [KERNELDOC || [], SCRIPTS].flat().map((name) => resolve(root, name));
  const [program = ofTree.find(isFile) ?? join(root, "scripts/kernel-doc"), ...rest] = command ?? [];
  const script = describeScript(findProgram(program, PATH) ?? program, context);
  const folders = script.language === "python" ? PYTHON_LIBRARIES.map((name) => join(root, name)).filter(isFolder) : [];
  const libraries = folders.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name))).filter(isFile);
  return { script, arguments: rest, libraries };
}

function locate({ script, arguments: rest, libraries }: Installation, context: RunContext): Availability {
  const reason = whyUnrunnable(script, context);
  if (reason !== undefined) return { available: false, reason };
  return {
    available: true,
    identity: [script.path, ...libraries, ...rest.filter((word) => word.startsWith("/") && isFile(word))],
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

async function check(installation: Installation, job: Job, source: Source, context: RunContext): Promise<Outcome> {
  const { script } = installation;
  const { file, directory } = job.unit;
  const flags = [...installation.arguments, "-none", ...acceptedFlags(job.arguments, script)];
  const run = (cwd: string, name: string): Promise<ToolResult> =>
    runTool([...script.interpreter, script.path, ...flags, name], { cwd, environment: ENVIRONMENT }, context);
  const name = plainName(basename(file));
  const isPlain = plainName(file) === file && !source.needsRecoding && !source.text.includes("\r");
  const result = isPlain
    ? await run(directory, file)
    : await withStandIn({ name, file, text: source.text.replaceAll("\r\n", "\n") }, (folder) => run(folder, name));

  const output = `${result.stderr}\n${result.stdout}`;
  const { findings, failure } = parseKernelDoc(output, { file, lineOffset: lineOffset(installation) });
  const exitedWell = result.status === 0 || (result.status !== undefined && /^\d+ warnings as errors/im.test(output));
  if (exitedWell && failure === undefined) return { findings, inputs: { read: [file], missing: [] } };
  return {
    findings: findings.filter(({ line }) => line > 0),
    failure: result.failure ?? failure ?? describeExit(result),
  };
}

/** Runs the tree's kernel-doc, or a config's command in its place. */
export function checkdoc(command?: readonly string[]): Checker {
  return {
    name: "checkdoc",
    needsCompileCommand: false,
    ignoresHeaders: true,
    inProcess: false,
    // In one call, kernel-doc would carry its parser's state from a file over to the next.
    batchSize: 1,
    locate: async (tree, context) => locate(findInstallation(tree, command, context), context),
    types: async () => Object.entries(EXPLANATIONS).map(([name, explanation]) => describeType(name, explanation)),
    check: (jobs, context) =>
      oneByOne(jobs, (job) =>
        withSource(job.unit.file, (source) =>
          check(findInstallation(job.tree, command, context), job, source, context),
        ),
      ),
  };
}
