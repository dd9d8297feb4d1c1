/** `runchecks review`: for each patch, the run that `--since` would make from its parent to it. */
import { relative } from "node:path";
import pLimit from "p-limit";
import type { Finding } from "../../../checkers/checker.ts";
import type { SourceView } from "../../../checkers/support/source-view.ts";
import { distinct } from "../../base/collections.ts";
import { errorMessage, UserError } from "../../base/errors.ts";
import type { Io } from "../../base/io.ts";
import { memoize } from "../../base/memoize.ts";
import { say } from "../../base/messages.ts";
import { filesInformedAnew } from "../../index/affected.ts";
import { describeRun } from "../../report/describe.ts";
import { describeSeries, type PatchReport } from "../../report/describe-series.ts";
import type { ReportDocument } from "../../report/document.ts";
import { MESSAGE_NAME } from "../../series/patch-text.ts";
import { ScratchRepository } from "../../series/scratch-repository.ts";
import { readSeries, type Series } from "../../series/series.ts";
import { type Step, stepsOf } from "../../series/steps.ts";
import { buildsFor } from "../../units/builds.ts";
import type { Plan, RunResult } from "../../workspace/plan.ts";
import type { Request } from "../../workspace/request.ts";
import { Revision, repositoryOf } from "../../workspace/revision.ts";
import { Workspace } from "../../workspace/workspace.ts";
import { planUnits } from "../plan.ts";
import { compare } from "./compare.ts";
import { withEditedConfigs } from "./edited-configs.ts";
import { MendingTracker } from "./mending.ts";
import { omissionsOfPatch } from "./omissions.ts";
import { type ReadPatch, readPatch, withPatchFindings } from "./patch-mode.ts";
import { type Scope, scopesOf } from "./scope.ts";
import { harmlessFiles } from "./trust.ts";
import { type UnitFinder, unitFinder } from "./units.ts";

/** make takes many seconds to answer for so many sources. */
const SLOW_TO_ASK = 2000;

/** For the runs of the patches, which would each draw a bar of their own and repeat the same warnings. */
function withoutRepeats({ showStatus: _, ...io }: Io): Io {
  const writeOnce = memoize((text: string) => io.stderr.write(text));
  const write = (data: string | Uint8Array): void =>
    typeof data === "string" && data.includes(" warning: ") ? writeOnce(data) : io.stderr.write(data);
  return { ...io, stderr: { ...io.stderr, write }, isShortLived: false };
}

/** The message first, then the files in the order of the diff, then those that the patch does not touch. */
function inReadingOrder(findings: readonly Finding[], files: readonly string[]): Finding[] {
  const ranks = new Map(
    [...files, ...findings.map(({ file }) => file)].toReversed().map((file, index) => [file, -index]),
  );
  const rankOf = ({ file }: Finding): number => ranks.get(file) ?? 0;
  return findings.toSorted((left, right) => rankOf(left) - rankOf(right) || left.line - right.line);
}

class Review {
  private readonly io: Io;

  constructor(
    private readonly request: Request,
    private readonly shown: Io,
    private readonly repository: ScratchRepository,
  ) {
    this.io = withoutRepeats(shown);
  }

  async of({ patches, isMailed }: Series): Promise<ReportDocument> {
    if (patches.length === 0) return describeSeries([], this.pathOf);
    const { top, context } = this.repository;
    const { options } = this.request;
    const isTrusted = options["trust-patches"] ?? !(isMailed || options.untrusted);
    // Commits are mostly nearest to the work tree at their tip.
    const name = isMailed || !isTrusted ? patches[0].before : patches[patches.length - 1].after;
    return Revision.open({ top, treeish: name, keepsUntracked: true }, context, async (committed) => {
      const view = await withEditedConfigs(committed, this.repository);
      const mayChange = isTrusted ? undefined : await harmlessFiles(top, this.workspaceOn(view));
      const steps = await stepsOf(patches, { name, view }, mayChange, this.repository);
      return describeSeries(await this.whileReading(steps, (readings) => this.reportsOf(steps, readings)), this.pathOf);
    });
  }

  private readonly pathOf = (file: string): string =>
    file.startsWith(`${this.repository.top}/`) ? relative(this.repository.top, file) : file;

  private workspaceOn(view: SourceView): Workspace {
    return new Workspace(this.request, this.io, view);
  }

  /**
   * The patches' own texts need no compile commands, so they are read while `work` waits for git and make. None of that
   * may outlive the scratch files.
   */
  private async whileReading<Result>(
    steps: readonly Step[],
    work: (readings: readonly Promise<ReadPatch>[]) => Promise<Result>,
  ): Promise<Result> {
    const [inTurn, end] = [pLimit(1), new AbortController()];
    const readings = steps.map(({ patch, after }) =>
      inTurn(() => {
        end.signal.throwIfAborted();
        return readPatch(patch, this.workspaceOn(after), this.repository);
      }),
    );
    const allRead = Promise.allSettled(readings);
    try {
      if (this.request.options.jobs === 1) await allRead;
      return await work(readings);
    } finally {
      end.abort();
      await allRead;
    }
  }

  /** With an index, a patch also affects the callers of a function whose summary it changes. */
  private async planOf(step: Step, { sources, isWhole }: Scope, unitsOf: UnitFinder, newer: Workspace): Promise<Plan> {
    const plan = await planUnits(await unitsOf(step, sources, newer), newer);
    const callers = isWhole ? [] : await filesInformedAnew(plan.tasks, this.workspaceOn(step.before), newer);
    const wider = distinct([...sources, ...callers]);
    return wider.length === sources.length ? plan : planUnits(await unitsOf(step, wider, newer), newer);
  }

  private async reportsOf(steps: readonly Step[], readings: readonly Promise<ReadPatch>[]): Promise<PatchReport[]> {
    const { repository } = this;
    const base = this.workspaceOn(steps[0].before);
    const builds = buildsFor(repository.top, base);
    const scopes = await scopesOf(steps, builds, repository, base);
    const widest = Math.max(...scopes.map(({ sources, isWhole }) => (isWhole ? 0 : sources.length)));
    if (widest >= SLOW_TO_ASK)
      say(this.shown, `a patch may affect ${widest} files; finding out which of them are built`);
    const unitsOf = unitFinder(steps, scopes, builds);
    const mending = new MendingTracker();
    const reports: Omit<PatchReport, "mendedBy">[] = [];
    for (const [index, step] of steps.entries()) {
      const newer = this.workspaceOn(step.after);
      const whole = await this.planOf(step, scopes[index], unitsOf, newer);
      const compared = await compare(whole, step, scopes[index], `patch ${index + 1}/${steps.length}`, this.shown);
      const read = await readings[index];
      const joined = await withPatchFindings(compared, read);
      const findings = inReadingOrder(joined.result.findings, [`${repository.top}/${MESSAGE_NAME}`, ...step.touched]);
      const result: RunResult = {
        ...joined.result,
        findings,
        skips: [...read.skips, ...(await omissionsOfPatch(steps.slice(0, index + 1), compared))],
      };
      const [before, after] = [compared.older.sources, newer.sources];
      const fixed = mending.add(index, { step, before, after, findings, ofDiff: joined.added, fixed: compared.fixed });
      const plan: Plan = {
        ...compared.plan,
        workspace: read.workspace,
        tree: { ...compared.plan.tree, root: repository.top },
        tasks: [...compared.plan.tasks, ...read.outcomes.keys()],
      };
      reports.push({ patch: step.patch, text: read.text, result, fixed, document: await describeRun(plan, result) });
    }
    return reports.map((report) => ({
      ...report,
      mendedBy: report.result.findings.map((finding) => mending.mendedBy.get(finding)),
    }));
  }
}

/** The report of the series that the request names, and the top of the repository, where its paths start. */
export async function reviewSeries(asked: Request, io: Io): Promise<{ document: ReportDocument; top: string }> {
  const { context } = new Workspace(asked, io);
  const top = await repositoryOf(io.cwd, io.cwd, context).catch((error) => {
    throw new UserError(`review needs a git repository: ${errorMessage(error)}`);
  });
  const request = { ...asked, operands: [top], options: { ...asked.options, force: true }, takesHeaders: true };
  return ScratchRepository.open(top, context, async (repository) => {
    const series = await readSeries(asked.operands, asked.options.base, repository, io);
    return { document: await new Review(request, io, repository).of(series), top };
  });
}
