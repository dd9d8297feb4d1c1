/** What `context` attributes promise, with the text that names each lock turned into an access path where it is one. */

import { findMember } from "../../types/layout.ts";
import type { ContextAnnotation, Variable } from "../../types/tree.ts";
import { completed, isRecord, signatureOf, type Type, TypeKind, targetOf } from "../../types/type.ts";
import { isLoose, isSettled, type Lock, lockAt } from "./identity.ts";
import { type Term, TermKind, type Terms } from "./terms.ts";

/** How often one lock is held before and after a call. */
export interface Clause {
  readonly lock: Lock;
  readonly entry: number;
  readonly exit: number;
  /** `__cond_acquires`: held on exit only if the result is not zero. */
  readonly isConditional: boolean;
}

/** A value, or for an object its address. */
interface Operand {
  readonly term: Term;
  readonly type: Type;
  readonly isObject: boolean;
}

const PATH = /^[&*]?([A-Za-z_]\w*)((?:(?:->|\.)\w+)*)$/;
const RCU = /^rcu(_bh|_sched)?$/i;
/** No real lock is held more often, and each holding is tracked by itself. */
const MOST_COUNT = 8;

export function boundedCount(count: number): number {
  return Math.max(-MOST_COUNT, Math.min(count, MOST_COUNT));
}

export function isExact({ lock }: Clause): boolean {
  return isSettled(lock) && !isLoose(lock);
}

export class Contracts {
  constructor(
    private readonly terms: Terms,
    private readonly globalNamed: (name: string) => Variable | undefined,
  ) {}

  /** The clauses of a function of this type for a call with these arguments. `__releases(a) __acquires(a)` is one. */
  clauses(contexts: readonly ContextAnnotation[], type: Type, values: readonly Term[]): Clause[] {
    const { parameters } = signatureOf(type);
    const clauses = new Map<Term, Clause>();
    for (const { lock: text, entry, exit } of contexts) {
      if (entry < 0) continue;
      const lock = this.resolve(text, parameters, values) ?? this.looseLock(text);
      const before = clauses.get(lock.key) ?? { entry: 0, exit: 0, isConditional: false };
      clauses.set(lock.key, {
        lock,
        entry: boundedCount(before.entry + entry),
        exit: boundedCount(before.exit + Math.abs(exit)),
        isConditional: before.isConditional || exit < 0,
      });
    }
    // A loose name fits any lock, so the exact ones choose first.
    return [...clauses.values()].sort((first, second) => Number(isExact(second)) - Number(isExact(first)));
  }

  looseLock(text: string): Lock {
    const isRcu = RCU.test(text);
    return lockAt(this.terms.named(isRcu ? text.toUpperCase() : text.replace(/^&/, "")), isRcu ? "rcu" : "", true);
  }

  /** The address of the lock that a rule names. */
  namedLock(name: string): Term {
    return this.resolve(name, [], [])?.address ?? this.terms.named(name);
  }

  private resolve(text: string, parameters: readonly Type[], values: readonly Term[]): Lock | undefined {
    const [, root, members] = PATH.exec(text.replace(/[()]/g, "")) ?? [];
    if (root === undefined) return undefined;
    const object = this.rootOperand(root, parameters, values);
    let operand = object;
    for (const name of members.match(/\w+/g) ?? []) operand &&= this.memberOperand(operand, name);
    if (object === undefined) return undefined;
    // The member has been renamed, or never was: it is some lock of that object.
    if (operand === undefined) return lockAt(this.terms.application(this.terms.named(members), object.term), "", true);
    const isPointer = operand.type.kind === TypeKind.Pointer;
    const address = isPointer ? this.valueOf(operand) : operand.term;
    const isIndirect = isPointer && text.startsWith("*") && targetOf(operand.type).kind === TypeKind.Pointer;
    if (address.kind === TermKind.Constant) return undefined;
    return lockAt(isIndirect ? this.terms.load(address) : address, "", false);
  }

  private rootOperand(name: string, parameters: readonly Type[], values: readonly Term[]): Operand | undefined {
    const index = parameters.findIndex(({ label }) => label === name);
    if (index >= 0) return values[index] && { term: values[index], type: parameters[index], isObject: false };
    const variable = this.globalNamed(name);
    if (variable === undefined || variable.type.kind === TypeKind.Function) return undefined;
    return { term: this.terms.addressOf(variable), type: variable.type, isObject: true };
  }

  private memberOperand(operand: Operand, name: string): Operand | undefined {
    const isPointer = operand.type.kind === TypeKind.Pointer;
    const record = completed(isPointer ? targetOf(operand.type) : operand.type);
    const found = isRecord(record) ? findMember(record, name) : undefined;
    if (found === undefined) return undefined;
    const term = this.terms.member(
      isPointer ? this.valueOf(operand) : operand.term,
      found.member,
      found.offset,
      record,
    );
    return { term, type: found.member.type, isObject: true };
  }

  private valueOf({ term, isObject }: Operand): Term {
    return isObject ? this.terms.load(term) : term;
  }
}
