/** An index for the length of one check: fresh for the files that the check covers, and for a few more if need be. */
import { dirname } from "node:path";
import { distinct, groupBy } from "../base/collections.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Summaries } from "./catalogue.ts";
import type { IndexFolder } from "./folder.ts";
import { JobMaker, type Summarising } from "./jobs.ts";
import type { UnitRecord } from "./record.ts";
import { TreeIndex, type Wanted } from "./tree-index.ts";

/** A check reads so many files besides its own to bring the index up to date. More are left to `runchecks index`. */
const MOST_OTHERS = 32;

export class Consultation {
  /** The files whose summaries are used though they may be out of date. */
  readonly stale = new Set<string>();
  private readonly index: TreeIndex;
  private readonly lost: readonly string[];
  private readonly maker: JobMaker;
  /** For each covered command, the id of its record. */
  private readonly covered = new Map<string, string>();
  private readonly others = new Set<string>();
  private readonly isKept: boolean;

  constructor(
    private readonly folder: IndexFolder,
    private readonly workspace: Workspace,
  ) {
    const { view, context, request } = workspace;
    // A folder that cannot be written only makes the next check do the same again.
    const attempt = (write: () => void): void => {
      try {
        write();
      } catch {}
    };
    this.index = new TreeIndex(folder, workspace, attempt);
    this.maker = new JobMaker(workspace);
    this.lost = Object.entries(folder.manifest?.units ?? {}).flatMap(([id, file]) =>
      this.index.records.has(id) ? [] : file,
    );
    this.isKept =
      view.isWorkTree && context.reuse && !request.options["ignore-configs"] && request.forwarded.size === 0;
  }

  get records(): readonly UnitRecord[] {
    return [...this.index.records.values()];
  }

  /** The files of which the stored summaries are damaged or missing. */
  get damaged(): string[] {
    const { read, damaged } = this.index;
    return distinct([...this.lost.filter((file) => !read.has(file) && this.workspace.view.isFile(file)), ...damaged]);
  }

  recordOf({ command }: Summarising): UnitRecord {
    return this.index.records.get(this.covered.get(command) as string) as UnitRecord;
  }

  async refresh(jobs: readonly Summarising[]): Promise<Summaries> {
    const { index, isKept } = this;
    const outdated = await this.outdatedRecords();
    const wanted = this.cover(jobs, outdated);
    const own = new Set(this.covered.values());
    const others = this.records.filter((record) => outdated.has(record) && !own.has(record.id));
    for (const record of this.allow(others)) {
      const job = index.jobOf(record);
      if (job === undefined) index.records.delete(record.id);
      else wanted.push({ ...(await this.maker.jobFor(job)), id: record.id, isKept });
    }
    await index.summarise(wanted);
    return index.settle((records) => {
      const rest = records.filter(({ id, file }) => !own.has(id) && !this.stale.has(file));
      return [...records.filter(({ id }) => own.has(id)), ...this.allow(rest)];
    }, isKept);
  }

  /** All of them or none, which are then stale. */
  private allow(records: readonly UnitRecord[]): readonly UnitRecord[] {
    const further = records.filter(({ id }) => !this.others.has(id));
    const fit = this.others.size + further.length <= MOST_OTHERS;
    for (const { id, file } of further) {
      if (fit) this.others.add(id);
      else this.stale.add(file);
    }
    return records.filter(({ id }) => this.others.has(id));
  }

  /** Also drops the records of files that are gone. */
  private async outdatedRecords(): Promise<Set<UnitRecord>> {
    const { view } = this.workspace;
    const isUnchanged = this.folder.verifierIn(view);
    const outdated = new Set<UnitRecord>();
    for (const [folder, records] of groupBy(this.records, ({ file }) => dirname(file))) {
      // A config that cannot be read is the business of the run that covers its folder.
      const rules = await this.maker.rulesIn(folder).catch(() => undefined);
      for (const record of records) {
        const { inputs, file, id } = record;
        if (inputs !== undefined && isUnchanged(inputs) && record.rules === (rules?.digest ?? record.rules)) continue;
        if (!view.isFile(file)) this.index.records.delete(id);
        else if (rules === undefined) this.stale.add(file);
        else outdated.add(record);
      }
    }
    return outdated;
  }

  /** Finds a record for each job, and gives those that must be made. One for other flags than the index has does not last. */
  private cover(jobs: readonly Summarising[], outdated: ReadonlySet<UnitRecord>): Wanted[] {
    const byFile = groupBy(this.records, ({ file }) => file);
    const commands = new Set(jobs.map(({ command }) => command));
    const wanted: Wanted[] = [];
    for (const each of jobs) {
      const { command, job } = each;
      if (this.covered.has(command)) continue;
      const stored = byFile.get(job.unit.file) ?? [];
      const same = stored.find((record) => record.command === command);
      this.covered.set(command, same?.id ?? command);
      if (same === undefined) {
        for (const { id, command: other } of stored) if (!commands.has(other)) this.index.records.delete(id);
        wanted.push({ ...each, id: command, isKept: false });
      } else if (outdated.has(same)) {
        wanted.push({ ...each, id: same.id, isKept: this.isKept });
      }
    }
    return wanted;
  }
}
