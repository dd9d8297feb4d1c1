import { readFileSync } from "node:fs";
import type { Finding } from "../../checkers/checker.ts";
import { groupBy } from "../base/collections.ts";
import { captureIo } from "../base/io.ts";
import { writeWhole } from "../base/write-whole.ts";
import { tagOf } from "../findings/step.ts";
import { applyProposals } from "../report/patch.ts";
import type { Plan } from "../workspace/plan.ts";
import { Workspace } from "../workspace/workspace.ts";
import { executePlan } from "./execute.ts";
import { stagesOf } from "./stages.ts";

const MOST_PASSES = 10;

/** Gives, for each file, the types whose edits had to wait because they overlap others. */
async function applyEdits(findings: readonly Finding[], cwd: string): Promise<Map<string, string[]>> {
  const waiting = new Map<string, string[]>();
  for (const [file, ofFile] of groupBy(
    findings.filter(({ edits }) => edits?.length),
    ({ file }) => file,
  )) {
    const proposals = ofFile.map((finding) => ({ tag: tagOf(finding), edits: finding.edits ?? [] }));
    const { bytes, conflicting } = applyProposals(readFileSync(file, "latin1"), proposals);
    await writeWhole(file, Buffer.from(bytes, "latin1"), cwd);
    if (conflicting.length > 0) waiting.set(file, conflicting);
  }
  return waiting;
}

/** Makes the edits of shown findings. Those that overlap are found again in the changed file, and made then. */
export async function fixInPlace(findings: readonly Finding[], plan: Plan): Promise<void> {
  const { request, io } = plan.workspace;
  let waiting = await applyEdits(findings, io.cwd);
  for (let pass = 1; pass < MOST_PASSES && waiting.size > 0; pass++) {
    const workspace = new Workspace(request, captureIo(io));
    const tasks = plan.tasks.filter(
      ({ checker, job }) => waiting.has(job.unit.file) && checker.fixesInPlace?.(job.arguments),
    );
    const again = await executePlan({ ...plan, workspace, tasks }, stagesOf(workspace));
    const left = again.findings.filter((finding) => waiting.get(finding.file)?.includes(tagOf(finding)));
    waiting = await applyEdits(left, io.cwd);
  }
}
