/** `-Wcontext=precise`: follows each lock through the functions of a unit, and reports what does not add up. */
import { lockFacet } from "../../../summaries/locks.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import type { DiagnosticList } from "../../diagnostics/diagnostic.ts";
import { Excuses } from "./excuses.ts";
import { Inference } from "./infer.ts";
import { faultsOf } from "./judge.ts";
import { Reporter } from "./report.ts";

export function checkLocks(unit: UnitCode, diagnostics: DiagnosticList, remark: (text: string) => void): void {
  const subjects = new Inference(unit).run();
  const excuses = new Excuses(subjects, (key) => unit.facts.known && unit.remarksOn(lockFacet, key));
  const reporter = new Reporter(diagnostics);
  for (const subject of subjects) {
    const { variable } = subject.body;
    if (subject.obstacle !== undefined) remark(`gave up on the locks of '${variable.name}': ${subject.obstacle}`);
    for (const fault of faultsOf(subject)) if (!excuses.cover(subject, fault)) reporter.add(variable, fault);
  }
  reporter.finish(unit.functions.map(({ variable }) => variable));
}
