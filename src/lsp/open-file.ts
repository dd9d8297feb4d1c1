/**
 * The checks of one file that the editor has open. Each is a run of the gate in a view with the editor's buffers.
 * Checkers that compute in our own process are live: they see every change. For the others, the run takes the raw
 * outcomes that they gave last, so that suppressions and baselines apply to all findings in the one way.
 */
import { basename } from "node:path";
import type { Outcome } from "../../checkers/checker.ts";
import { SourceView } from "../../checkers/support/source-view.ts";
import type { Listeners } from "../app/execute.ts";
import { type MendedFile, mend } from "../app/fixes/mend.ts";
import { type FinishedRun, runPlan } from "../app/run.ts";
import { partition } from "../base/collections.ts";
import type { Io } from "../base/io.ts";
import { memoize } from "../base/memoize.ts";
import { displayPath } from "../base/paths.ts";
import { runJobs, type Shortcuts } from "../exec/run-jobs.ts";
import type { TypedFinding } from "../findings/step.ts";
import { informTasks } from "../index/inform.ts";
import type { Plan, PlannedTask } from "../workspace/plan.ts";
import type { Request } from "../workspace/request.ts";
import { Workspace } from "../workspace/workspace.ts";
import { planOfFile, setUpFiles } from "./file-plan.ts";
import { focusOn } from "./focus.ts";
import { HalfTyped } from "./half-typed.ts";
import { lineMap, movedFindings } from "./moved.ts";
import { type Trouble, troubleOfError, troublesOf, troublesOfNoDatabase } from "./troubles.ts";
import { Watch } from "./watch.ts";

export interface Shown extends TypedFinding {
  readonly task: PlannedTask;
}

export interface Checked {
  readonly findings: readonly Shown[];
  readonly troubles: readonly Trouble[];
  /** It is of the edited functions only, and a whole check has to follow. */
  readonly isProvisional?: boolean;
}

type Prepared = PlannedTask & Shortcuts;
type Done = readonly [PlannedTask, Outcome];

interface Remembered {
  readonly outcome: Outcome;
  /** The text, at that time, of each file that has findings. */
  readonly texts: ReadonlyMap<string, string>;
}

export class OpenFile {
  /** What the plan was made from. */
  readonly setUp = new Watch();
  /** What the live checkers have read. */
  readonly inputs = new Watch();
  /** Any other file may then have a say in its findings. */
  usesIndex = false;
  private plan: Promise<Plan> | undefined;
  private read: readonly string[] = [];
  private remembered = new Map<string, Remembered>();
  /** The last whole check: the file's text, and the live checkers' raw outcomes. */
  private whole: { readonly text: string; readonly done: readonly Done[] } | undefined;
  private lacksDatabase: readonly Trouble[] = [];
  private readonly halfTyped = new HalfTyped();

  constructor(
    /** Canonical. */
    readonly file: string,
    private readonly request: Request,
    private readonly io: Io,
    private readonly includers: () => string[],
  ) {}

  workspaceIn(view: SourceView): Workspace {
    return new Workspace({ ...this.request, operands: [this.file] }, this.io, view);
  }

  /** The plan lasts until this is called. To make one can take seconds, with a large database or with make. */
  forgetPlan(): void {
    this.plan = undefined;
  }

  reads(file: string): boolean {
    const name = `/${basename(file)}`;
    return this.read.some((path) => path.endsWith(name));
  }

  /** `isTyped` says that only the file's own text has changed since the last whole check. Never throws. */
  async check(view: SourceView, isTyped: boolean): Promise<Checked> {
    try {
      const began = Date.now();
      const shown: Shown[] = [];
      const done: Done[] = [];
      const focused = isTyped ? await this.focusedTasks(view) : undefined;
      const { plan, result } = await this.run(view, focused, {
        onOutcome(task, outcome) {
          if (task.checker.inProcess) done.push([task, outcome]);
        },
        onFindings(findings, task) {
          for (const finding of findings) shown.push({ ...finding, task });
        },
      });
      if (focused === undefined) {
        this.usesIndex = (result.index?.state ?? "none") !== "none";
        this.whole = { text: plan.workspace.sources.get(this.file).text, done };
        const inputs = done.flatMap(([, outcome]) => outcome.inputs ?? []);
        this.read = inputs.flatMap(({ read }) => read);
        // A header that is missing may be about to be written, or generated.
        const awaited = result.failures.length > 0 ? inputs.flatMap(({ missing }) => missing) : [];
        this.inputs.only(
          [...this.read, ...awaited].filter((path) => path !== this.file),
          began,
        );
      }
      const [live, outside] = partition(shown, ({ task }) => task.checker.inProcess);
      const findings = [...this.halfTyped.withoutKnockOns(live, plan.workspace.sources), ...outside];
      const isLive = (name: string): boolean =>
        plan.tasks.some(({ checker }) => checker.name === name && checker.inProcess);
      const troubles = troublesOf(result, isLive, this.io.cwd);
      // A name that is being typed is missing too.
      if (!isTyped) this.lacksDatabase = troublesOfNoDatabase(plan, result, displayPath(this.file, this.io.cwd));
      return {
        findings: findings.flatMap((finding) => this.ownPart(finding, plan.workspace)),
        troubles: [...troubles, ...this.lacksDatabase],
        isProvisional: focused !== undefined,
      };
    } catch (error) {
      return { findings: [], troubles: [troubleOfError(error, this.io.cwd)] };
    }
  }

  /** Calls `onNews` whenever `check` has more to show. What goes wrong with the plan is for `check` to tell. */
  async runOutsideCheckers(view: SourceView, onNews: () => void): Promise<void> {
    const plan = await this.planIn(view).catch(() => undefined);
    const tasks = plan?.tasks.filter(({ checker }) => !checker.inProcess) ?? [];
    if (tasks.length === 0) return;
    const { io, context, sources } = this.workspaceIn(view);
    const keys = new Set(tasks.map(({ job }) => JSON.stringify(job)));
    this.remembered = new Map([...this.remembered].filter(([key]) => keys.has(key)));
    for await (const { task, outcome } of runJobs(tasks, { io, context })) {
      const texts = new Map(outcome.findings.map(({ file }) => [file, sources.get(file).text]));
      this.remembered.set(JSON.stringify(task.job), { outcome, texts });
      onNews();
    }
  }

  /** The file with all its safe fixes made, as by `--fix`; undefined if that changes nothing. */
  async mended(view: SourceView): Promise<MendedFile | undefined> {
    const { path } = view.resolve(this.file);
    const { files } = await mend(
      {
        check: (changed, _files, listeners) => this.run(changed, undefined, listeners),
        wants: ({ file, fix }) => file === path && (fix.isSafe || !!this.request.options["unsafe-fixes"]),
      },
      view,
    );
    return files[0];
  }

  /** Of the file through which a header is checked, only a syntax error may be the header's doing. It is put at its end. */
  private ownPart(finding: Shown, { sources }: Workspace): Shown[] {
    const { file, line, column, character, task, hidesCode } = finding;
    if (task.job.unit.file === this.file || file === this.file) return [finding];
    if (!hidesCode) return [];
    const continuations = [{ text: "the error is met here", location: { file, line, column, character } }];
    return [{ ...finding, file: this.file, line: sources.get(this.file).lines.length + 1, column: 0, continuations }];
  }

  private planIn(view: SourceView): Promise<Plan> {
    const make = async (): Promise<Plan> => {
      const began = Date.now();
      this.setUp.only(setUpFiles(this.file, this.request.options, this.io.cwd));
      const plan = await planOfFile(this.file, this.includers(), this.workspaceIn(view));
      this.setUp.only(setUpFiles(this.file, this.request.options, this.io.cwd, plan), began);
      return plan;
    };
    this.plan ??= make();
    return this.plan;
  }

  /** The live tasks with their outcomes, by way of `focusOn`. Undefined where it takes a whole check. */
  private async focusedTasks(view: SourceView): Promise<Prepared[] | undefined> {
    const { whole, file } = this;
    const hasParsed = ([{ job }, { failure, findings }]: Done): boolean =>
      job.unit.file === file && failure === undefined && !findings.some(({ hidesCode }) => hidesCode);
    if (!whole?.done.length || !whole.done.every(hasParsed)) return undefined;
    const focus = focusOn(file, whole.text, view.read(file).toString(), this.read.length);
    if (focus === undefined) return undefined;
    const emptied = { kind: "file", content: Buffer.from(focus.text) } as const;
    const changes = new Map(view.overlay.changes).set(view.resolve(file).path, emptied);
    const { io, context } = this.workspaceIn(SourceView.withChanges(changes));
    const quick = whole.done.map(([{ checker, job }]) => ({ checker, job, isFleeting: true }));
    const prepared: Prepared[] = [];
    for await (const { task, outcome } of runJobs(quick, { io, context })) {
      const [planned, last] = whole.done[quick.indexOf(task)];
      // Code actions wait for the whole check, and to judge a fix may take the index.
      const findings = focus.merge(last.findings, outcome.findings)?.map(({ fix: _, ...finding }) => finding);
      if (findings !== undefined && outcome.failure === undefined) prepared.push({ ...planned, outcome: { findings } });
    }
    return prepared.length === quick.length ? prepared : undefined;
  }

  private async run(
    view: SourceView,
    focused: readonly Prepared[] | undefined,
    listeners: Listeners,
  ): Promise<FinishedRun> {
    const plan = await this.planIn(view);
    const workspace = this.workspaceIn(view);
    const [live, outside] = partition(plan.tasks, ({ checker }) => checker.inProcess);
    // Which summaries a file needs of the index depends on its text.
    const { tasks, index } = focused ? { tasks: focused, index: undefined } : await informTasks(live, workspace);
    const remembered = outside.flatMap((task): Prepared[] => {
      const last = this.remembered.get(JSON.stringify(task.job));
      if (last === undefined) return [];
      const mapOf = memoize((file: string) =>
        lineMap(last.texts.get(file) ?? "", last.texts.has(file) ? workspace.sources.get(file).text : ""),
      );
      return [{ ...task, outcome: { ...last.outcome, findings: movedFindings(last.outcome.findings, mapOf) } }];
    });
    const all = [...tasks.map((task): Prepared => ({ ...task, isFleeting: true })), ...remembered];
    return runPlan({ ...plan, workspace, tasks: all, index }, listeners);
  }
}
