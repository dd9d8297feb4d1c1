import { join } from "node:path";
import { type Availability, type Checker, type Job, type Outcome, type RunContext, UNCLASSIFIED } from "../checker.ts";
import { findProgram } from "../support/files.ts";
import { checkInGroups, type Subject } from "../support/groups.ts";
import { absent, whyUnrunnable } from "../support/script.ts";
import { describeExit, type ToolResult } from "../support/tool.ts";
import { describeTypes } from "./descriptions.ts";
import { inWholeFile } from "./excerpt.ts";
import { withFixes } from "./fixes.ts";
import { inputsOf } from "./inputs.ts";
import {
  dataFiles,
  findInstallation,
  type Installation,
  isRepository,
  isWholeTree,
  typeNames,
} from "./installation.ts";
import { fixesInPlace, forPatch, readOptions } from "./options.ts";
import { parseCheckpatch, parseTold } from "./output.ts";
import { namesOf, type Run, runInTree, runOnStandIn, runsInTree } from "./run.ts";

function locate(installation: Installation, context: RunContext): Availability {
  const { root, script, isAbsent } = installation;
  if (isAbsent) return absent("checkpatch.pl", "checkpatch", "CHECKPATCH");
  const lacksDiff = script.language === "perl" && findProgram("diff", context.environment.PATH) === undefined;
  const reason = whyUnrunnable(script, context) ?? (lacksDiff ? "diff is not installed" : undefined);
  if (reason !== undefined) return { available: false, reason };
  const settings = JSON.stringify([script.interpreter, isWholeTree(root), isRepository(root)]);
  return { available: true, identity: dataFiles(installation), incidental: [join(root, "MAINTAINERS")], settings };
}

function outcomeOf(
  subject: Subject,
  result: ToolResult,
  { installation, options }: Run,
  listings = new Map<string, readonly string[]>(),
): Outcome {
  const parsed = inWholeFile(parseCheckpatch(result.stdout, namesOf(subject.job, installation)), subject);
  const { unit, patch } = subject.job;
  const findings = patch === undefined ? withFixes(parsed, unit.file, options.fixes === "in place") : parsed;
  const placed = findings.filter(({ type, line }) => type !== UNCLASSIFIED || line > 0);
  const failed = (failure: string): Outcome => ({ findings: placed, failure });
  const told = parseTold(result);
  const { remarks } = told;
  // Status 1 stands both for findings and for a bad option.
  if (result.status !== 0 && (result.status !== 1 || placed.length === 0)) {
    return failed(result.failure ?? describeExit({ ...result, stderr: remarks.join("\n") }));
  }
  // It exits with 0 where `diff` could not read the file, and after options such as --version.
  if (told.lines === 0 && subject.source.text !== "")
    return failed(["ended without reading the file", ...remarks].join(": "));
  if (options.fixes === "in place" && !told.givesEdits) {
    return failed("cannot tell which fix of this checkpatch belongs to which finding; --fix writes them all to a copy");
  }
  if (options.fixes === "copy" || options.wordLists === undefined) return { findings, remarks };
  const consulted = { files: [...told.files, ...options.wordLists], folders: told.folders };
  return { findings, remarks, inputs: inputsOf(subject, findings, consulted, installation.root, listings) };
}

async function checkTogether(subjects: readonly Subject[], run: Run): Promise<(Outcome | undefined)[]> {
  const results = await runInTree(subjects, run);
  const listings = new Map<string, readonly string[]>();
  return results.map((result, index) => result && outcomeOf(subjects[index], result, run, listings));
}

async function checkAlone(subject: Subject, run: Run): Promise<Outcome> {
  if (run.options.fixes === "copy" && subject.source.needsRecoding) {
    return { findings: [], failure: "cannot fix a file that is UTF-16 or has a byte-order mark" };
  }
  const [inTree] = runsInTree(subject, run) ? await runInTree([subject], run) : [];
  const result = inTree ?? (await runOnStandIn(subject, run));
  // Perl exits with more than 1 when it dies. A script that dies is judged without our additions to its text.
  if (!run.isPlain && (result.status ?? 0) > 1) return checkAlone(subject, { ...run, isPlain: true });
  return outcomeOf(subject, result, run);
}

/** Runs the tree's scripts/checkpatch.pl, or a config's command in its place. */
export function checkpatch(command?: readonly string[]): Checker {
  const runOf = (job: Job, context: RunContext): Run => {
    const installation = findInstallation(job.tree, command, context);
    const options = readOptions(job, installation);
    return { installation, options: job.patch ? forPatch(options) : options, context, patch: job.patch };
  };
  return {
    name: "checkpatch",
    needsCompileCommand: false,
    ignoresHeaders: true,
    readsPatches: true,
    inProcess: false,
    batchSize: 32,
    ownOptions: ["fix"],
    fixesInPlace: (given) => fixesInPlace([...(command ?? []), ...given]),
    locate: async (tree, context) => locate(findInstallation(tree, command, context), context),
    async types(tree, context) {
      const installation = findInstallation(tree, command, context);
      return describeTypes(typeNames(installation), [installation.root, join(installation.script.path, "../..")]);
    },
    check: (jobs, context) =>
      checkInGroups(jobs, {
        canShare: (subject) => runsInTree(subject, runOf(subject.job, context)),
        together: (subjects) => checkTogether(subjects, runOf(subjects[0].job, context)),
        alone: (subject) => checkAlone(subject, runOf(subject.job, context)),
      }),
  };
}
