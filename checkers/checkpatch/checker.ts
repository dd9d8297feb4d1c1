import { copyFileSync, existsSync, symlinkSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import {
  type Availability,
  type Checker,
  type Job,
  type Outcome,
  type RunContext,
  type Tree,
  UNCLASSIFIED,
} from "../checker.ts";
import { cachedText } from "../support/cached-text.ts";
import { findProgram, isInside } from "../support/files.ts";
import { whyUnrunnable } from "../support/script.ts";
import { plainName, type Source, withSource, withStandIn } from "../support/stand-in.ts";
import { splitLines } from "../support/text.ts";
import { describeExit, oneByOne, runTool, type ToolResult } from "../support/tool.ts";
import { describeTypes } from "./descriptions.ts";
import {
  CONFIG_NAME,
  dataFiles,
  findInstallation,
  type Installation,
  inputsOf,
  isRepository,
  isWholeTree,
  SHORTCUTS,
  typeNames,
} from "./installation.ts";
import { parseCheckpatch } from "./output.ts";

const FIXES = /^--?fix(-i\w*)?$/;
const READS_OTHER_FILES = /^--?(codespell|typedefs)/;
const FIXED_COPY_SUFFIX = ".EXPERIMENTAL-checkpatch-fixes";
const INPUT_PREFIX = "runchecks-input: ";
/** Beside a stand-in, the link to the tree. */
const TREE_LINK = ".tree";

function locate(installation: Installation, tree: Tree, context: RunContext): Availability {
  const { root, script } = installation;
  const lacksDiff = script.language === "perl" && findProgram("diff", context.environment.PATH) === undefined;
  const reason = whyUnrunnable(script, context) ?? (lacksDiff ? "diff is not installed" : undefined);
  if (reason !== undefined) return { available: false, reason };
  return {
    available: true,
    identity: dataFiles(installation, tree),
    settings: `${isWholeTree(root)} ${isRepository(root)}`,
  };
}

/** checkpatch takes any name after `--types`, and with a wrong one finds nothing. */
function unknownSelection(words: readonly string[], installation: Installation): string | undefined {
  const selected = words.flatMap((word, index) => {
    if (/^--?types$/.test(word)) return words[index + 1]?.split(",") ?? [];
    return /^--?types=(.*)/.exec(word)?.[1].split(",") ?? [];
  });
  const known = selected.length > 0 ? typeNames(installation) : [];
  const isKnown = (name: string): boolean => known.includes(name.toUpperCase());
  return known.length === 0 || selected.some(isKnown)
    ? undefined
    : `--types names no known type: ${selected.join(",")}`;
}

interface Place {
  readonly cwd: string;
  /** The file and the tree, from `cwd`. Both are put into shell commands unquoted. */
  readonly name: string;
  readonly root: string;
}

function run(installation: Installation, job: Job, place: Place, context: RunContext): Promise<ToolResult> {
  const { root, script } = installation;
  const isWhole = isWholeTree(root);
  const words = [
    ...script.interpreter,
    ...(script.language === "perl" ? [`-I${dirname(SHORTCUTS)}`, "-MShortcuts"] : []),
    script.path,
    ...installation.arguments,
    isWhole ? `--root=${place.root}` : "--no-tree",
    ...(job.lineLength === undefined ? [] : [`--max-line-length=${job.lineLength}`]),
    ...job.arguments,
    // The output's shape comes last, so that no other option changes it.
    ...(cachedText(script.path).includes("verbose!") ? ["--no-verbose"] : []),
    ...["--terse", "--no-summary", "--show-types", "--color=never", "-f", place.name],
  ];
  const environment = {
    RUNCHECKS_TREE: root,
    RUNCHECKS_TREE_IS_WHOLE: isWhole ? "1" : undefined,
    GIT_DIR: undefined,
    PYTHONDONTWRITEBYTECODE: "1",
  };
  return runTool(words, { cwd: place.cwd, environment }, context);
}

/** The stand-in keeps the file's path within the tree, on which some of checkpatch's rules depend. */
function runOnStandIn(
  installation: Installation,
  job: Job,
  name: string,
  source: Source,
  context: RunContext,
): Promise<ToolResult> {
  const { file } = job.unit;
  return withStandIn({ name, file, text: source.needsRecoding ? source.text : undefined }, async (cwd) => {
    symlinkSync(installation.root, join(cwd, TREE_LINK));
    symlinkSync(join(job.tree.root, CONFIG_NAME), join(cwd, CONFIG_NAME));
    if (installation.script.language === "perl") symlinkSync(join(installation.root, ".git"), join(cwd, ".git"));
    const result = await run(installation, job, { cwd, name, root: TREE_LINK }, context);
    const fixedCopy = join(cwd, name + FIXED_COPY_SUFFIX);
    if (existsSync(fixedCopy)) copyFileSync(fixedCopy, file + FIXED_COPY_SUFFIX);
    return { ...result, stdout: result.stdout.replaceAll(` ${TREE_LINK}/`, " ./") };
  });
}

async function check(installation: Installation, job: Job, source: Source, context: RunContext): Promise<Outcome> {
  const { root, script } = installation;
  const { file } = job.unit;
  const configured = cachedText(join(job.tree.root, CONFIG_NAME)).replace(/#.*/g, "").split(/\s+/);
  const options = [...configured, ...installation.arguments, ...job.arguments];
  const fixes = options.some((word) => FIXES.test(word));
  const refusal =
    fixes && source.needsRecoding
      ? "cannot fix a file that is UTF-16 or has a byte-order mark"
      : unknownSelection(options, installation);
  if (refusal !== undefined) return { findings: [], failure: refusal };

  const knownAs = relative([root, job.tree.root].find((folder) => isInside(folder, file)) ?? "/", file);
  const givenAs = plainName(knownAs);
  // Without the shortcuts, checkpatch leaves a file in its current folder.
  const runsInTree =
    script.language === "perl" && job.tree.root === root && join(root, givenAs) === file && !source.needsRecoding;
  const result = runsInTree
    ? await run(installation, job, { cwd: root, name: givenAs, root: "." }, context)
    : await runOnStandIn(installation, job, givenAs, source, context);

  const findings = parseCheckpatch(result.stdout, { file, givenAs, knownAs });
  const placed = findings.filter(({ type, line }) => type !== UNCLASSIFIED || line > 0);
  // Status 1 stands both for findings and for a bad option.
  if (result.status !== 0 && (result.status !== 1 || placed.length === 0)) {
    return { findings: placed, failure: result.failure ?? describeExit(result) };
  }
  const said = splitLines(result.stderr).filter(Boolean);
  const headers = said.filter((line) => line.startsWith(INPUT_PREFIX)).map((line) => line.slice(INPUT_PREFIX.length));
  const isRepeatable = !fixes && !options.some((word) => READS_OTHER_FILES.test(word));
  const inputs = isRepeatable ? inputsOf({ file, text: source.text, findings, headers }, root) : undefined;
  return { findings, inputs, remarks: said.filter((line) => !line.startsWith(INPUT_PREFIX)) };
}

/** Runs the tree's scripts/checkpatch.pl, or a config's command in its place. */
export function checkpatch(command?: readonly string[]): Checker {
  return {
    name: "checkpatch",
    needsCompileCommand: false,
    ignoresHeaders: true,
    inProcess: false,
    // In one call, checkpatch would carry the CamelCase words of a file over to the next.
    batchSize: 1,
    argumentsToSpare: (given, suppressedTypes) =>
      given.some((word) => FIXES.test(word)) ? suppressedTypes().map((type) => `--ignore=${type}`) : [],
    locate: async (tree, context) => locate(findInstallation(tree, command, context), tree, context),
    async types(tree, context) {
      const installation = findInstallation(tree, command, context);
      return describeTypes(typeNames(installation), installation.root);
    },
    check: (jobs, context) =>
      oneByOne(jobs, (job) =>
        withSource(job.unit.file, (source) =>
          check(findInstallation(job.tree, command, context), job, source, context),
        ),
      ),
  };
}
