import type { Plan } from "../app/plan.ts";
import type { Since } from "../app/since.ts";
import type { Io } from "../base/io.ts";
import type { Step } from "../findings/step.ts";
import { Sources } from "../workspace/sources.ts";
import { Baselines } from "./baseline/baselines.ts";
import { InlineSuppressions } from "./inline-suppressions.ts";

/** What one command knows of the findings that a tree has accepted. Each file is read when it is first needed. */
export class Gate {
  readonly sources = new Sources();
  readonly inline: InlineSuppressions;
  readonly baselines: Baselines;
  /** Set under `--since`, once the files are known. */
  since: Since | undefined;

  constructor(io: Io) {
    this.inline = new InlineSuppressions(this.sources, io);
    this.baselines = new Baselines(this.sources, io.cwd);
  }
}

export function applyInlineIgnores({ workspace: { gate, request } }: Plan): Step | undefined {
  return request.options["ignore-configs"] ? undefined : (findings) => gate.inline.apply(findings);
}

/**
 * Takes out what a baseline or the revision of `--since` has. Both see the same findings in the same order: were one
 * to see only what the other left, they would take one each of two twins, of which only one is old.
 */
export function dropKnown(plan: Plan): Step {
  const { gate, request } = plan.workspace;
  return async (findings, task) => {
    const fresh = request.options["ignore-configs"] ? findings : gate.baselines.apply(findings, task.job);
    if (gate.since === undefined || fresh.length === 0) return fresh;
    const old = await gate.since.oldAmong(findings, task, plan);
    return fresh.filter((finding) => !old.has(finding));
  };
}
