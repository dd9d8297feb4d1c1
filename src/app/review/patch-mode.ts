/** The message and the diff, for the checkers that can read a patch. */
import { dirname, join } from "node:path";
import type { Finding, Outcome } from "../../../checkers/checker.ts";
import { folderAround } from "../../../checkers/support/files.ts";
import { SourceView } from "../../../checkers/support/source-view.ts";
import { distinct, groupBy } from "../../base/collections.ts";
import { ruleFor } from "../../config/rules.ts";
import { runJobs } from "../../exec/run-jobs.ts";
import { startPipeline } from "../../findings/pipeline.ts";
import type { DiffLine } from "../../series/diff.ts";
import type { Patch } from "../../series/patch.ts";
import { linesOf, MESSAGE_NAME, type PatchText, textOf } from "../../series/patch-text.ts";
import type { ScratchRepository } from "../../series/scratch-repository.ts";
import type { Plan, PlannedTask, RunResult } from "../../workspace/plan.ts";
import { Workspace } from "../../workspace/workspace.ts";
import { planPatch } from "../plan.ts";
import { stagesOf } from "../stages.ts";
import type { Compared } from "./compare.ts";

/** What the checkers said of a patch's text, with each finding moved to the file that it is about. */
export interface ReadPatch extends Pick<Plan, "skips" | "failures"> {
  readonly text: PatchText;
  /** Its view has the patch's text too. */
  readonly workspace: Workspace;
  /** Each with the task of the folder whose rules judge it. */
  readonly found: readonly { readonly finding: Finding; readonly task: PlannedTask }[];
  readonly outcomes: ReadonlyMap<PlannedTask, Outcome>;
}

/** What is said past the last line, such as that a sign-off is missing, is about the message. */
function placed(finding: Finding, lines: readonly DiffLine[], messageLength: number, top: string): Finding {
  const { file, line } = lines[finding.line - 1] ?? { file: "", line: 0 };
  if (file === "") return { ...finding, line: messageLength };
  return { ...finding, file: join(top, file), line };
}

/**
 * A line of the diff is judged under the configs of its file, and the message under those that all the files share. So
 * a checker reads the patch once for each set of its options among those.
 */
export async function readPatch(given: Patch, newer: Workspace, repository: ScratchRepository): Promise<ReadPatch> {
  const { top, gitFolder } = repository;
  const patch = await textOf(given, repository);
  const message = join(top, MESSAGE_NAME);
  const changes = new Map(newer.view.overlay.changes).set(message, { kind: "file", content: patch.bytes });
  const workspace = new Workspace(newer.request, newer.io, SourceView.withChanges(changes));
  const lines = linesOf(patch);
  const files = distinct(lines.filter(({ kind }) => kind === "header").map(({ file }) => join(top, file)));

  const byFolder = new Map<string, Awaited<ReturnType<typeof planPatch>>>();
  for (const folder of distinct([folderAround(dirname(files[0] ?? message), files), ...files.map(dirname)]))
    byFolder.set(folder, await planPatch(folder, message, { gitFolder, citations: patch.citations }, workspace));
  const [{ skips, failures }] = byFolder.values();
  const all = [...byFolder.values()].flatMap((plan) => plan.tasks);
  const keyOf = ({ job }: PlannedTask): string => JSON.stringify(job);
  const judgeOf = ({ file, checker }: Finding): PlannedTask | undefined =>
    (file === message ? all : byFolder.get(dirname(file))?.tasks)?.find(({ job }) => job.checker === checker);

  const found: ReadPatch["found"][number][] = [];
  const outcomes = new Map<PlannedTask, Outcome>();
  const tasks = [...groupBy(all, keyOf).values()].map(([first]) => first);
  for await (const { task, outcome } of runJobs(tasks, workspace)) {
    outcomes.set(task, outcome);
    for (const finding of outcome.findings.map((each) => placed(each, lines, patch.messageLength, top))) {
      const judge = judgeOf(finding);
      if (judge === undefined || keyOf(judge) !== keyOf(task)) continue;
      if (finding.file !== message && ruleFor(await workspace.exclusionsIn(dirname(finding.file)), finding.file))
        continue;
      found.push({
        finding,
        task: { ...judge, job: { ...judge.job, unit: { ...judge.job.unit, file: finding.file } } },
      });
    }
  }
  return { text: patch, workspace, found, outcomes, skips, failures };
}

/**
 * Adds what only the patch's text shows. Whatever the checker also finds in the whole file has been judged already, as
 * new, old or suppressed; only its severity is the patch's, which may be higher.
 */
export async function withPatchFindings(
  { result, raw }: Compared,
  { workspace, found, outcomes, failures: unplanned }: ReadPatch,
): Promise<{ result: RunResult; added: Finding[] }> {
  const keyOf = ({ checker, file, line, type }: Finding): string => `${checker} ${type} ${file}:${line}`;
  const judged = new Set(raw.map(keyOf));
  const wordingOf = ({ checker, file, line, message }: Finding): string => `${checker} ${file}:${line} ${message}`;
  const severities = new Map(found.map(({ finding }) => [wordingOf(finding), finding.severity]));
  const pipeline = startPipeline(stagesOf(workspace).filter(({ name }) => name !== "headers"));
  const added: Finding[] = [];
  for (const { finding, task } of found)
    if (!judged.has(keyOf(finding))) added.push(...(await pipeline.pass([finding], task)));

  const ended = [...outcomes].map(([task, { failure }]) => ({ task, failure }));
  const failures = ended.flatMap(({ task: { job }, failure }) =>
    failure === undefined ? [] : { checker: job.checker, file: job.unit.file, reason: failure },
  );
  const ofFiles = result.findings.map((finding) => ({
    ...finding,
    severity: severities.get(wordingOf(finding)) ?? finding.severity,
  }));
  return {
    added,
    result: {
      ...result,
      findings: [...added, ...ofFiles],
      completed: [...result.completed, ...ended.flatMap(({ task, failure }) => (failure === undefined ? task : []))],
      failures: [...result.failures, ...unplanned, ...failures],
      suppressed: result.suppressed + pipeline.count("suppressed"),
    },
  };
}
