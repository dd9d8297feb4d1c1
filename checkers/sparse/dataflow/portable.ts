/** Between the terms of a unit and their portable form. */
import { exportRange, importRange, type PortableTerm, type PortableValues } from "./portable-terms.ts";

export * from "./portable-terms.ts";

import type { State } from "./state.ts";
import { type Field, Part, type Term, TermKind, type Terms } from "./terms.ts";
import type { UnitCode } from "./unit-code.ts";

/** For the terms of one function's summary. */
export class Exporter {
  private readonly unknowns = new Map<Term, number>();

  constructor(
    private readonly unit: UnitCode,
    private readonly terms: Terms,
  ) {}

  term(term: Term): PortableTerm {
    const { left, right, name, number } = term;
    switch (term.kind) {
      case TermKind.Constant:
        return number + 0;
      case TermKind.Parameter:
        return ["parameter", number, name];
      case TermKind.Global:
        return ["global", term.variable === undefined ? term.foreignKey : this.unit.keyOf(term.variable), name];
      case TermKind.Name:
        return ["name", name];
      case TermKind.Member:
        return ["member", this.term(left), term.member as Field];
      case TermKind.Load:
        return ["load", this.term(left)];
      case TermKind.Narrowed:
        return ["narrowed", this.term(left)];
      case TermKind.Extended:
        return ["extended", this.term(left), number];
      case TermKind.Test:
        return ["test", this.term(left), exportRange(term.range)];
      case TermKind.Operation:
        return ["operation", this.term(left), this.term(right), number];
      case TermKind.Application:
        return ["application", this.term(left), this.term(right)];
      case TermKind.Local:
      case TermKind.Unknown: {
        if (term === this.terms.result) return ["result"];
        const index = this.unknowns.get(term) ?? this.unknowns.size;
        this.unknowns.set(term, index);
        return ["unknown", index, name, exportRange(term.range), (term.parts & Part.Memory) !== 0];
      }
    }
  }

  values({ facts, memory }: State): PortableValues {
    return {
      facts: Array.from(facts, ([term, { range }]) => [this.term(term), exportRange(range)]),
      memory: Array.from(memory, ([address, value]) => [this.term(address), this.term(value)]),
    };
  }
}

/** For the terms of one function's summary. */
export class Importer {
  private readonly unknowns: Term[] = [];
  private readonly parameters: Term[] = [];

  constructor(
    private readonly unit: UnitCode,
    private readonly terms: Terms,
  ) {}

  term(term: PortableTerm): Term {
    const { terms } = this;
    if (typeof term === "number") return terms.constant(term);
    switch (term[0]) {
      case "result":
        return terms.result;
      case "parameter":
        this.parameters[term[1]] ??= terms.parameter(term[1], term[2]);
        return this.parameters[term[1]];
      case "global": {
        const own = term[1] === term[2] ? undefined : this.unit.staticOf(term[1], term[2]);
        return own === undefined ? terms.global(term[1], term[2]) : terms.addressOf(own);
      }
      case "name":
        return terms.named(term[1]);
      case "unknown":
        this.unknowns[term[1]] ??= terms.unknown(term[2], importRange(term[3]));
        if (term[4]) this.unknowns[term[1]].parts |= Part.Memory;
        return this.unknowns[term[1]];
      case "member":
        return terms.memberOf(this.term(term[1]), terms.field(term[2]));
      case "load":
        return terms.load(this.term(term[1]));
      case "narrowed":
        return terms.narrowed(this.term(term[1]));
      case "extended":
        return terms.extended(this.term(term[1]), term[2]);
      case "test":
        return terms.test(this.term(term[1]), importRange(term[2]));
      case "operation":
        return terms.operation(term[3], this.term(term[1]), this.term(term[2]));
      case "application":
        return terms.application(this.term(term[1]), this.term(term[2]));
    }
  }

  /** Puts the values into a new state, and gives that back. */
  values<Own extends State>({ facts, memory }: PortableValues, state: Own): Own {
    for (const [term, range] of facts) state.learn(this.term(term), importRange(range));
    for (const [address, value] of memory) state.writableMemory().set(this.term(address), this.term(value));
    return state;
  }
}
