/** What annotations promise, with the text that names each lock turned into an access path where it is one. */

import { NONZERO } from "../../dataflow/ranges.ts";
import { type Term, TermKind, type Terms } from "../../dataflow/terms.ts";
import type { LockRule } from "../../options/lock-rules.ts";
import { findMember } from "../../types/layout.ts";
import { type ContextAnnotation, Operator, type Variable } from "../../types/tree.ts";
import { completed, isRecord, signatureOf, Trait, type Type, TypeKind, targetOf } from "../../types/type.ts";
import { annotationsOf, type Effect, effectOf } from "./annotations.ts";
import { isFreeForm, isPlainPath, type Lock, lockAt, mayBeSame } from "./identity.ts";

/** All that a function's annotations say of one lock. `__releases(a) __acquires(a)` is one clause. */
export interface Clause extends Effect {
  readonly lock: Lock;
}

/** A value, or for an object its address. */
interface Operand {
  readonly term: Term;
  readonly type: Type;
  readonly isObject: boolean;
}

/** As in `&table->rows[i].lock`. */
const PATH = /^([&*]?)([A-Za-z_]\w*)((?:(?:->|\.)\w+|\[[^\]]+\])*)$/;
const PATH_STEP = /\[[^\]]+\]|\w+/g;
/** A parenthesis that makes a call or ends a cast. */
const NOT_GROUPING = /[\w)]\(|\)[\w&]/;
const RCU = /^&?rcu(_bh|_sched)?$/i;
/** No real lock is held more often, and each holding is tracked by itself. */
const MOST_COUNT = 8;

export function boundedCount(count: number): number {
  return Math.max(-MOST_COUNT, Math.min(count, MOST_COUNT));
}

export function isExact({ lock }: Clause): boolean {
  return isPlainPath(lock) && !isFreeForm(lock);
}

/** Whether a pointer is to a `context_lock_struct(name, __reentrant_ctx_lock)`. */
export function pointsToReentrant(type: Type): boolean {
  return type.kind === TypeKind.Pointer && isReentrant(targetOf(type));
}

function isReentrant(type: Type): boolean {
  return (type.plain.traits & Trait.Reentrant) !== 0;
}

/** What a rule that tries or releases a lock promises. */
export function clausesOfRule({ role, lock }: LockRule, parameters: readonly Term[]): Clause[] {
  const effect = role === "release" ? { entry: 1, exit: 0 } : { entry: 0, exit: 0, takenIf: NONZERO };
  return parameters.flatMap((term, index) => (index === lock ? { ...effect, lock: lockAt(term, "", false) } : []));
}

export class Contracts {
  constructor(
    private readonly terms: Terms,
    private readonly globalNamed: (name: string) => Variable | undefined,
  ) {}

  /** For a call with these arguments. A declaration adds the locks of which those before it say nothing. */
  clausesOf(callee: Variable | undefined, values: readonly Term[]): Clause[] {
    const clauses: Clause[] = [];
    for (const type of annotationsOf(callee).declarations) {
      const isNew = ({ lock }: Clause): boolean => !clauses.some((other) => mayBeSame(other.lock, lock));
      clauses.push(...this.clauses(type.contexts, type, values).filter(isNew));
    }
    return clauses;
  }

  /** Those of one declaration, of a function of this type. */
  clauses(contexts: readonly ContextAnnotation[], type: Type, values: readonly Term[]): Clause[] {
    const { parameters } = signatureOf(type);
    const clauses = new Map<Term, Clause>();
    for (const annotation of contexts) {
      const effect = effectOf(annotation);
      if (effect === undefined) continue;
      const { lock: text, words } = annotation;
      const lock = this.annotatedLock(this.resolve(text, parameters, values), text, words);
      const before = clauses.get(lock.key) ?? { entry: 0, exit: 0 };
      const [entry, exit] = [boundedCount(before.entry + effect.entry), boundedCount(before.exit + effect.exit)];
      clauses.set(lock.key, { ...before, ...effect, lock, entry, exit });
    }
    // A free-form name fits any lock, so the exact ones choose first.
    return [...clauses.values()].sort((first, second) => Number(isExact(second)) - Number(isExact(first)));
  }

  /** The lock of an annotation. `found` is what its text means as C, if anything. */
  annotatedLock(found: Lock | undefined, text: string, words: readonly string[] = []): Lock {
    const isRcu = RCU.test(text);
    const name = text.replace(/^&/, "");
    const named = (): Lock => lockAt(this.terms.named(isRcu ? name.toUpperCase() : name), isRcu ? "rcu" : "", true);
    const lock = isRcu || found === undefined ? named() : found;
    if (words.length === 0) return lock;
    const isShared = words.includes("shared");
    return {
      ...lock,
      nests: lock.nests || isShared,
      mode: isShared ? "shared" : "exclusive",
      isUnresolved: found === undefined || found.isUnresolved === true,
    };
  }

  /** The address of the lock that a rule names. */
  namedLock(name: string): Term {
    return (RCU.test(name) ? undefined : this.resolve(name, [], [])?.address) ?? this.terms.named(name);
  }

  private resolve(text: string, parameters: readonly Type[], values: readonly Term[]): Lock | undefined {
    const [, prefix, root, steps] = (!NOT_GROUPING.test(text) && PATH.exec(text.replace(/[()]/g, ""))) || [];
    const object = root === undefined ? undefined : this.rootOperand(root, parameters, values);
    if (object === undefined || steps === undefined) return undefined;
    let operand: Operand | undefined = object;
    for (const step of steps.match(PATH_STEP) ?? []) {
      operand &&= step.startsWith("[") ? this.elementOperand(operand, step) : this.memberOperand(operand, step);
    }
    // The member has been renamed, or never was: it is some lock of that object.
    if (operand === undefined) {
      return { ...lockAt(this.terms.application(this.terms.named(steps), object.term), "", true), isUnresolved: true };
    }
    const { type } = operand;
    const isPointer = type.kind === TypeKind.Pointer;
    const address = isPointer ? this.valueOf(operand) : operand.term;
    const isIndirect = isPointer && prefix === "*" && targetOf(type).kind === TypeKind.Pointer;
    if (address.kind === TermKind.Constant) return undefined;
    // Which element is meant is not worked out, so two calls may well take two locks.
    const nests = steps.includes("[") || isReentrant(type) || pointsToReentrant(type);
    const lock = lockAt(isIndirect ? this.terms.load(address) : address, "", nests);
    return isPointer || operand.isObject ? lock : { ...lock, isUnresolved: true };
  }

  private elementOperand(operand: Operand, index: string): Operand | undefined {
    const { type, term } = operand;
    if (type.kind !== TypeKind.Pointer && type.kind !== TypeKind.Array) return undefined;
    const first = type.kind === TypeKind.Pointer ? this.valueOf(operand) : term;
    const address = this.terms.operation(Operator.Add, first, this.terms.named(index));
    return { term: address, type: targetOf(type), isObject: true };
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
