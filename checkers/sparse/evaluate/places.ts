/** Places, which C calls lvalues: names, members, `*` and `&`. */
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { integer, truth } from "../fold/constants.ts";
import type { Position } from "../lex/position.ts";
import type * as syntax from "../parse/syntax.ts";
import { findMember } from "../types/layout.ts";
import { showType } from "../types/print.ts";
import {
  CastKind,
  type Dereference,
  type Expression,
  ExpressionKind,
  Operator,
  type StringLiteral,
  type Variable,
} from "../types/tree.ts";
import {
  completed,
  elementOf,
  type FoundMember,
  isRecord,
  Modifier,
  restyled,
  type Type,
  TypeKind,
  targetOf,
  unqualified,
} from "../types/type.ts";
import { arrayOf } from "./arrays.ts";
import { isBuiltin } from "./builtin-signatures.ts";
import { evaluateExpression, evaluateValue } from "./expressions.ts";
import { lookUp, newVariable } from "./names.ts";
import { swizzle } from "./shuffles.ts";
import type { Unit } from "./unit.ts";
import { isExtendedVector } from "./vectors.ts";

const FUNCTION_NAMES = new Set(["__func__", "__FUNCTION__", "__PRETTY_FUNCTION__"]);

export function evaluateName(unit: Unit, { name, local, position }: syntax.Name): Expression {
  const entity = lookUp(unit, name, local);
  if (entity === undefined) return predefinedName(unit, unit.text(name), position);
  const { type, variable, value } = entity;
  if (value !== undefined) return integer(position, type, value);
  if (variable === undefined)
    return type.modifiers & Modifier.UserType
      ? unit.fail(say.undefinedIdentifier, position, unit.text(name))
      : unit.invalid(position);
  if (type !== variable.type) unit.views.set(variable, type);
  return placeOf(unit, variable, type, position);
}

/** Names that mean something only as long as a program does not declare them. */
function predefinedName(unit: Unit, name: string, position: Position): Expression {
  const { types } = unit;
  if (name === "true" || name === "false") return truth(position, types.bool, name === "true");
  if (name === "nullptr") return integer(position, types.nullPointer, 0n);
  if (!FUNCTION_NAMES.has(name)) return unit.fail(say.undefinedIdentifier, position, name);
  return stringObject(unit, stringLiteral(position, unit.function?.name ?? "", types.char));
}

export function placeOf(unit: Unit, variable: Variable, type: Type, position: Position): Expression {
  const address: Expression = { kind: ExpressionKind.Address, position, type: unit.types.pointerTo(type), variable };
  return { kind: ExpressionKind.Dereference, position, type, address };
}

export function stringLiteral(position: Position, value: string, element: Type): StringLiteral {
  return { kind: ExpressionKind.String, position, type: arrayOf(element, value.length + 1), value };
}

export function stringObject(unit: Unit, literal: StringLiteral): Expression {
  const variable = newVariable("", literal.position, literal.type, Modifier.Static | Modifier.Addressable);
  variable.initializer = literal;
  return placeOf(unit, variable, restyled(literal.type, Modifier.Static, ""), literal.position);
}

/** The same address as a pointer of another type. */
export function retyped(address: Expression, type: Type): Expression {
  const { position } = address;
  switch (address.kind) {
    case ExpressionKind.Address:
      return { kind: address.kind, position, type, variable: address.variable };
    case ExpressionKind.MemberAddress:
      return { kind: address.kind, position, type, base: address.base, member: address.member, offset: address.offset };
    case ExpressionKind.Binary:
    case ExpressionKind.CompoundLiteral:
      return { ...address, type };
    default:
      return { kind: ExpressionKind.Cast, position, type, how: CastKind.Implicit, operand: address };
  }
}

/** Records on the variable that an address lies in, if any, that it is written or that its address is taken. */
function markVariable(unit: Unit, address: Expression, modifier: Modifier, isShown = true): void {
  let base = address;
  while (
    base.kind === ExpressionKind.MemberAddress ||
    base.kind === ExpressionKind.Binary ||
    base.kind === ExpressionKind.Cast
  ) {
    base =
      base.kind === ExpressionKind.MemberAddress
        ? base.base
        : base.kind === ExpressionKind.Binary
          ? base.left
          : base.operand;
  }
  if (base.kind !== ExpressionKind.Address || base.variable.name === "") return;
  const { variable } = base;
  variable.modifiers |= modifier;
  if (isShown) (unit.views.get(variable) ?? variable.type).modifiers |= modifier;
  if (variable.modifiers & Modifier.Inline) unit.extraFunctions.add(variable);
}

/** An invalid assignment has been reported, and later diagnostics do not show it as "[assigned]". */
export function markAssigned(unit: Unit, target: Expression, isValid = true): void {
  if (isValid && target.type.modifiers & Modifier.Const) unit.report(say.constAssignment, target.position);
  if (target.kind === ExpressionKind.Dereference) markVariable(unit, target.address, Modifier.Assigned, isValid);
}

/** `pointer` has decayed. */
export function dereference(unit: Unit, pointer: Expression, position: Position): Expression {
  if (pointer.type.kind === TypeKind.Bad) return unit.invalid(position);
  if (pointer.type.kind !== TypeKind.Pointer)
    return unit.fail(say.badOperand, position, "cannot dereference this type");
  return { kind: ExpressionKind.Dereference, position, type: targetOf(pointer.type), address: pointer };
}

export function addressOf(unit: Unit, object: Expression, position: Position): Expression {
  if (object.type.kind === TypeKind.Bad) return unit.invalid(position);
  if (object.kind !== ExpressionKind.Dereference) return unit.fail(say.badOperand, position, "not addressable");
  const { address } = object;
  if ((address.kind === ExpressionKind.Address ? address.variable : object.type).modifiers & Modifier.Register)
    unit.report(say.doubtfulOperand, object.position, `taking address of 'register' variable '${object.type.label}'`);
  takeAddress(unit, address, position);
  return address;
}

export function takeAddress(unit: Unit, address: Expression, position: Position): void {
  if (address.kind === ExpressionKind.Address && isBuiltin(address.variable)) {
    unit.report(say.badOperand, position, `taking the address of built-in function '${address.variable.name}'`);
  }
  markVariable(unit, address, Modifier.Addressable);
}

export function evaluateMember(unit: Unit, { base, name, position, throughPointer }: syntax.MemberAccess): Expression {
  const record = throughPointer
    ? dereference(unit, evaluateValue(unit, base), position)
    : evaluateExpression(unit, base);
  return (isExtendedVector(record.type) ? swizzle : selectMember)(unit, record, unit.text(name), position);
}

/** The object of `type` that lies `offset` bytes after `base`, which is already typed as a pointer to it. */
export function objectAt(type: Type, base: Expression, offset: Expression, position: Position): Expression {
  const address: Expression = {
    kind: ExpressionKind.Binary,
    position,
    type: base.type,
    operator: Operator.Add,
    left: base,
    right: offset,
  };
  return { kind: ExpressionKind.Dereference, position, type, address };
}

/** A part of a complex object, or a lane of a vector, at an offset in bytes. */
export function placeWithin(unit: Unit, whole: Dereference, offset: Expression, position: Position): Expression {
  const type = elementOf(whole.type);
  return objectAt(type, retyped(whole.address, unit.types.pointerTo(type)), offset, position);
}

export function selectMember(unit: Unit, record: Expression, name: string, position: Position): Expression {
  const found = requireMember(unit, record.type, name, position);
  if (found === undefined) return unit.invalid(position);
  const { member, offset } = found;
  const type = restyled(
    member.type,
    member.type.modifiers | record.type.modifiers | found.qualifiers,
    record.type.space || member.type.space,
    member.name,
  );
  if (record.kind !== ExpressionKind.Dereference) {
    return {
      kind: ExpressionKind.Slice,
      position,
      type: unqualified(type),
      base: record,
      bitOffset: offset * 8 + type.plain.bitOffset,
    };
  }
  const pointer = unit.types.pointerTo(type);
  const address: Expression = {
    kind: ExpressionKind.MemberAddress,
    position: record.address.position,
    type: pointer,
    base: record.address,
    member,
    offset,
  };
  return { kind: ExpressionKind.Dereference, position, type, address };
}

function requireMember(unit: Unit, type: Type, name: string, position: Position): FoundMember | undefined {
  if (type.kind === TypeKind.Bad) return undefined;
  if (!isRecord(type)) {
    unit.report(say.badMember, position, "expected structure or union");
    return undefined;
  }
  const record = completed(type);
  const found = findMember(record, name);
  if (found === undefined) {
    const shown = showType(record).replace("<noident>", "<unnamed>");
    const text =
      record.members === undefined
        ? `using member '${name}' in incomplete ${shown}`
        : `no member '${name}' in ${shown}`;
    unit.report(say.badMember, position, text);
  }
  return found;
}
