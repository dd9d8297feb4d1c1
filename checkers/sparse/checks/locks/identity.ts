/** When two access paths are the same lock, when they cannot be, and how a lock is named in a message. */

import type { LockTraits } from "../../../summaries/locks.ts";
import { baseOf, isOperation, Part, type Term, TermKind } from "../../dataflow/terms.ts";
import { Operator } from "../../types/tree.ts";

export interface Lock extends LockTraits {
  /** As the code reaches it. */
  readonly address: Term;
  /** The same less the members that only wrap it, so that `&lock->rlock` and `lock` are equal. */
  readonly key: Term;
  /** The annotation's argument means nothing as C. Where no compiler checks it, such a name must cause no finding. */
  readonly isUnresolved?: boolean;
}

export function lockAt(address: Term, kind: string, nests: boolean): Lock {
  let key = address;
  while (key.wrapper !== undefined) key = key.left;
  return { address, key, kind, nests };
}

/** Whether the lock is reached from a parameter or a global by members and loads alone, as `dev->bus->lock` is. */
export function isPlainPath({ key }: Lock): boolean {
  return (key.parts & Part.Vague) === 0;
}

/** A name from an annotation that is no access path, such as `bitlock`. */
export function isFreeForm({ key, kind }: Lock): boolean {
  return key.kind === TermKind.Name && kind === "";
}

const SLEEPING_KINDS = new Set(["mutex", "rwsem", "percpu_rwsem", "socket", "ww_mutex"]);
const READ_WRITE_KINDS = new Set(["rwlock", "rwsem", "percpu_rwsem"]);

/** The kernel's locks that sparse has never seen, so that code has no need to annotate them, or to do so exactly. */
export function isSleeping({ kind }: Lock): boolean {
  return SLEEPING_KINDS.has(kind);
}

/** How a step that takes this lock takes it. Undefined for a lock that has no readers and writers to tell apart. */
export function modeOf({ kind, nests, mode }: Lock): Lock["mode"] {
  if (READ_WRITE_KINDS.has(kind)) return nests ? "shared" : "exclusive";
  return kind === "" ? mode : undefined;
}

export const enum Likeness {
  Different,
  /** Nothing says that they differ. */
  Possible,
  /** The same member of objects that may be the same. */
  Likely,
  Same,
}

export function likeness(first: Lock, second: Lock): Likeness {
  const left = first.key;
  const right = second.key;
  if (first.kind !== second.kind && first.kind !== "" && second.kind !== "") return Likeness.Different;
  if (left === right) return Likeness.Same;
  if (left.kind === TermKind.Global && right.kind === TermKind.Global) return Likeness.Different;
  if (left.kind === TermKind.Name || right.kind === TermKind.Name) return likenessOfNames(first, second);
  if (encloses(first, right) || encloses(second, left)) return Likeness.Possible;
  if (areToldApart(left, right)) return Likeness.Different;
  const one = withoutIndex(left);
  const other = withoutIndex(right);
  if (one.kind === TermKind.Member && other.kind === TermKind.Member) {
    return one.member === other.member ? Likeness.Likely : Likeness.Different;
  }
  if (isStorage(one) && isStorage(other)) return one === other ? Likeness.Likely : Likeness.Different;
  return Likeness.Possible;
}

export function mayBeSame(first: Lock, second: Lock): boolean {
  return likeness(first, second) !== Likeness.Different;
}

/** Whether they may be the same lock of different objects, as when each is reached from its own function's parameter. */
export function areAlike(first: Lock, second: Lock): boolean {
  if (mayBeSame(first, second)) return true;
  if (first.kind !== second.kind && first.kind !== "" && second.kind !== "") return false;
  const [one, other] = [withoutIndex(first.key), withoutIndex(second.key)];
  if (one.kind === TermKind.Member || other.kind === TermKind.Member) return one.member === other.member;
  return one === other || (one.kind === other.kind && (one.parts & other.parts) !== 0);
}

/** The same, but a pointer that could lead to any lock is not taken for a variable or a member. */
export function areNamedAlike(first: Lock, second: Lock): boolean {
  return (
    areAlike(first, second) && (first.kind === "" || second.kind === "" || storageName(first) === storageName(second))
  );
}

/** An annotation may name the struct that the lock is a member of. */
function encloses({ key, kind }: Lock, address: Term): boolean {
  for (let inner = address; kind === "" && inner.kind === TermKind.Member; inner = inner.left) {
    if (inner.left === key) return true;
  }
  return false;
}

function likenessOfNames(first: Lock, second: Lock): Likeness {
  if (first.key.name === "" && first.key.kind === TermKind.Name) return Likeness.Possible;
  if (second.key.name === "" && second.key.kind === TermKind.Name) return Likeness.Possible;
  const isWord = ({ key }: Lock): boolean => key.kind === TermKind.Name && /^\w+$/.test(key.name);
  if (isWord(first) && isWord(second)) return Likeness.Different;
  return isFreeForm(first) || isFreeForm(second) ? Likeness.Possible : Likeness.Different;
}

function withoutIndex(address: Term): Term {
  let array = address;
  while (isOperation(array, Operator.Add) || array.wrapper !== undefined) array = array.left;
  return array;
}

/** A variable or a member, unlike a pointer, which could point to any lock. */
function isStorage({ kind }: Term): boolean {
  return kind === TermKind.Global || kind === TermKind.Local || kind === TermKind.Member;
}

/** Of the variable or member that a lock of the table is. Empty where only a pointer to it is seen. */
export function storageName({ key, kind }: Lock): string {
  const storage = withoutIndex(key);
  return kind !== "" && (isStorage(storage) || storage.kind === TermKind.Name) ? storage.name : "";
}

/** Paths of one shape that differ in a parameter, a global, a member or a constant index, as `a->lock` and `b->lock`. */
function areToldApart(left: Term, right: Term): boolean {
  if (left === right || (left.parts | right.parts) & Part.Vague) return false;
  const isRoot = ({ kind }: Term): boolean => kind === TermKind.Parameter || kind === TermKind.Global;
  if (baseOf(left).kind === TermKind.Global && baseOf(right).kind === TermKind.Global) {
    if (baseOf(left) !== baseOf(right)) return true;
  }
  if (left.isCompared || right.isCompared) return false;
  if (isOperation(left, Operator.Add) && left.left === right) return left.right.kind === TermKind.Constant;
  if (isOperation(right, Operator.Add) && right.left === left) return right.right.kind === TermKind.Constant;
  if (left.kind !== right.kind) return false;
  if (isRoot(left) || left.kind === TermKind.Constant) return true;
  if (left.depth === 0) return false;
  if (left.left !== right.left) return left.member === right.member && areToldApart(left.left, right.left);
  return left.member !== right.member || areToldApart(left.right, right.right);
}

export function nameOf({ address }: Lock): string {
  let shown = address;
  while (shown.wrapper?.includes("lock") && shown.name.endsWith("lock") && shown.name !== "lock") shown = shown.left;
  return (isStorage(shown) || isOperation(shown, Operator.Add) ? showObject(shown) : showValue(shown)) || "the lock";
}

function showObject(address: Term): string {
  switch (address.kind) {
    case TermKind.Global:
    case TermKind.Local:
      return address.name;
    case TermKind.Member: {
      const { left, name } = address;
      const isObject = isStorage(left) || (isOperation(left, Operator.Add) && !isContainer(left));
      const base = isObject ? showObject(left) : showValue(left);
      return base === "" ? name : `${base}${isObject ? "." : "->"}${name}`;
    }
    default:
      if (!isOperation(address, Operator.Add) || isContainer(address))
        return showValue(address) && `*${showValue(address)}`;
      // `this_cpu_ptr(&lock)` adds the variable's address to the offset of the CPU.
      if (isStorage(address.right)) return showObject(address.right);
      return `${isStorage(address.left) ? showObject(address.left) : showValue(address.left)}[]`;
  }
}

function isContainer({ right }: Term): boolean {
  return right.kind === TermKind.Constant && right.number < 0;
}

function showValue(value: Term): string {
  switch (value.kind) {
    case TermKind.Load:
      return showObject(value.left);
    case TermKind.Global:
    case TermKind.Local:
    case TermKind.Member:
      return `&${showObject(value)}`;
    case TermKind.Application:
      if (value.left.kind === TermKind.Name) return showValue(value.right).replace(/^&/, "") + value.left.name;
      return value.left.kind === TermKind.Application ? showValue(value.left) : `${value.left.name}()`;
    case TermKind.Narrowed:
    case TermKind.Extended:
      return showValue(value.left);
    default:
      return value.name;
  }
}
