/** The reports of a check. */

import { dirname, resolve } from "node:path";
import type { Finding } from "../../checkers/checker.ts";
import { groupBy } from "../base/collections.ts";
import { canonicalFile, displayPath } from "../base/paths.ts";
import { tagOf } from "../findings/step.ts";
import type { Plan, RunResult } from "../workspace/plan.ts";
import { Source } from "../workspace/sources.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { describeRun, reportPaths, showFinding } from "./describe.ts";
import { splitFormat } from "./formats.ts";
import { printPatch } from "./unified-diff.ts";
import { overwritingError, ReportWriter } from "./writer.ts";

export interface Reports {
  readonly usesStdout: boolean;
  /** Gets findings as they come. */
  readonly add: (findings: readonly Finding[]) => Promise<void>;
  /** `proposals` are the findings whose edits are to be printed as a diff. */
  readonly finish: (plan: Plan, result: RunResult, proposals: readonly Finding[]) => Promise<void>;
  /** To be called however the run ends. */
  readonly close: () => void;
}

/** A build starts one run for each file, so `%f` in a report's path stands for the file. */
function formatsOf({ request, io, treeOf }: Workspace): string[] | undefined {
  const { options, caller, operands } = request;
  if (caller !== "build") return options.format?.map((word) => word.replaceAll("%f", "all"));
  const file = canonicalFile(resolve(io.cwd, operands[0]));
  const formats = options.format?.map((word) =>
    word.replaceAll("%f", () => reportPaths(treeOf(dirname(file)), io.cwd)(file)),
  );
  const paths = formats?.flatMap((word) => splitFormat(word).path ?? []);
  if (paths?.some((path) => canonicalFile(resolve(io.cwd, path)) === file)) throw overwritingError(file, io.cwd);
  return formats;
}

/** Prints the changes that the findings propose as one diff, with paths from the tree's root. */
function printProposals(findings: readonly Finding[], plan: Plan): void {
  const { io, view } = plan.workspace;
  const proposing = findings.filter(({ edits }) => edits !== undefined);
  for (const [file, ofFile] of groupBy(proposing, (finding) => finding.file)) {
    const proposals = [...groupBy(ofFile, tagOf)].map(([tag, group]) => ({
      tag,
      edits: group.flatMap(({ edits }) => edits ?? []),
    }));
    printPatch({ file, path: reportPaths(plan.tree, io.cwd)(file), bytes: view.read(file) }, proposals, io);
  }
}

/** From here on, no older report stands where this run's will. */
export function openReports(workspace: Workspace): Reports {
  const { request, io, sources } = workspace;
  const writer = new ReportWriter({ ...request.options, format: formatsOf(workspace) }, io);
  writer.emptyFiles();
  const sourceOf = (file: string): Source => (writer.needsSources ? sources.get(file) : new Source(""));
  const shownPath = (file: string): string => displayPath(file, io.cwd);
  return {
    usesStdout: writer.usesStdout,
    async add(findings) {
      await writer.add(findings.map((finding) => showFinding(finding, sourceOf(finding.file), shownPath)));
      const verbatim = findings.map((finding) => finding.verbatim ?? "").join("");
      if (verbatim !== "" && !writer.usesStdout) io.stdout.write(verbatim);
    },
    async finish(plan, result, proposals) {
      if (!writer.usesStdout) printProposals(proposals, plan);
      // A build passes most files of a tree that is gated in part, and none of those gets a report of its own.
      const isPassedOver = result.completed.length + result.failures.length === 0 && request.caller === "build";
      if (!isPassedOver || !request.options.format?.some((word) => word.includes("%f"))) {
        await writer.finish(() => describeRun(plan, result));
      }
    },
    close: () => writer.removeEmptyFiles(),
  };
}
