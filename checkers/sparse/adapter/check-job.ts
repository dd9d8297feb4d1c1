/** One of the driver's jobs on the engine. */
import { existsSync, realpathSync } from "node:fs";
import { normalize } from "node:path";
import type { Continuation, Finding, Fix, Job, Location, Outcome, RunContext } from "../../checker.ts";
import { sharedEngine } from "../engine/engine.ts";
import type { Report, ReportLine } from "../engine/report.ts";
import { fixFinder } from "../fixes/fix-finder.ts";
import { type Options, UsageError } from "../options/options.ts";
import type { ExactLocation } from "../preprocess/source-map.ts";
import { withCauses } from "./causes.ts";
import { Ownership } from "./ownership.ts";
import { readerOf } from "./view-reader.ts";
import { optionsOf, typesOff } from "./warnings.ts";

/** A job whose flags are bad has failed. */
function onEngine(job: Job, context: RunContext, wanted: "findings" | "inputs" | "summaries" | "flow"): Outcome {
  const { file, directory } = job.unit;
  let options: Options;
  try {
    options = { ...optionsOf(job), followsFlow: wanted === "flow" };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { findings: [], failure: error.message };
  }
  const ownership = new Ownership(job);
  const wants = { wantsOnlyInputs: wanted === "inputs", wantsSummaries: wanted === "summaries" };
  const unit = { file, directory, options, provenanceOf: ownership.provenanceOf, known: job.known, ...wants };
  const result = sharedEngine.check(unit, context.reuse, context.startedAt, readerOf(context.view));
  for (const [counter, amount] of Object.entries(result.counters)) context.count?.(counter, amount);
  const fixOf = fixFinder(context.view);
  const findings =
    wanted === "inputs" || wanted === "summaries"
      ? []
      : result.reports.map((report) => withCauses(toFinding(report, file, ownership, fixOf(report))));
  const inputs = { read: result.read, missing: result.missing };
  if (result.failure !== undefined) return { findings, inputs, failure: result.failure.message };
  if (wanted === "flow")
    return {
      findings,
      inputs,
      gaps: result.remarks,
      typesOff: options.warnings.has("unset-local") ? [] : ["UNINITIALISED"],
    };
  if (wanted !== "findings") return { findings, inputs, summaries: result.summaries };
  return { findings, inputs, gaps: result.remarks, typesOff: typesOff(options, result.withheld) };
}

export function checkJob(job: Job, context: RunContext): Outcome {
  return onEngine(job, context, "findings");
}

/** Its findings are the flow checker's, and those of the stages before. */
export function followJob(job: Job, context: RunContext): Outcome {
  return onEngine(job, context, "flow");
}

export function summariseJob(job: Job, context: RunContext): Outcome {
  return onEngine(job, context, "summaries");
}

/** Gives no inputs unless the preprocessor came to the file's end. */
export function observeJob(job: Job, context: RunContext): Outcome {
  const outcome = onEngine(job, context, "inputs");
  return outcome.failure === undefined ? outcome : { findings: [] };
}

function toFinding(report: Report, unitFile: string, ownership: Ownership, fix: Fix | undefined): Finding {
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
    ...(report.type === "SYNTAX" && report.severity === "error" && { hidesCode: true }),
    ...(foreign && { foreign }),
    ...(fix && { fix }),
    ...(report.isWarning && report.severity === "error" && { promoted: true }),
  };
}

/** What the command line says has no file of its own, so it counts as the unit's. */
function toLocation({ path, line, column, character }: ExactLocation, unitFile: string): Location {
  return path === "" ? { file: unitFile, line: 0 } : { file: plainPath(path), line, column, character };
}

function plainPath(path: string): string {
  if (!path.includes("/../")) return path;
  const shortened = normalize(path);
  return existsSync(shortened) || !existsSync(path) ? shortened : realpathSync.native(path);
}
