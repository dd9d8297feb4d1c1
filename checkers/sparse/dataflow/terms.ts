/**
 * Symbolic values. Equal terms are one object, so the access path `dev->parent->lock` is the same term wherever it is
 * written. In a flow graph a `Load` means "what is there now"; in a state it means "what was there all along".
 */
import { Operator, type Variable } from "../types/tree.ts";
import { bitSize, isInteger, isRecord, type Member, Modifier, type Type, TypeKind, valueType } from "../types/type.ts";
import { ANY, BOOLEAN, complement, converted, NONZERO, type Range, unextended, ZERO } from "./ranges.ts";

export const enum TermKind {
  Constant,
  /** The value that a parameter had on entry. */
  Parameter,
  /** The address of a variable that outlives the function. */
  Global,
  Local,
  /** Something that is known only by a name. */
  Name,
  /** A value of which nothing is known but where it arose. */
  Unknown,
  Member,
  Load,
  Operation,
  /** The result of calling `left` with one more argument, `right`. */
  Application,
  /** Whether `left` lies in `range`. */
  Test,
  /** The low 32 bits of `left`. */
  Narrowed,
  /** `left` made wider where that changes how it is read; `number` is its width, negative if it is signed. */
  Extended,
}

/** A member of a struct or union. It is plain data, and the same in every unit. */
export interface Field {
  /** The tag, if there is one. */
  readonly record: string;
  readonly name: string;
  readonly offset: number;
  /** It is a struct that fills the whole record. */
  readonly fills: boolean;
  /** See `widthOf`. */
  readonly width: number;
}

/** In bits, for an integer; 0 for all else. */
export function widthOf(type: Type): number {
  if (!isInteger(type)) return 0;
  return valueType(type).kind === TypeKind.Bool ? 1 : type.plain.bits;
}

/** What a term has among its parts, as a set of bits. */
export const enum Part {
  None = 0,
  Memory = 1 << 0,
  Call = 1 << 1,
  Unknown = 1 << 2,
  Local = 1 << 3,
  Parameter = 1 << 4,
  /** Computing the term again could give another value. */
  Changeable = Memory | Call,
  /** The term is no plain path from a parameter or a global. */
  Vague = Call | Unknown | Local,
  /** The term means nothing to a caller. */
  Private = Unknown | Local,
}

export class Term {
  /** A term with one operand has it in both, and one with none has itself. */
  readonly left: Term;
  readonly right: Term;
  /** A constant's value, a parameter's index, a member's offset, or an `Operator`. */
  number = 0;
  name = "";
  member: Field | undefined = undefined;
  /** For an address. Absent for a temporary, and for a variable that only another unit declares. */
  variable: Variable | undefined = undefined;
  /** For a global that this unit may not declare: what other units know it by. */
  foreignKey = "";
  /** It has 32 bits at most. */
  isNarrow = false;
  /** For a member that fills its whole struct: the name of that struct. */
  wrapper: string | undefined = undefined;
  range: Range = ANY;
  parts: Part;
  depth: number;
  /** The order of the last block in which one of its unknowns arises; -1 if it has none. */
  birth: number;
  /** The code asks whether it equals another pointer, so it may. */
  isCompared = false;
  loaded: Term | undefined = undefined;
  derived: Map<Field | number | string, Term> | undefined = undefined;

  constructor(
    readonly id: number,
    readonly kind: TermKind,
    parts: Part,
    left?: Term,
    right = left,
  ) {
    this.left = left ?? this;
    this.right = right ?? this;
    const isLeaf = left === undefined || right === undefined;
    this.parts = isLeaf ? parts : parts | left.parts | right.parts;
    this.depth = isLeaf ? 0 : Math.max(left.depth, right.depth) + 1;
    this.birth = isLeaf ? -1 : Math.max(left.birth, right.birth);
  }

  /** Notes what its type says of the value. */
  limitTo(width: number): this {
    this.isNarrow = width > 0 && width <= 32;
    if (this.isNarrow && width < 32 && this.range === ANY) this.range = width === 1 ? BOOLEAN : [0, 2 ** width - 1];
    return this;
  }
}

/** The variable or pointer that an address is reached from without a load. */
export function baseOf(address: Term): Term {
  let base = address;
  while (base.kind === TermKind.Member || isOperation(base, Operator.Add)) base = base.left;
  return base;
}

export function isOperation(term: Term, operator: Operator): boolean {
  return term.kind === TermKind.Operation && term.number === operator;
}

export function mentions(term: Term, part: Term): boolean {
  if (term === part) return true;
  if (term.depth <= part.depth) return false;
  return mentions(term.left, part) || (term.right !== term.left && mentions(term.right, part));
}

const OPERATOR_COUNT = 32;
const APPLICATION = OPERATOR_COUNT - 1;
/** A deeper term becomes an unknown, which bounds every walk over one. */
export const MOST_DEPTH = 20;

function foldConstants(operator: Operator, left: number, right: number): number | undefined {
  if (left !== (left | 0) || right !== (right | 0)) return undefined;
  switch (operator) {
    case Operator.Add:
      return left + right;
    case Operator.Subtract:
      return left - right;
    case Operator.Multiply:
      return Number.isSafeInteger(left * right) ? left * right : undefined;
    case Operator.Remainder:
      return left >= 0 && right > 0 ? left % right : undefined;
    case Operator.And:
      return left & right;
    case Operator.Or:
      return left | right;
    case Operator.Xor:
      return left ^ right;
    default:
      return undefined;
  }
}

/** Makes the terms of one unit. */
export class Terms {
  /** The birth of the unknowns made from now on. */
  now = 0;
  private count = 0;
  private readonly leaves = new Map<Variable | number | string, Term>();
  private readonly fields = new Map<Member | string, Field>();
  private readonly replacements = new Map<Term, Term>();
  readonly zero = this.constant(0);
  readonly one = this.constant(1);
  /** Where a function's result is kept. */
  readonly result = this.temporary();

  constant(value: number): Term {
    let term = this.leaves.get(value);
    if (term === undefined) {
      term = new Term(this.count++, TermKind.Constant, Part.None);
      term.number = value;
      term.range = [value, value];
      this.leaves.set(value, term);
    }
    return term;
  }

  /** Capitals make no difference. */
  named(name: string): Term {
    return this.leaf(name.toLowerCase(), TermKind.Name, Part.None, name);
  }

  addressOf(variable: Variable): Term {
    const { modifiers, name } = variable;
    let term: Term;
    if (modifiers & Modifier.Static) term = this.leaf(variable, TermKind.Global, Part.None, name);
    else if (modifiers & Modifier.TopLevel) term = this.global(name, name);
    else term = this.leaf(variable, TermKind.Local, Part.Local, name);
    term.variable = variable;
    return term;
  }

  /** The address of a variable that other units know by `key`. */
  global(key: string, name: string): Term {
    const term = this.leaf(`&${key}`, TermKind.Global, Part.None, name);
    term.foreignKey = key;
    return term;
  }

  temporary(): Term {
    return new Term(this.count++, TermKind.Local, Part.Local);
  }

  parameter(index: number, name: string, type?: Type): Term {
    const term = new Term(this.count++, TermKind.Parameter, Part.Parameter);
    term.number = index;
    term.limitTo(type === undefined ? 0 : widthOf(type));
    term.name = name;
    return term;
  }

  unknown(name = "", range = ANY): Term {
    const term = new Term(this.count++, TermKind.Unknown, Part.Unknown);
    term.name = name;
    term.range = range;
    term.birth = this.now;
    return term;
  }

  /** Stands for whatever other code has put at an address. */
  replaced(address: Term): Term {
    let term = this.replacements.get(address);
    if (term === undefined) {
      term = new Term(this.count++, TermKind.Unknown, Part.Unknown | Part.Memory);
      term.birth = address.birth;
      this.replacements.set(address, term);
    }
    return term;
  }

  load(address: Term): Term {
    if (address.depth >= MOST_DEPTH) return this.unknown();
    if (address.loaded === undefined) {
      const { member, variable } = address;
      address.loaded = new Term(this.count++, TermKind.Load, Part.Memory, address);
      address.loaded.limitTo(member?.width ?? (variable === undefined ? 0 : widthOf(variable.type)));
    }
    return address.loaded;
  }

  member(base: Term, member: Member, offset: number, record: Type | undefined): Term {
    let field = this.fields.get(member);
    if (field === undefined || field.offset !== offset) {
      const { name, type } = member;
      const fills = record !== undefined && isRecord(type) && bitSize(record) === bitSize(type);
      field = this.field({ record: record?.plain.name ?? "", name, offset, fills, width: widthOf(type) });
      this.fields.set(member, field);
    }
    return this.memberOf(base, field);
  }

  /** The one object for equal fields. */
  field(field: Field): Field {
    const key = `${field.record}.${field.name}@${field.offset}`;
    if (!this.fields.has(key)) this.fields.set(key, field);
    return this.fields.get(key) as Field;
  }

  memberOf(base: Term, member: Field): Term {
    const { offset } = member;
    // The member of what `container_of` gave is the pointer that it was given.
    if (isOperation(base, Operator.Add) && base.right === this.constant(-offset)) {
      if (base.left.kind !== TermKind.Parameter) return base.left;
    }
    if (base.depth >= MOST_DEPTH) return this.unknown();
    let term = base.derived?.get(member);
    if (term === undefined) {
      term = this.derive(member, TermKind.Member, Part.None, base, base);
      term.number = offset;
      term.name = member.name;
      term.member = member;
      term.wrapper = member.fills ? member.record : undefined;
    }
    return term;
  }

  operation(operator: Operator, left: Term, right: Term): Term {
    if (right.kind === TermKind.Constant) {
      const value = left.kind === TermKind.Constant ? foldConstants(operator, left.number, right.number) : undefined;
      if (value !== undefined) return this.constant(value);
      if (operator === Operator.Subtract) return this.operation(Operator.Add, left, this.constant(-right.number));
      if (operator === Operator.Add && right.number === 0) return left;
      const masked = operator === Operator.And ? this.masked(left, right) : undefined;
      if (masked !== undefined) return masked;
      if (operator === Operator.Add && left.kind === TermKind.Member && left.number === -right.number) return left.left;
    }
    if (operator === Operator.Equal && left.id > right.id) return this.operation(operator, right, left);
    const term = this.pair(TermKind.Operation, operator, Part.None, left, right);
    if (operator >= Operator.Equal) term.range = BOOLEAN;
    return term;
  }

  /** Sees through the setting and clearing of flags. */
  private masked(value: Term, mask: Term): Term | undefined {
    if (value.kind !== TermKind.Operation || value.right.kind !== TermKind.Constant) return undefined;
    const common = foldConstants(Operator.And, value.right.number, mask.number);
    if (common !== 0 && common !== mask.number) return undefined;
    if (value.number === Operator.Or) return common === 0 ? this.operation(Operator.And, value.left, mask) : mask;
    if (value.number === Operator.And) return common === 0 ? this.zero : this.operation(Operator.And, value.left, mask);
    return undefined;
  }

  application(callee: Term, argument: Term): Term {
    return this.pair(TermKind.Application, APPLICATION, Part.Call, callee, argument);
  }

  /** 1 where `value` lies in `range`, else 0. */
  test(value: Term, range: Range): Term {
    if (value.kind === TermKind.Extended) return this.test(value.left, unextended(range, value.number));
    // A test of a test, as in `!!x`, is one test.
    if (value.kind === TermKind.Test && range === NONZERO) return value;
    if (value.kind === TermKind.Test && range === ZERO) return this.test(value.left, complement(value.range));
    if (value.depth >= MOST_DEPTH) return this.unknown("", BOOLEAN);
    const key = range.join();
    const term = value.derived?.get(key) ?? this.derive(key, TermKind.Test, Part.None, value, value);
    term.range = range;
    return term;
  }

  narrowed(value: Term): Term {
    if (value.kind === TermKind.Constant) return this.constant(Number(BigInt.asIntN(32, BigInt(value.number))));
    if (value.kind === TermKind.Extended && value.number === 32) return value.left;
    if (value.isNarrow || value.kind === TermKind.Test || value.range === BOOLEAN) return value;
    return this.conversion(TermKind.Narrowed, value, -32);
  }

  extended(value: Term, width: number): Term {
    if (value.kind === TermKind.Constant) return this.constant(converted(value.range, width)[0]);
    if (value.kind === TermKind.Test || value.range === BOOLEAN) return value;
    return this.conversion(TermKind.Extended, value, width);
  }

  private conversion(kind: TermKind, value: Term, width: number): Term {
    if (value.depth >= MOST_DEPTH) return this.unknown();
    const key = `as ${width}`;
    const term = value.derived?.get(key) ?? this.derive(key, kind, Part.None, value, value);
    term.number = width;
    term.isNarrow = width < 0;
    return term;
  }

  /** The same term with other operands. */
  rebuild(term: Term, left: Term, right: Term): Term {
    if (left === term.left && right === term.right) return term;
    switch (term.kind) {
      case TermKind.Member:
        return this.memberOf(left, term.member as Field);
      case TermKind.Load:
        return this.load(left);
      case TermKind.Operation:
        return this.operation(term.number, left, right);
      case TermKind.Application:
        return this.application(left, right);
      case TermKind.Narrowed:
        return this.narrowed(left);
      case TermKind.Extended:
        return this.extended(left, term.number);
      default:
        return this.test(left, term.range);
    }
  }

  private leaf(key: Variable | string, kind: TermKind, parts: Part, name: string): Term {
    let term = this.leaves.get(key);
    if (term === undefined) {
      term = new Term(this.count++, kind, parts);
      term.name = name;
      this.leaves.set(key, term);
    }
    return term;
  }

  private pair(kind: TermKind, operator: number, parts: Part, left: Term, right: Term): Term {
    if (left.depth >= MOST_DEPTH || right.depth >= MOST_DEPTH) return this.unknown();
    const key = right.id * OPERATOR_COUNT + operator;
    const term = left.derived?.get(key) ?? this.derive(key, kind, parts, left, right);
    term.number = operator;
    return term;
  }

  private derive(key: Field | number | string, kind: TermKind, parts: Part, left: Term, right: Term): Term {
    const term = new Term(this.count++, kind, parts, left, right);
    left.derived ??= new Map();
    left.derived.set(key, term);
    return term;
  }
}
