/** An index as one run has it: the stored records, with those that the run has made anew in their place. */
import type { Job, Outcome } from "../../checkers/checker.ts";
import type { Facets } from "../../checkers/facet.ts";
import { loadChecker, SUMMARISER } from "../../checkers/registry.ts";
import { FACETS } from "../../checkers/summaries/facets.ts";
import { groupBy } from "../base/collections.ts";
import { digestOf } from "../base/digest.ts";
import { counted, say } from "../base/messages.ts";
import { Snapshot } from "../cache/file-states.ts";
import { steadyInputs } from "../cache/memo.ts";
import { runJobs, type Shortcuts } from "../exec/run-jobs.ts";
import type { Task } from "../workspace/plan.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { Catalogue, Summaries } from "./catalogue.ts";
import type { IndexFolder } from "./folder.ts";
import { informed } from "./informed-task.ts";
import type { Summarising } from "./jobs.ts";
import { type Details, PLAIN, type Reading, type UnitRecord } from "./record.ts";
import { goThroughRounds, latest, type Rereading } from "./rounds.ts";

/** Records are saved so many at a time, which share a table of inputs. An interrupted run loses no more. */
const BATCH = 256;
const MOST_CAUSES_NAMED = 8;

export interface Wanted extends Summarising {
  readonly id: string;
  /** Whether the record is to outlast the run. */
  readonly isKept: boolean;
}

type Choice = (records: readonly UnitRecord[]) => readonly UnitRecord[];

interface Settled {
  readonly catalogue: Catalogue;
  readonly final: ReadonlyMap<UnitRecord, Reading>;
}

/** The last rounds that found all their readings in the records. It holds for the very same records, as under make. */
let settled: Settled | undefined;

function changingPart(facets: Facets): Facets {
  const parts = FACETS.flatMap(({ name, changesCallers }) => {
    const { summaries = {}, remarks = {}, looseEnds = [] } = facets[name] ?? {};
    const drafts = changesCallers ? Object.entries(summaries).filter(([, draft]) => changesCallers(draft)) : [];
    return drafts.length + Object.keys(remarks).length + looseEnds.length === 0
      ? []
      : [[name, { summaries: Object.fromEntries(drafts), remarks, looseEnds }]];
  });
  return Object.fromEntries(parts);
}

function describeRound(wanted: readonly Rereading[]): string {
  const keys = wanted.flatMap(({ given }) => Object.values(given).flatMap(({ summaries }) => Object.keys(summaries)));
  const mostUsed = [...groupBy(keys, (key) => key).values()].sort((one, other) => other.length - one.length);
  const causes = mostUsed.slice(0, MOST_CAUSES_NAMED).map((uses) => `${uses[0]} (${uses.length})`);
  return `the index reads ${counted(wanted.length, "file")} again, most of them for ${causes.join(", ")}`;
}

export class TreeIndex {
  readonly records: Map<string, UnitRecord>;
  /** The files whose details have turned out to be damaged. */
  readonly damaged = new Set<string>();
  /** The files that have been read in this run. */
  readonly read = new Set<string>();
  /** By id. */
  private readonly passing = new Set<string>();
  private readonly unsaved = new Map<string, Details>();
  /** So many records are made that a second copy of each would crowd the result cache, and cost as much again. */
  private isBulk = false;

  constructor(
    readonly folder: IndexFolder,
    private readonly workspace: Workspace,
    /** Runs a write to the folder, and decides what its failure means. */
    private readonly attempt: (write: () => void) => void,
  ) {
    this.records = folder.readRecords();
  }

  /** Makes the plain readings. */
  async summarise(wanted: readonly Wanted[]): Promise<void> {
    const startedAt = Date.now();
    this.isBulk = wanted.filter(({ isKept }) => isKept).length > BATCH;
    let batch: [Wanted, Outcome][] = [];
    let index = 0;
    for await (const outcome of this.run(wanted)) {
      batch.push([wanted[index++], outcome]);
      if (batch.length < BATCH && index < wanted.length) continue;
      this.addRecords(batch, startedAt);
      batch = [];
    }
  }

  /** `choose` picks the units that may be read again; the others keep their last reading. */
  async settle(choose: Choice, isKept: boolean): Promise<Summaries> {
    const isAsBefore =
      settled?.final.size === this.records.size &&
      [...this.records.values()].every((record) => settled?.final.has(record));
    const { catalogue, final } = isAsBefore ? (settled as Settled) : await this.goThroughRounds(choose, isKept);
    const readingOf = (record: UnitRecord): Reading => final.get(record) as Reading;
    const draftsIn = (record: UnitRecord, reading: Reading, facet: string) =>
      this.detailsOf(record, reading)?.facets[facet];
    return new Summaries(
      catalogue,
      (record, facet) => draftsIn(record, readingOf(record), facet) ?? draftsIn(record, record.readings[PLAIN], facet),
      (record) => readingOf(record).changing,
    );
  }

  private async goThroughRounds(choose: Choice, isKept: boolean): Promise<Settled> {
    const catalogue = new Catalogue(this.records.values());
    const skipped = new Set<UnitRecord>();
    const histories = await goThroughRounds(catalogue, async (wanted) => {
      const chosen = new Set(choose(wanted.map(({ record }) => record)));
      const readings = await this.reread(
        wanted.filter(({ record }) => chosen.has(record)),
        isKept,
      );
      for (const { record } of wanted) if (!readings.has(record)) skipped.add(record);
      return readings;
    });
    const final = new Map<UnitRecord, Reading>();
    let isAllStored = skipped.size === 0;
    for (const [record, history] of histories) {
      final.set(record, latest(history.values()));
      if ([...history.keys()].join() === Object.keys(record.readings).join()) continue;
      isAllStored = false;
      const updated = { ...record, readings: Object.fromEntries(history) };
      this.records.set(record.id, updated);
      // What follows from a record that will not last is of no use to later runs.
      if (isKept && this.passing.size === 0 && !skipped.has(record))
        this.attempt(() => this.folder.writeRecord(updated));
    }
    if (isAllStored) settled = { catalogue, final };
    return { catalogue, final };
  }

  jobOf(record: UnitRecord): Job | undefined {
    return this.detailsOf(record, record.readings[PLAIN])?.job;
  }

  private detailsOf({ file }: UnitRecord, { details: name }: Reading): Details | undefined {
    const details = this.unsaved.get(name) ?? this.folder.readDetails(name);
    if (details === undefined) this.damaged.add(file);
    return details;
  }

  private async *run(wanted: readonly { readonly job: Job; readonly given?: Facets }[]): AsyncGenerator<Outcome> {
    if (wanted.length === 0) return;
    const { io, context, request } = this.workspace;
    const { queue, verbose } = request.options;
    const checker = await loadChecker(SUMMARISER);
    const tasks = wanted.map(({ job, given }): Task & Shortcuts => {
      const task = { checker, job, isFleeting: this.isBulk };
      return given ? informed(task, given) : task;
    });
    const progress = request.caller === "person" && !verbose;
    // Rounds follow, and a check after them, so even one file is worth an engine that remembers its headers.
    const settings = { io: { ...io, isShortLived: false }, context, queue, progress };
    for await (const { task, outcome } of runJobs(tasks, settings)) {
      this.read.add(task.job.unit.file);
      yield outcome;
    }
  }

  private readingOf(details: Details, isKept: boolean): Reading {
    const text = JSON.stringify(details);
    const name = digestOf(text);
    this.unsaved.set(name, details);
    if (isKept) {
      this.attempt(() => {
        this.folder.writeDetails(name, text);
        this.unsaved.delete(name);
      });
    }
    return { details: name, changing: changingPart(details.facets) };
  }

  private addRecords(batch: readonly (readonly [Wanted, Outcome])[], startedAt: number): void {
    const { tables } = this.folder;
    const now = new Snapshot(this.workspace.view);
    const inputs = batch.map(([{ isKept, job }, { inputs = { read: [job.unit.file], missing: [] } }]) =>
      isKept ? steadyInputs({ inputs, startedAt }, now) : undefined,
    );
    this.attempt(() => tables.add(inputs.filter((list) => list !== undefined)));
    for (const [index, [{ id, job, command, rules, isKept }, { summaries, failure }]] of batch.entries()) {
      const { facets = {}, defines = [], uses = [], uncalled = [], targets = {} } = summaries ?? {};
      const readings = { [PLAIN]: this.readingOf({ facets, job }, isKept) };
      const described = inputs[index] && tables.describe(inputs[index]);
      const record = {
        id,
        file: job.unit.file,
        command,
        rules,
        inputs: described,
        failure,
        defines,
        uses,
        uncalled,
        targets,
        readings,
      };
      this.records.set(id, record);
      if (isKept) this.attempt(() => this.folder.writeRecord(record));
      else this.passing.add(id);
    }
  }

  private async reread(wanted: readonly Rereading[], isKept: boolean): Promise<Map<UnitRecord, Reading>> {
    const jobs = wanted.flatMap(({ record, given }) => {
      const job = this.jobOf(record);
      return job === undefined ? [] : { record, job, given };
    });
    const readings = new Map<UnitRecord, Reading>();
    if (this.workspace.request.options.verbose && jobs.length > 0) say(this.workspace.io, describeRound(jobs));
    let index = 0;
    for await (const { summaries } of this.run(jobs)) {
      const { record } = jobs[index++];
      if (summaries === undefined) this.damaged.add(record.file);
      else readings.set(record, this.readingOf({ facets: summaries.facets }, isKept && this.passing.size === 0));
    }
    return readings;
  }
}
