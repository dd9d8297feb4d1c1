/** `-Wcontext=precise`: follows each lock through the functions of a unit, and reports what does not add up. */

import { UnitCode, type UnitFacts } from "../../dataflow/unit-code.ts";
import type { DiagnosticList } from "../../diagnostics/diagnostic.ts";
import type { LockRules } from "../../options/lock-rules.ts";
import type { FunctionBody } from "../../types/tree.ts";
import { Excuses } from "./excuses.ts";
import { Inference } from "./infer.ts";
import { faultsOf } from "./judge.ts";
import { Reporter } from "./report.ts";

export interface LockCheckContext extends UnitFacts {
  readonly ownRules: LockRules;
  readonly diagnostics: DiagnosticList;
  readonly remark: (text: string) => void;
}

export function checkLocks(functions: readonly FunctionBody[], context: LockCheckContext): void {
  const unit = new UnitCode(functions, context);
  const subjects = new Inference(unit, context.ownRules).run();
  const excuses = new Excuses(subjects);
  const reporter = new Reporter(context.diagnostics);
  for (const subject of subjects) {
    const { variable } = subject.body;
    if (subject.obstacle !== undefined) {
      context.remark(`gave up on the locks of '${variable.name}': ${subject.obstacle}`);
      continue;
    }
    for (const fault of faultsOf(subject)) if (!excuses.cover(subject, fault)) reporter.add(variable, fault);
  }
  reporter.finish(unit.functions.map(({ variable }) => variable));
}
