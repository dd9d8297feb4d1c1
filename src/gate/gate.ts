import type { Finding } from "../../checkers/checker.ts";
import { memoize } from "../base/memoize.ts";
import type { PipelineStep } from "../findings/step.ts";
import type { PlannedTask } from "../workspace/plan.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { Baselines } from "./baseline/baselines.ts";
import type { StoredEntry } from "./baseline/format.ts";
import { InlineSuppressions } from "./inline-suppressions.ts";

/** Which of a task's findings an older view of the files had too. */
export type OlderFindings = (findings: readonly Finding[], task: PlannedTask) => Promise<ReadonlySet<Finding>>;

/** What one run knows of the findings that a tree has accepted. Each file is read when it is first needed. */
class Gate {
  readonly inline: InlineSuppressions;
  readonly baselines: Baselines;
  private readonly isOff: boolean;
  /** The same baselines again, so that a hidden finding takes no entry from one that is shown. */
  private readonly ofHidden: Baselines;

  constructor({ sources, io, request }: Workspace) {
    this.inline = new InlineSuppressions(sources, io);
    this.baselines = new Baselines(sources, io.cwd);
    this.ofHidden = new Baselines(sources, io.cwd);
    this.isOff = request.options["ignore-configs"] === true;
  }

  /** A comment or entry for a finding that `hide` takes out is still in use, since `--headers=all` needs it. */
  notingUses(hide: PipelineStep): PipelineStep {
    return async (findings, task) => {
      const kept = new Set(await hide(findings, task));
      const hidden = findings.filter((finding) => !kept.has(finding));
      this.inline.apply(hidden);
      this.ofHidden.apply(hidden, task.job);
      return [...kept];
    };
  }

  isForHiddenFinding(entry: StoredEntry, folder: string): boolean {
    return this.ofHidden.in(folder).isClaimed(this.entriesByLine(folder).get(entry.line) ?? entry);
  }

  private readonly entriesByLine = memoize(
    (folder: string) => new Map(this.ofHidden.in(folder).entries.map((entry) => [entry.line, entry])),
  );

  readonly dropIgnored: PipelineStep = (findings) => (this.isOff ? findings : this.inline.apply(findings));

  /**
   * Takes out what a baseline or the older view has. Both see the same findings in the same order: were one to see
   * only what the other left, they would take one each of two twins, of which only one is old.
   */
  dropKnown(older: OlderFindings | undefined): PipelineStep {
    return async (findings, task) => {
      const fresh = this.isOff ? findings : this.baselines.apply(findings, task.job);
      if (older === undefined || fresh.length === 0) return fresh;
      const old = await older(findings, task);
      return fresh.filter((finding) => !old.has(finding));
    };
  }
}

const gates = new WeakMap<Workspace, Gate>();

export function gateOf(workspace: Workspace): Gate {
  const gate = gates.get(workspace) ?? new Gate(workspace);
  gates.set(workspace, gate);
  return gate;
}
