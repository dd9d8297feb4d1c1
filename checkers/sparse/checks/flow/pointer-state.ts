/** A state that may follow one pointer, which is freed or has failed, through the variables and members that hold it. */
import type { Decision, Meeting } from "../../dataflow/state.ts";
import { baseOf, isOperation, mentions, Part, type Term, TermKind } from "../../dataflow/terms.ts";
import { Operator } from "../../types/tree.ts";
import { RiskyState } from "./evidence.ts";
import { type CallStep, isLocal } from "./steps.ts";

export class PointerState<Origin> extends RiskyState {
  /** What has happened to it. Absent while the state follows none. */
  origin: Origin | undefined = undefined;
  pointer: Term = this.terms.zero;
  since: Decision | undefined = undefined;

  override copy(): this {
    const copy = super.copy();
    copy.origin = this.origin;
    copy.pointer = this.pointer;
    copy.since = this.since;
    return copy;
  }

  follow(pointer: Term, origin: Origin): this {
    this.pointer = pointer;
    this.origin = origin;
    this.since = this.path;
    return this;
  }

  /** The addresses at which it can be found. */
  holders(): Term[] {
    const { pointer } = this;
    const holders = pointer.kind === TermKind.Load && !this.memory.has(pointer.left) ? [pointer.left] : [];
    for (const [address, value] of this.memory) if (value === pointer) holders.push(address);
    return holders;
  }

  /** A join would give a variable that holds it on only one path a new value. */
  override isLike(other: this): boolean {
    if (this.origin !== other.origin || this.pointer !== other.pointer) return false;
    if (this.origin === undefined) return true;
    const holds = (state: this) => (address: Term) => state.read(address) === this.pointer;
    return this.holders().every(holds(other)) && other.holders().every(holds(this));
  }

  /** In the next round only variables still hold it: the same term read from memory again is another pointer. */
  override beginRound(_head: Meeting, before: this): void {
    if (this.origin === undefined || this.pointer.kind === TermKind.Parameter) return;
    const variables = before
      .holders()
      .filter((address) => address.variable !== undefined && isLocal(address) && this.memory.has(address));
    if (variables.length === 0) {
      this.origin = undefined;
      this.pointer = this.terms.zero;
      return;
    }
    const range = before.rangeOf(this.pointer);
    this.pointer = this.terms.replaced(variables[0]);
    for (const address of variables) this.writableMemory().set(address, this.pointer);
    this.learn(this.pointer, range);
  }

  /** What was at the address may have been replaced. */
  forget(address: Term): void {
    this.writableMemory().set(address, this.terms.replaced(address));
  }

  /** A member that a call fills in anew reads as the term that it was before, but holds another pointer. */
  override forgetMembers(address: Term, spared?: ReadonlySet<Term>): void {
    super.forgetMembers(address, spared);
    const { kind, left: holder } = this.pointer;
    if (kind === TermKind.Load && holder !== address && mentions(holder, address) && !spared?.has(holder))
      this.forget(holder);
  }

  /** Whether an address lies in the object that the pointer points to. */
  reaches(address: Term): boolean {
    const { pointer } = this;
    // What `container_of` was given lies within its result.
    const inner =
      isOperation(pointer, Operator.Add) && pointer.right.number < 0 && pointer.right.kind === TermKind.Constant
        ? pointer.left
        : pointer;
    for (let each = address; ; each = each.left) {
      if (each === pointer || each === inner) return true;
      if (each.kind !== TermKind.Member && !isOperation(each, Operator.Add)) return false;
    }
  }

  /** A call may replace the pointer where it is kept in a global, or in an object that the call is given. */
  passCall({ operands, rule, summary }: CallStep): void {
    if (rule.isIgnored || rule.frees !== undefined || rule.enters || rule.leaves || rule.meaning) return;
    const given = operands
      .map((operand) => baseOf(this.evaluate(operand)))
      .filter(({ kind }) => kind !== TermKind.Constant);
    for (const address of this.holders()) {
      const isGlobal = (address.parts & (Part.Parameter | Part.Unknown | Part.Local)) === 0;
      const isKept = summary.frees?.some(({ member }) => member !== undefined && member.name === address.name);
      if (!isLocal(address) && !isKept && (isGlobal || given.some((value) => mentions(address, value))))
        this.forget(address);
    }
  }
}
