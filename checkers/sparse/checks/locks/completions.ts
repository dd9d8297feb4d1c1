/**
 * What shows that a function is meant to leave a lock: a caller undoes that. It is noted for each lock, since a function
 * that hands one over may still leak another.
 */
import type { FunctionKey } from "../../../facet.ts";
import { type Lock, storageName } from "./identity.ts";

const COMPLETED = "completed";

/** Whether one of the remarks on a function says so of this lock, or else of any. Caller and callee may know more or less of it. */
export function saysCompleted(remarks: Iterable<string>, lock?: Lock): boolean {
  const fits = (said: string, own: string): boolean => said === own || said === "" || own === "";
  return Array.from(remarks, (remark) => remark.split(" ")).some(
    ([word, kind, name]) =>
      word === COMPLETED && (lock === undefined || (fits(kind, lock.kind) && fits(name, storageName(lock)))),
  );
}

export class Completions {
  readonly remarks = new Map<FunctionKey, Set<string>>();

  add(callee: FunctionKey, lock: Lock): void {
    this.remark(callee, `${COMPLETED} ${lock.kind} ${storageName(lock)}`);
  }

  include(other: Completions): this {
    for (const [callee, remarks] of other.remarks) for (const remark of remarks) this.remark(callee, remark);
    return this;
  }

  private remark(callee: FunctionKey, remark: string): void {
    this.remarks.set(callee, (this.remarks.get(callee) ?? new Set<string>()).add(remark));
  }
}
