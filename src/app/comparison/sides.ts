/**
 * A run and the same run on an older view of the files. What is reported is the difference of two full runs, but only
 * what the changes can affect is checked (`selection.ts`), and the older side only when needed (`older-findings.ts`).
 */
import { dirname, join, resolve } from "node:path";
import { foldersUpFrom } from "../../../checkers/support/files.ts";
import { differsBetween, type SourceView } from "../../../checkers/support/source-view.ts";
import { groupBy } from "../../base/collections.ts";
import { captureIo } from "../../base/io.ts";
import { memoize } from "../../base/memoize.ts";
import { canonicalFile } from "../../base/paths.ts";
import type { FolderRules } from "../../config/rules.ts";
import { readBaseline } from "../../gate/baseline/baselines.ts";
import type { Entry } from "../../gate/baseline/format.ts";
import { BASELINE_NAME, formatEntry } from "../../gate/baseline/format.ts";
import { olderUnits } from "../../units/older-units.ts";
import type { Plan, PlannedTask } from "../../workspace/plan.ts";
import { Workspace } from "../../workspace/workspace.ts";
import { planUnits } from "../plan.ts";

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

export class Sides {
  readonly older: Workspace;
  readonly newer: Workspace;
  /** All that a full run on the older view would do. */
  olderTasks: readonly PlannedTask[] = [];
  readonly differs = memoize((path: string) => differsBetween(this.older.view, this.newer.view, path));

  private constructor(
    readonly whole: Plan,
    view: SourceView,
    /** From a renamed file to its name in the older view. */
    readonly oldNames: ReadonlyMap<string, string>,
  ) {
    this.newer = whole.workspace;
    this.older = new OlderWorkspace(this.newer, view);
  }

  static async of(whole: Plan, view: SourceView, oldNames: ReadonlyMap<string, string>): Promise<Sides> {
    const sides = new Sides(whole, view, oldNames);
    const plans: (Plan | undefined)[] = [];
    const all = await olderUnits(whole, sides.older, oldNames);
    for (const units of groupBy(all, ({ file }) => dirname(file)).values()) {
      // A folder that could not be checked then had no findings.
      plans.push(await planUnits({ units, builds: whole.found.builds }, sides.older).catch(() => undefined));
    }
    sides.olderTasks = plans.flatMap((plan) => plan?.tasks ?? []);
    return sides;
  }

  /** Whether the baselines above a checked file have lost an entry for `file`. */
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

function entriesIn(folder: string, { io, view }: Workspace): Entry[] {
  try {
    return readBaseline(folder, io.cwd, view);
  } catch {
    // Today's is reported when it is applied, and the older one accepted nothing.
    return [];
  }
}
