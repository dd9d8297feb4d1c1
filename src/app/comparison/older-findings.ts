import type { Finding } from "../../../checkers/checker.ts";
import { addIfNew, partition } from "../../base/collections.ts";
import { memoize } from "../../base/memoize.ts";
import { say } from "../../base/messages.ts";
import { canonicalFile, displayPath } from "../../base/paths.ts";
import { dependenciesOf } from "../../exec/run-jobs.ts";
import { identitiesOf } from "../../findings/identity.ts";
import { startPipeline } from "../../findings/pipeline.ts";
import { findingKey } from "../../findings/step.ts";
import { Baselines } from "../../gate/baseline/baselines.ts";
import type { BaselineEntry } from "../../gate/baseline/format.ts";
import type { OlderFindings } from "../../gate/gate.ts";
import { KnownFindings } from "../../gate/known-findings.ts";
import type { PlannedTask } from "../../workspace/plan.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Comparison } from "./sides.ts";

/** How many of a header's other users are asked whether they had met one of its findings. */
const MOST_WITNESSES = 8;

/** Each checker and build is compared by itself: a finding is new to a build even if another had it before. */
function groupOf({ job, builds = [] }: PlannedTask): string {
  return [job.checker, ...builds].join("\0");
}

class OlderRun {
  constructor(
    private readonly sides: Comparison,
    private readonly isQuiet: boolean,
  ) {}

  /** Runs the older side of the tasks, and of every changed file, since code may have moved here from it. */
  async knownBefore(
    group: string,
    newer: readonly PlannedTask[],
  ): Promise<(finding: Finding, checked: string) => Promise<boolean>> {
    const planned = newer.filter((task) => groupOf(task) === group).map(({ job }) => job.unit.file);
    const wanted = new Set(planned.map((file) => this.sides.oldNames.get(file) ?? file));
    const all = this.sides.olderTasks.filter((task) => groupOf(task) === group);
    const [tasks, others] = partition(all, ({ job }) => wanted.has(job.unit.file) || this.sides.differs(job.unit.file));
    const seen = new Set<string>();
    const known = await this.runOlder(tasks, seen, () => true);

    // A file that starts to include a header meets its old findings. The header's other users show which those are.
    let readers: Promise<Map<string, PlannedTask[]>> | undefined;
    const metElsewhere = memoize(async (header: string) => {
      readers ??= this.readersAmong(others);
      return this.runOlder((await readers).get(header) ?? [], seen, ({ file }) => file === header);
    });
    return async (finding, checked) =>
      known.claim(finding) || (finding.file !== checked && (await metElsewhere(finding.file)).claim(finding));
  }

  private async readersAmong(tasks: readonly PlannedTask[]): Promise<Map<string, PlannedTask[]>> {
    const { io, context } = this.sides.older;
    const canonical = memoize((path: string) => canonicalFile(path, this.sides.older.view));
    const readers = new Map<string, PlannedTask[]>();
    const ordered = new Map(tasks.map((task, index) => [task, index]));
    for await (const { task, inputs } of dependenciesOf(tasks, { io, context })) {
      for (const path of inputs?.read.map(canonical) ?? []) {
        // The same ones whatever the cache holds.
        const first = [...(readers.get(path) ?? []), task].sort(
          (left, right) => (ordered.get(left) ?? 0) - (ordered.get(right) ?? 0),
        );
        readers.set(path, first.slice(0, MOST_WITNESSES));
      }
    }
    return readers;
  }

  /** The older findings that the older gate showed, or that both sides' baselines accept, as entries for today's. */
  private async runOlder(
    tasks: readonly PlannedTask[],
    seen: Set<string>,
    isWanted: (finding: Finding) => boolean,
  ): Promise<KnownFindings> {
    const { io, sources } = this.sides.older;
    const pipeline = startPipeline(this.sides.olderStages());
    const entries: BaselineEntry[] = [];
    for await (const { task, outcome } of this.sides.outcomesOf(tasks, this.sides.older)) {
      if (outcome.failure !== undefined && !this.isQuiet) {
        const file = displayPath(task.job.unit.file, io.cwd);
        say(
          this.sides.newer.io,
          `warning: ${task.checker.name} failed on the old ${file}, so old findings may show as new`,
        );
      }
      for (const finding of await pipeline.pass(outcome.findings, task)) {
        if (!isWanted(finding) || !addIfNew(seen, findingKey(finding)) || this.hasLostItsEntry(finding, task)) continue;
        for (const identity of identitiesOf(finding, sources)) entries.push({ ...identity, file: finding.file });
      }
    }
    return new KnownFindings(entries, this.sides.tree.root, this.sides.newer.sources);
  }

  private hasLostItsEntry(finding: Finding, { job }: PlannedTask): boolean {
    if (!this.sides.hasLostEntry(job.unit.file, finding.file)) return false;
    const [then, now] = [this.sides.older, this.sides.newer].map(
      (side) => this.baselinesOf(side).apply([finding], job).length === 0,
    );
    return then && !now;
  }

  /** One side's baselines, to be laid against the older sources. */
  private readonly baselinesOf = memoize(
    (side: Workspace) => new Baselines(this.sides.older.sources, side.io.cwd, side.view),
  );
}

/** For the tasks of a plan that `affectedPart` gave. A checker gets the old files only once it has a finding. */
export function olderFindings(
  tasks: readonly PlannedTask[],
  sides: Comparison,
  { isQuiet = false } = {},
): OlderFindings {
  const run = new OlderRun(sides, isQuiet);
  const ofGroup = memoize((group: string) => run.knownBefore(group, tasks));
  return async (findings, task) => {
    const isOld = await ofGroup(groupOf(task));
    const old = new Set<Finding>();
    for (const finding of findings) if (await isOld(finding, task.job.unit.file)) old.add(finding);
    return old;
  };
}
