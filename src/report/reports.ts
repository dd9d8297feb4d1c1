/** The reports of a check. */
import { readFileSync } from "node:fs";
import type { Finding } from "../../checkers/checker.ts";
import { detectEncoding } from "../../checkers/support/text.ts";
import type { RunResult } from "../app/execute.ts";
import type { Plan } from "../app/plan.ts";
import { say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";
import { Source } from "../workspace/sources.ts";
import { describeRun, reportPaths, showFinding } from "./describe.ts";
import { groupBy, tagOf } from "./document.ts";
import { patchOf } from "./patch.ts";
import { ReportWriter } from "./writer.ts";

export interface Reports {
  /** Gets findings as they come. */
  readonly add: (findings: readonly Finding[]) => Promise<void>;
  readonly finish: (result: RunResult) => Promise<void>;
}

/** A build starts one run for each file, so `%f` in a report's path stands for the file. */
function formatsOf(plan: Plan): string[] | undefined {
  const { options, caller } = plan.workspace.request;
  const file = plan.tasks[0]?.job.unit.file;
  if (caller !== "build") return options.format?.map((word) => word.replaceAll("%f", "all"));
  if (file === undefined) return options.format?.filter((word) => !word.includes("%f"));
  return options.format?.map((word) => word.replaceAll("%f", () => reportPaths(plan)(file)));
}

/** Prints the changes that the findings propose as one diff, with paths from the tree's root. */
function printPatch(findings: readonly Finding[], plan: Plan): void {
  const { io } = plan.workspace;
  const proposing = findings.filter(({ edits }) => edits !== undefined);
  for (const [file, ofFile] of groupBy(proposing, (finding) => finding.file)) {
    const bytes = readFileSync(file);
    const name = displayPath(file, io.cwd);
    if (detectEncoding(bytes).startsWith("utf-16")) {
      say(io, `warning: ${name} is left out of the diff, because it is in UTF-16`);
      continue;
    }
    const proposals = [...groupBy(ofFile, tagOf)].map(([tag, group]) => ({
      tag,
      edits: group.flatMap(({ edits }) => edits ?? []),
    }));
    const { diff, conflicting } = patchOf(reportPaths(plan)(file), bytes.toString("latin1"), proposals);
    io.stdout.write(Buffer.from(diff, "latin1"));
    for (const tag of conflicting) {
      say(io, `warning: ${tag} changes lines of ${name} that another rule changes; apply this diff and run again`);
    }
  }
}

export function openReports(plan: Plan): Reports {
  const { request, io, gate } = plan.workspace;
  const writer = new ReportWriter({ ...request.options, format: formatsOf(plan) }, io);
  const sourceOf = (file: string): Source => (writer.needsSources ? gate.sources.get(file) : new Source(""));
  const shownPath = (file: string): string => displayPath(file, io.cwd);
  return {
    async add(findings) {
      await writer.add(findings.map((finding) => showFinding(finding, sourceOf(finding.file), shownPath)));
      const verbatim = findings.map((finding) => finding.verbatim ?? "").join("");
      if (verbatim !== "" && !writer.usesStdout) io.stdout.write(verbatim);
    },
    async finish(result) {
      if (!writer.usesStdout) printPatch(result.findings, plan);
      await writer.finish(() => describeRun(plan, result));
    },
  };
}
