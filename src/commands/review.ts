import { resolve } from "node:path";
import { reviewSeries } from "../app/review/review.ts";
import { exitStatus } from "../app/run.ts";
import { UserError } from "../base/errors.ts";
import { counted, say } from "../base/messages.ts";
import { displayPath, realFolder } from "../base/paths.ts";
import { withStatistics } from "../exec/statistics.ts";
import { filesRemark, indexRemark } from "../report/accounts.ts";
import type { ReportDocument } from "../report/document.ts";
import { ReportWriter } from "../report/writer.ts";
import { MESSAGE_NAME } from "../series/patch-text.ts";
import { withKernelBuild } from "../units/builds.ts";
import type { Action } from "../workspace/request.ts";

const OF_OTHER_RUNS = ["since", "shard", "queue", "unused", "prune", "append"] as const;

function closingLine({ patches = [], findings, totals, failures, index }: ReportDocument): string {
  if (patches.length === 0) return "there are no commits to review";
  const fixed = patches.flatMap(({ counts }) => Object.values(counts)).reduce((sum, count) => sum + count.fixed, 0);
  const verdict = `${counted(findings.length, "new finding")}, ${fixed} fixed`;
  const trouble = failures.length > 0 ? "; the review is incomplete" : "";
  return `${counted(patches.length, "patch", "patches")}: ${verdict}; ${filesRemark(totals)}${indexRemark(index)}${trouble}`;
}

export const reviewCommand: Action = async (request, io) => {
  const other = OF_OTHER_RUNS.find((name) => request.options[name]);
  if (other !== undefined) throw new UserError(`review cannot be used with --${other}`);
  const writer = new ReportWriter(request.options, io, true);
  writer.emptyFiles();
  try {
    const { document, top } = await withStatistics(request.options.stats, io, (counting) =>
      reviewSeries(withKernelBuild(request, io, realFolder(io.cwd)), counting),
    );
    await writer.addSeries(document, (file) =>
      file === MESSAGE_NAME ? file : displayPath(resolve(top, file), io.cwd),
    );
    await writer.finish(async () => document);
    for (const { number, notes } of writer.usesConsole ? [] : (document.patches ?? []))
      for (const note of notes) say(io, `patch ${number}: ${note}`);
    say(io, closingLine(document));
    return exitStatus(document, request.options);
  } finally {
    writer.removeEmptyFiles();
  }
};
