/**
 * A run and the same run on an older view of the files. What is reported is the difference of two full runs, but only
 * what the changes can affect is checked (`selection.ts`), and the older side only when needed (`older-findings.ts`).
 */
import { dirname, join, resolve } from "node:path";
import type { Outcome, Tree } from "../../../checkers/checker.ts";
import { foldersUpFrom } from "../../../checkers/support/files.ts";
import { differsBetween, type SourceView } from "../../../checkers/support/source-view.ts";
import { groupBy } from "../../base/collections.ts";
import { captureIo } from "../../base/io.ts";
import { memoize } from "../../base/memoize.ts";
import { canonicalFile } from "../../base/paths.ts";
import type { FolderRules } from "../../config/rules.ts";
import { runJobs } from "../../exec/run-jobs.ts";
import type { Stage } from "../../findings/pipeline.ts";
import { readBaseline } from "../../gate/baseline/baselines.ts";
import type { BaselineEntry } from "../../gate/baseline/format.ts";
import { BASELINE_NAME, formatEntry } from "../../gate/baseline/format.ts";
import { informTasks } from "../../index/inform.ts";
import { olderUnits } from "../../units/older-units.ts";
import type { Plan, PlannedTask } from "../../workspace/plan.ts";
import { Workspace } from "../../workspace/workspace.ts";
import { planWithoutIndex } from "../plan.ts";
import { stagesOf } from "../stages.ts";

/** A folder that had no rules then, or broken ones, is judged by today's: adopting the gate makes no finding new. */
class OlderWorkspace extends Workspace {
  constructor(
    private readonly newer: Workspace,
    view: SourceView,
  ) {
    // What is amiss in the old files is past mending.
    super(newer.request, captureIo(newer.io), view);
  }

  override async rulesFor(folder: string): Promise<FolderRules> {
    const [own, todays] = await Promise.all([
      super.rulesFor(folder).catch(() => undefined),
      this.newer.rulesFor(folder),
    ]);
    return own !== undefined && (own.nearestConfig !== undefined || todays.nearestConfig === undefined) ? own : todays;
  }
}

export type StagesOf = typeof stagesOf;

/** What is needed to tell which of one side's findings the other side has too. */
export interface Comparison {
  readonly older: Workspace;
  readonly newer: Workspace;
  readonly tree: Tree;
  /** All that a full run on the older view would do. */
  readonly olderTasks: readonly PlannedTask[];
  /** From a renamed file to its name in the older view. */
  readonly oldNames: ReadonlyMap<string, string>;
  readonly differs: (path: string) => boolean;
  /** Those that an older finding must pass to count. */
  readonly olderStages: () => Stage[];
  /** Whether the baselines above a checked file have lost an entry for `file`. */
  hasLostEntry(checked: string, file: string): boolean;
  outcomesOf(tasks: readonly PlannedTask[], side: Workspace): AsyncGenerator<{ task: PlannedTask; outcome: Outcome }>;
}

export class Sides implements Comparison {
  readonly older: Workspace;
  readonly newer: Workspace;
  readonly tree: Tree;
  olderTasks: readonly PlannedTask[] = [];
  readonly differs = memoize((path: string) => differsBetween(this.older.view, this.newer.view, path));
  readonly olderStages = (): Stage[] =>
    this.stages(this.older).filter(({ name }) => name !== "known" && name !== "repeats");
  private readonly outcomes = new Map<PlannedTask, Outcome>();

  private constructor(
    private readonly whole: Plan,
    view: SourceView,
    readonly oldNames: ReadonlyMap<string, string>,
    private readonly stages: StagesOf,
  ) {
    this.tree = whole.tree;
    this.newer = whole.workspace;
    this.older = new OlderWorkspace(this.newer, view);
  }

  static async of(
    whole: Plan,
    view: SourceView,
    oldNames: ReadonlyMap<string, string>,
    stages = stagesOf,
  ): Promise<Sides> {
    const sides = new Sides(whole, view, oldNames, stages);
    const plans: (Plan | undefined)[] = [];
    const all = await olderUnits(whole, sides.older, oldNames);
    for (const units of groupBy(all, ({ file }) => dirname(file)).values()) {
      // A folder that could not be checked then had no findings.
      plans.push(await planWithoutIndex({ units, builds: whole.found.builds }, sides.older).catch(() => undefined));
    }
    const tasks = plans.flatMap((plan) => plan?.tasks ?? []);
    sides.olderTasks = (await informTasks(tasks, sides.older)).tasks;
    return sides;
  }

  /** Spares `outcomesOf` a task that has been run already. */
  remember(task: PlannedTask, { findings, failure }: Outcome): void {
    this.outcomes.set(task, { findings, ...(failure !== undefined && { failure }) });
  }

  /** The findings and failures of one side's tasks, in their order. Each is run once. */
  async *outcomesOf(
    tasks: readonly PlannedTask[],
    side: Workspace,
  ): AsyncGenerator<{ task: PlannedTask; outcome: Outcome }> {
    const fresh = runJobs(
      tasks.filter((task) => !this.outcomes.has(task)),
      side,
    );
    try {
      for (const task of tasks) {
        const outcome: Outcome = this.outcomes.get(task) ?? (await fresh.next()).value.outcome;
        this.remember(task, outcome);
        yield { task, outcome };
      }
    } finally {
      await fresh.return(undefined);
    }
  }

  /** What is new in this direction has been fixed. To suppress a finding does not fix it. */
  reversed(): Comparison {
    return {
      older: this.newer,
      newer: this.older,
      tree: this.tree,
      olderTasks: this.whole.tasks,
      oldNames: new Map([...this.oldNames].map(([now, then]) => [then, now])),
      differs: this.differs,
      olderStages: () => stagesOf(this.newer).filter(({ name }) => name === "paths" || name === "classify"),
      hasLostEntry: () => false,
      outcomesOf: (tasks, side) => this.outcomesOf(tasks, side),
    };
  }

  hasLostEntry(checked: string, file: string): boolean {
    const files = this.filesWithLostEntries(dirname(checked));
    return files.size > 0 && files.has(canonicalFile(file));
  }

  private readonly filesWithLostEntries = memoize((start: string): ReadonlySet<string> => {
    const files = new Set<string>();
    for (const folder of this.newer.request.options["ignore-configs"] ? [] : foldersUpFrom(start)) {
      if (!this.differs(join(folder, BASELINE_NAME))) continue;
      // An entry that has only gained a cause is not lost, but to check its file does no harm.
      const [then, now] = [this.older, this.newer].map((side) => groupBy(entriesIn(folder, side), formatEntry));
      for (const [line, entries] of then) {
        if (entries.length > (now.get(line)?.length ?? 0)) files.add(resolve(folder, entries[0].file));
      }
    }
    return files;
  });
}

function entriesIn(folder: string, { io, view }: Workspace): BaselineEntry[] {
  try {
    return readBaseline(folder, io.cwd, view);
  } catch {
    // Today's is reported when it is applied, and the older one accepted nothing.
    return [];
  }
}
