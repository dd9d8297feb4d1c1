/** `--fix`, `--diff` and checkpatch's `--fix-inplace`. */
import { readFileSync } from "node:fs";
import { statusOf } from "../../../checkers/support/files.ts";
import { errorMessage } from "../../base/errors.ts";
import { counted, say, sayAt } from "../../base/messages.ts";
import { displayPath } from "../../base/paths.ts";
import { writeWhole } from "../../base/write-whole.ts";
import { tagOf } from "../../findings/step.ts";
import { reportPaths } from "../../report/describe.ts";
import { editsBetween, printPatch } from "../../report/unified-diff.ts";
import type { FoundUnit, Plan, PlannedTask } from "../../workspace/plan.ts";
import { Workspace } from "../../workspace/workspace.ts";
import { planFor, planUnits } from "../plan.ts";
import { runPlan } from "../run.ts";
import { type MendedFile, mend } from "./mend.ts";
import type { Fixer } from "./verdicts.ts";
import { witnessesOf } from "./witnesses.ts";

/** A program that has been given the option does the work itself, and must not do it twice. */
function fixesByItself({ checker, job }: PlannedTask): boolean {
  const isGiven = checker.ownOptions?.some((name) => job.arguments.includes(`--${name}`)) ?? false;
  return isGiven && !checker.fixesInPlace?.(job.arguments);
}

function fixerOf({ workspace: { request, io, view: original }, found }: Plan): Fixer {
  const { options } = request;
  const unheard = { isTerminal: false, write() {} };
  // The run that is reported says all that these would. Engine threads must remember their work for it.
  const quietIo = { ...io, stdout: unheard, stderr: unheard, isShortLived: false };
  const quiet = { ...request, options: { ...options, "keep-going": true, stats: false, unused: false } };
  const ofWitnesses = { ...quiet, options: { ...quiet.options, force: true, since: undefined } };
  const own = new Set(found.units.map(({ file }) => file));
  let witnesses: readonly FoundUnit[] = [];
  return {
    async check(view, files, listeners) {
      const isAsked = (file: string): boolean => files?.has(file) ?? true;
      const units = found.units.filter(({ file }) => isAsked(file));
      const workspace = new Workspace(quiet, quietIo, view);
      if (units.length > 0) {
        const whole = await planUnits(options.since === undefined ? { ...found, units } : found, workspace);
        const plan = planFor(whole, isAsked);
        await runPlan({ ...plan, tasks: plan.tasks.filter((task) => !fixesByItself(task)) }, listeners);
      }
      const heard = witnesses.filter(({ file }) => isAsked(file));
      if (heard.length === 0) return;
      const plan = await planUnits({ units: heard }, new Workspace(ofWitnesses, quietIo, view));
      await runPlan({ ...plan, tasks: plan.tasks.filter(({ checker }) => checker.inProcess) }, listeners);
    },
    wants: ({ fix }, { checker, job }) =>
      own.has(job.unit.file) &&
      (checker.fixesInPlace?.(job.arguments) ||
        (Boolean(options.fix || options.diff) && (fix.isSafe || options["unsafe-fixes"] === true))),
    async addWitnesses(headers) {
      // Flags on the command line are for the one file.
      if (request.compilerFlags === undefined)
        witnesses = await witnessesOf(headers, own, new Workspace(ofWitnesses, quietIo, original));
      return new Set(witnesses.map(({ file }) => file));
    },
  };
}

async function write({ file, before, after }: MendedFile, startedAt: number, cwd: string): Promise<void> {
  // A clock that is ahead, as a file server's may be, says nothing.
  const changedAt = Math.floor(statusOf(file)?.ctimeMs ?? startedAt + 1);
  if ((changedAt > startedAt && changedAt <= Date.now()) || !readFileSync(file).equals(before))
    throw new Error(`${displayPath(file, cwd)} changed while it was being checked, and was not fixed`);
  await writeWhole(file, after, cwd);
}

/** Fixes the plan's files, or under `--diff` prints how. False if a file could not be written. */
export async function fixFiles(plan: Plan): Promise<boolean> {
  const { request, io, view } = plan.workspace;
  const startedAt = Date.now();
  const { files, refusals } = await mend(fixerOf(plan), view);
  for (const { finding, reason } of refusals)
    sayAt(io, finding, "warning", `the fix for ${tagOf(finding)} was undone, because ${reason}`);
  const done: MendedFile[] = [];
  for (const mended of files.toSorted((left, right) => (left.file < right.file ? -1 : 1))) {
    const { file, before, after } = mended;
    io.signal.throwIfAborted();
    try {
      if (!request.options.diff) await write(mended, startedAt, io.cwd);
      else {
        const proposal = { tag: "", edits: await editsBetween(before, after) };
        printPatch({ file, path: reportPaths(plan.tree, io.cwd)(file), bytes: before }, [proposal], io);
      }
      done.push(mended);
    } catch (error) {
      say(io, `error: ${errorMessage(error)}`);
    }
  }
  const count = done.reduce((sum, mended) => sum + mended.count, 0);
  const verb = request.options.diff ? "the diff fixes" : "fixed";
  if (count > 0) say(io, `${verb} ${counted(count, "finding")} in ${counted(done.length, "file")}`);
  return done.length === files.length;
}
