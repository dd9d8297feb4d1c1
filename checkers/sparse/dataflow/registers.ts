/**
 * The terms for the registers of a typed graph. A term that reads memory means "what is there now", so it stands for its
 * register only until memory changes. If it is still to be used then, it is put into a temporary first:
 *
 *     x = p->a + 1;       one step, x = p->a + 1
 *     x = p->a++;         three steps, t = p->a; p->a = p->a + 1; x = t
 */
import { needsRegister, Opcode } from "../ir/opcode.ts";
import type { Value } from "../ir/value.ts";
import type { Variable } from "../types/tree.ts";
import type { Builder } from "./builder.ts";
import type { Event } from "./graph.ts";
import { constantTerm } from "./operations.ts";
import { Part, type Term } from "./terms.ts";

export class Registers {
  private readonly termsById: (Term | undefined)[];
  private readonly usesSoFar: Int32Array;
  private readonly unsaved: Value[] = [];
  /** The parameters that only stand for their arguments. */
  private readonly bindings = new Map<Variable, Term>();
  private readonly unsavedBindings: Variable[] = [];

  constructor(
    private readonly builder: Builder<Event>,
    private readonly parameters: readonly Term[],
    count: number,
  ) {
    this.termsById = new Array(count + 1);
    this.usesSoFar = new Int32Array(count + 1);
  }

  /** A constant has no width but that of its user. */
  termOf(value: Value, width = value.bits): Term {
    const { terms } = this.builder;
    switch (value.opcode) {
      case Opcode.Constant:
        return constantTerm(terms, value.constant, width);
      case Opcode.Symbol:
        return terms.addressOf(value.variable as Variable);
      case Opcode.Argument:
        return this.parameters[value.offset - 1];
      case Opcode.None:
        return terms.zero;
      case Opcode.Undefined:
        return terms.unknown();
      default:
        this.termsById[value.id] ??= terms.unknown();
        return this.termsById[value.id] as Term;
    }
  }

  define(register: Value, term: Term): void {
    this.termsById[register.id] = term;
    if (term.parts & Part.Memory && register.uses > 0) this.unsaved.push(register);
  }

  /** The temporary that a phi's sources store to. */
  temporaryOf(phi: Value): Term {
    const { terms } = this.builder;
    this.termsById[phi.id] ??= terms.load(terms.temporary());
    return (this.termsById[phi.id] as Term).left;
  }

  /** To be called as each instruction's turn comes. */
  countUses({ left, right, third, operands }: Value): void {
    this.countUse(left);
    this.countUse(right);
    this.countUse(third);
    for (const operand of operands) this.countUse(operand);
  }

  private countUse({ opcode, id }: Value): void {
    if (needsRegister(opcode) || opcode === Opcode.Phi) this.usesSoFar[id]++;
  }

  bind(parameter: Variable, term: Term): void {
    this.bindings.set(parameter, term);
    if (term.parts & Part.Memory) this.unsavedBindings.push(parameter);
  }

  unbind(parameter: Variable): void {
    this.bindings.delete(parameter);
  }

  /** What is at an address now. */
  load(address: Term): Term {
    return (address.variable && this.bindings.get(address.variable)) ?? this.builder.terms.load(address);
  }

  /** Before memory changes, or paths part. */
  save(): void {
    const { builder } = this;
    const { terms } = builder;
    for (let register = this.unsaved.pop(); register !== undefined; register = this.unsaved.pop()) {
      if (this.usesSoFar[register.id] >= register.uses) continue;
      const temporary = terms.temporary();
      builder.assign(temporary, this.termOf(register), register.type);
      this.termsById[register.id] = terms.load(temporary);
    }
    for (let parameter = this.unsavedBindings.pop(); parameter !== undefined; parameter = this.unsavedBindings.pop()) {
      const term = this.bindings.get(parameter);
      if (term !== undefined) builder.store(terms.addressOf(parameter), term);
      this.unbind(parameter);
    }
  }
}
