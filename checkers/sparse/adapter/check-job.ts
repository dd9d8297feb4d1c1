/** One of the driver's jobs on the engine. */
import { existsSync, realpathSync } from "node:fs";
import { normalize } from "node:path";
import type { Continuation, Finding, Job, Location, Outcome, RunContext } from "../../checker.ts";
import { sharedEngine } from "../engine/engine.ts";
import type { Report, ReportLine } from "../engine/report.ts";
import { type Options, UsageError } from "../options/options.ts";
import type { Place } from "../preprocess/source-map.ts";
import { Ownership } from "./ownership.ts";
import { optionsOf, typesOff } from "./warnings.ts";

export function checkJob(job: Job, context: RunContext): Outcome {
  const { file, directory } = job.unit;
  let options: Options;
  try {
    options = optionsOf(job);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { findings: [], failure: error.message };
  }
  const ownership = new Ownership(job);
  const { provenanceOf } = ownership;
  const result = sharedEngine.check({ file, directory, options, provenanceOf }, context.reuse, context.startedAt);
  for (const [counter, amount] of Object.entries(result.counters)) context.count?.(counter, amount);
  const findings = result.reports.map((report) => toFinding(report, file, ownership));
  const inputs = { read: result.read, missing: result.missing };
  if (result.failure !== undefined) return { findings, inputs, failure: result.failure.message };
  return { findings, inputs, remarks: result.remarks, typesOff: typesOff(options, result.withheld) };
}

function toFinding(report: Report, unitFile: string, ownership: Ownership): Finding {
  const { owner, foreign } = ownership.of(report);
  const toContinuation = ({ place, text }: ReportLine): Continuation => ({
    text,
    location: toLocation(place, unitFile),
  });
  return {
    ...toLocation(report.place, unitFile),
    checker: "sparse",
    type: report.type,
    severity: report.severity === "info" ? "note" : report.severity,
    message: report.text,
    continuations: report.notes.map(toContinuation),
    ...(owner !== undefined && { owner: plainPath(owner) }),
    ...(foreign && { foreign }),
    ...(report.isWarning && report.severity === "error" && { promoted: true }),
  };
}

/** What the command line says has no file of its own, so it counts as the unit's. */
function toLocation({ path, line, column }: Place, unitFile: string): Location {
  return path === "" ? { file: unitFile, line: 0 } : { file: plainPath(path), line, column };
}

function plainPath(path: string): string {
  if (!path.includes("/../")) return path;
  const shortened = normalize(path);
  return existsSync(shortened) || !existsSync(path) ? shortened : realpathSync.native(path);
}
