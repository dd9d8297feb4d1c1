/** `--since REV`: checks what a change can affect, and compares with the same checks on the old files. */
import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import type { Checker, CompileUnit, Finding } from "../../checkers/checker.ts";
import { memoize } from "../base/memoize.ts";
import { counted, say } from "../base/messages.ts";
import { canonicalFile, displayPath, realFolder } from "../base/paths.ts";
import { OldTree } from "../exec/mirror.ts";
import { runJobs } from "../exec/run-jobs.ts";
import { classifyFindings } from "../findings/classify.ts";
import { identityOf } from "../findings/identity.ts";
import { findingKey, type TypedFinding } from "../findings/step.ts";
import type { Entry } from "../gate/baseline/format.ts";
import { InlineSuppressions } from "../gate/inline-suppressions.ts";
import { KnownFindings } from "../gate/known-findings.ts";
import { IncludeGraph } from "../gate/since/include-graph.ts";
import { Revision } from "../workspace/revision.ts";
import { Sources } from "../workspace/sources.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Plan, PlannedTask } from "./plan.ts";

export async function unitsSince(units: readonly CompileUnit[], workspace: Workspace): Promise<readonly CompileUnit[]> {
  const { io, request, context, gate } = workspace;
  const name = request.options.since;
  if (name === undefined) return units;
  const revision = await Revision.open(name, units.length > 0 ? dirname(units[0].file) : io.cwd, context);
  gate.since = new Since(revision, units, workspace);
  const { affected } = gate.since;
  if (request.caller === "person") {
    say(io, `changes since ${name} can affect ${affected.length} of ${counted(units.length, "file")}`);
  }
  return affected;
}

export class Since {
  readonly affected: CompileUnit[] = [];
  private readonly unaffected: CompileUnit[] = [];
  private readonly reached = new Set<string>();
  private readonly graph: IncludeGraph;
  private readonly oldFindings = new Map<Checker, KnownFindings>();

  constructor(
    private readonly revision: Revision,
    units: readonly CompileUnit[],
    private readonly workspace: Workspace,
  ) {
    this.graph = new IncludeGraph(revision.changed);
    for (const unit of units) {
      const files = revision.changed.size === 0 ? [] : [...this.graph.reachedBy(unit)];
      const isAffected = files.some((file) => revision.changed.has(file));
      (isAffected ? this.affected : this.unaffected).push(unit);
      if (isAffected) for (const file of files) this.reached.add(file);
    }
  }

  hasChanged(file: string): boolean {
    return this.revision.changed.has(file) || this.revision.changed.has(realFolder(file));
  }

  /** A checker gets the old files only once it has a finding, so a clean change costs nothing more. */
  async oldAmong(findings: readonly Finding[], task: PlannedTask, plan: Plan): Promise<Set<Finding>> {
    const known = this.oldFindings.get(task.checker) ?? (await this.checkOldFiles(task, plan));
    this.oldFindings.set(task.checker, known);
    const old = new Set<Finding>();
    for (const finding of findings) {
      if (known.claim(finding) !== undefined || (await this.isMetElsewhere(finding, task))) old.add(finding);
    }
    return old;
  }

  private async checkOldFiles(sample: PlannedTask, plan: Plan): Promise<KnownFindings> {
    const tasks = this.oldTasks(sample, plan);
    const tree = new OldTree(this.revision);
    try {
      await tree.fill(
        tasks.map(({ job }) => job),
        this.reached,
      );
      const sources = new Sources();
      const inline = this.workspace.request.options["ignore-configs"] ? undefined : new InlineSuppressions(sources);
      const entries = new Map<string, Entry>();
      const oldTasks = tasks.map((task) => ({ ...task, job: tree.jobFor(task.job) }));
      for await (const findings of this.run(oldTasks, (file) => tree.originalOf(file))) {
        for (const finding of inline?.apply(findings) ?? findings) {
          const file = canonicalFile(tree.originalOf(finding.file));
          const identity = identityOf(finding, sources.get(tree.pathOf(file)));
          entries.set(findingKey({ ...finding, file }), { file, ...identity });
        }
      }
      return new KnownFindings([...entries.values()], this.revision.top, this.workspace.gate.sources);
    } finally {
      tree.remove();
    }
  }

  /** The plan's tasks under their old names, and every file that code may have moved here from. */
  private oldTasks(sample: PlannedTask, plan: Plan): PlannedTask[] {
    const { changed, existed, oldNames } = this.revision;
    const planned = plan.tasks.filter(({ checker }) => checker === sample.checker);
    const plannedUnits = new Set(planned.map(({ job }) => job.unit));
    const inOtherShards = this.affected.filter(
      (unit) => !plannedUnits.has(unit) && existed.has(unit.file) && unit.flags !== undefined,
    );
    // A deleted file has no compile command any more, so it borrows that of a file which may have taken its code.
    const renamed = new Set(oldNames.values());
    const deleted = [...existed].filter((file) => file.endsWith(".c") && !renamed.has(file) && !existsSync(file));
    const ofDeleted = deleted.flatMap((file) => {
      const isNear = (other: string): boolean => dirname(other) === dirname(file) || basename(other) === basename(file);
      const heir =
        planned.find(({ job }) => isNear(job.unit.file)) ?? planned.find(({ job }) => !existed.has(job.unit.file));
      return heir === undefined ? [] : [withUnit(heir, { ...heir.job.unit, file })];
    });
    return [...planned, ...inOtherShards.map((unit) => withUnit(sample, unit)), ...ofDeleted]
      .map((task) => withUnit(task, { ...task.job.unit, file: oldNames.get(task.job.unit.file) ?? task.job.unit.file }))
      .filter(({ job: { unit } }) => existed.has(unit.file) || !changed.has(unit.file));
  }

  /** A file that starts to include a header meets its old findings. Another file that includes it shows which. */
  private async isMetElsewhere(finding: Finding, task: PlannedTask): Promise<boolean> {
    if (finding.file === task.job.unit.file || this.hasChanged(finding.file)) return false;
    const witness = this.witnessOf(finding.file);
    return witness !== undefined && (await this.findingsOf(task)(witness)).has(findingKey(finding));
  }

  private readonly witnessOf = memoize((header: string) =>
    this.unaffected.find((unit) => unit.flags !== undefined && this.graph.reachedBy(unit).has(header)),
  );

  private readonly findingsOf = memoize((task: PlannedTask) =>
    memoize(async (unit: CompileUnit): Promise<Set<string>> => {
      const keys = new Set<string>();
      for await (const findings of this.run([withUnit(task, unit)], (file) => file)) {
        for (const finding of findings) keys.add(findingKey({ ...finding, file: canonicalFile(finding.file) }));
      }
      return keys;
    }),
  );

  private async *run(tasks: PlannedTask[], shown: (file: string) => string): AsyncGenerator<readonly TypedFinding[]> {
    const { io, context } = this.workspace;
    for await (const { task, outcome } of runJobs(tasks, { ...context, io })) {
      if (outcome.failure !== undefined) {
        const file = displayPath(shown(task.job.unit.file), io.cwd);
        say(io, `warning: ${task.checker.name} failed on the old ${file}, so old findings may show as new`);
      }
      yield classifyFindings(outcome.findings, task.checkerRules.typedefs);
    }
  }
}

function withUnit(task: PlannedTask, unit: CompileUnit): PlannedTask {
  return { ...task, job: { ...task.job, unit } };
}
