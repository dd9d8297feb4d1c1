/** Starts checkpatch with Runchecks.pm loaded into it, in the tree or on a stand-in. */
import { copyFileSync, existsSync, symlinkSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import type { Job, RunContext } from "../checker.ts";
import { isInside } from "../support/files.ts";
import type { Subject } from "../support/groups.ts";
import { plainName, withStandIn } from "../support/stand-in.ts";
import { runTool, type ToolResult } from "../support/tool.ts";
import { excerptOf } from "./excerpt.ts";
import { CHECKPATCH_CONFIG, type Installation, isWholeTree, PERL_LIBRARY } from "./installation.ts";
import type { CheckpatchOptions } from "./options.ts";
import { type CheckedFile, splitBatch } from "./output.ts";

const FIXED_COPY_SUFFIX = ".EXPERIMENTAL-checkpatch-fixes";
/** Beside a stand-in, the link to the tree. */
const TREE_LINK = ".tree";

/** In characters. */
const SHORT_TEXT = 4000;

export interface Run {
  readonly installation: Installation;
  readonly options: CheckpatchOptions;
  readonly context: RunContext;
  readonly patch?: Job["patch"];
  /** Leaves out the additions that make the script faster, and the fixes unless `--fix-inplace` asks for them. */
  readonly isPlain?: boolean;
  /** To make those additions would take longer than they save. */
  readonly isShort?: boolean;
}

/** Some of checkpatch's rules depend on the file's path within the tree. */
export function namesOf({ unit: { file }, tree }: Job, { root }: Installation): CheckedFile {
  const knownAs = relative([root, tree.root].find((folder) => isInside(folder, file)) ?? "/", file);
  return { file, knownAs, givenAs: plainName(knownAs) };
}

/** A program that Runchecks.pm does not get into may write where it runs. */
export function runsInTree({ job, source }: Subject, { installation, options }: Run): boolean {
  const { root, script } = installation;
  const hasPlainName = join(root, namesOf(job, installation).givenAs) === job.unit.file;
  const isWholeFile = job.patch === undefined && job.lines === undefined;
  const isInTree = isWholeFile && job.tree.root === root && hasPlainName && !source.needsRecoding;
  return isInTree && script.language === "perl" && options.fixes !== "copy";
}

/** The names and `treeFromThere` start at `cwd`. checkpatch puts both into shell commands unquoted. */
function start(run: Run, cwd: string, treeFromThere: string, names: readonly string[]): Promise<ToolResult> {
  const { installation, options, context } = run;
  const { root, script } = installation;
  const isWhole = isWholeTree(root);
  const words = [
    ...[...script.interpreter, script.path, ...installation.arguments],
    isWhole ? `--root=${treeFromThere}` : "--no-tree",
    ...[...options.words, ...(run.patch ? [] : ["-f"]), ...names.slice(-1)],
  ];
  const environment = {
    PERL5OPT: "-MRunchecks",
    PERL5LIB: [PERL_LIBRARY, context.environment.PERL5LIB || []].flat().join(delimiter),
    RUNCHECKS_TREE: root,
    RUNCHECKS_TREE_IS_WHOLE: isWhole ? "1" : undefined,
    RUNCHECKS_CHECKPATCH_CONFIG: installation.config,
    RUNCHECKS_EARLIER_FILES: names.slice(0, -1).join(" "),
    RUNCHECKS_EDITS:
      options.fixes === "in place" || (options.fixes === undefined && !run.isPlain && !run.patch) ? "1" : undefined,
    // Files keep their line ends, unless checkpatch's own option is used.
    RUNCHECKS_NO_EDITS_FOR: options.fixes === "in place" ? "" : "DOS_LINE_ENDINGS",
    RUNCHECKS_PLAIN_SCRIPT: run.isPlain || run.isShort ? "1" : undefined,
    GIT_DIR: undefined,
    PYTHONDONTWRITEBYTECODE: "1",
  };
  // Under -v, the command names every file that it checks.
  const showCommand = (): void => context.showCommand([...words.slice(0, -1), ...names]);
  return runTool(words, { cwd, environment }, { ...context, showCommand });
}

export async function runInTree(subjects: readonly Subject[], run: Run): Promise<(ToolResult | undefined)[]> {
  const names = subjects.map(({ job }) => namesOf(job, run.installation).givenAs);
  return splitBatch(await start(run, run.installation.root, ".", names), names.length);
}

export function runOnStandIn({ job, source }: Subject, run: Run): Promise<ToolResult> {
  const { root, script, config } = run.installation;
  const { file, givenAs: name } = namesOf(job, run.installation);
  const standIn = { name, file, text: source.needsRecoding ? source.text : excerptOf({ job, source }) };
  const isShort = (standIn.text ?? source.text).length < SHORT_TEXT;
  return withStandIn(standIn, async (cwd) => {
    symlinkSync(root, join(cwd, TREE_LINK));
    if (config !== undefined) symlinkSync(config, join(cwd, CHECKPATCH_CONFIG));
    if (script.language === "perl") symlinkSync(run.patch?.gitFolder ?? join(root, ".git"), join(cwd, ".git"));
    const result = await start({ ...run, isShort }, cwd, TREE_LINK, [name]);
    const fixedCopy = join(cwd, name + FIXED_COPY_SUFFIX);
    if (run.options.fixes === "copy" && existsSync(fixedCopy)) copyFileSync(fixedCopy, file + FIXED_COPY_SUFFIX);
    const [stdout, stderr] = [result.stdout, result.stderr].map((text) => text.replaceAll(` ${TREE_LINK}/`, " ./"));
    return { ...result, stdout, stderr };
  });
}
