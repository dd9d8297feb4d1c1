/** `-Wcontext=precise`: follows each lock through the functions of a unit, and reports what does not add up. */
import type { DiagnosticList } from "../../diagnostics/diagnostic.ts";
import type { FunctionBody } from "../../evaluate/tree.ts";
import { Status } from "./holdings.ts";
import { isLoose, isSettled } from "./identity.ts";
import { Inference, type Subject, type UnitFacts } from "./infer.ts";
import { Intent, usesCallersLock } from "./intent.ts";
import { type Fault, faultsOf } from "./judge.ts";
import { Reporter } from "./report.ts";

export interface LockCheckContext extends UnitFacts {
  readonly diagnostics: DiagnosticList;
  readonly remark: (text: string) => void;
}

export function checkLocks(functions: readonly FunctionBody[], context: LockCheckContext): void {
  const subjects = new Inference(context).run(functions);
  const intent = new Intent(subjects);
  const reporter = new Reporter(context.diagnostics);
  for (const subject of subjects) {
    const { variable } = subject.body;
    if (subject.obstacle !== undefined) {
      context.remark(`gave up on the locks of '${variable.name}': ${subject.obstacle}`);
      continue;
    }
    for (const fault of faultsOf(subject)) if (isToBlame(subject, fault, intent)) reporter.add(variable, fault);
  }
  reporter.finish(functions.map(({ variable }) => variable));
}

function isToBlame(subject: Subject, fault: Fault, intent: Intent): boolean {
  if (fault.kind === "taken twice") return !intent.isHalfSeen(fault.earlier);
  if (fault.kind !== "left over" || fault.breaksClause) return true;
  // A helper's callers answer for what it leaves.
  if (!subject.isEntryPoint) return false;
  const { lock, status } = fault.holding;
  if (fault.holding.isVouchedFor || usesCallersLock(subject, fault.holding)) return false;
  // An object that other code handed over may have come locked.
  const isCertain = (isSettled(lock) && !isLoose(lock)) || subject.ledger.acquired.has(lock.key);
  if (status === Status.Released && !isCertain && !isLoose(lock)) return false;
  if (status === Status.Borrowed && !isSettled(lock)) return false;
  return (
    !intent.isHalfSeen(fault.holding) &&
    !intent.isPerhapsReleased(fault.holding) &&
    !intent.isDeliberate(subject, fault.holding)
  );
}
