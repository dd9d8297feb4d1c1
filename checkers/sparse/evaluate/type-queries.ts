/** Expressions that ask about types: `sizeof`, `_Alignof`, `offsetof`, `_Generic` and comparisons of types. */
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { comparison, integer, truth } from "../fold/constants.ts";
import type { Position } from "../lex/position.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import { typeDifference } from "../types/difference.ts";
import { findMember } from "../types/layout.ts";
import { showType } from "../types/print.ts";
import { type Expression, ExpressionKind, Operator } from "../types/tree.ts";
import {
  alignmentOf,
  bitSize,
  byteSize,
  completed,
  isInteger,
  isRecord,
  Modifier,
  preferredAlignmentOf,
  restyled,
  Trait,
  type Type,
  TypeKind,
  targetOf,
  valueType,
} from "../types/type.ts";
import { convert, unrestricted } from "./conversions.ts";
import { declaredType, evaluateUncomputed } from "./declared-types.ts";
import { evaluateExpression, evaluateValue } from "./expressions.ts";
import type { Unit } from "./unit.ts";

function sizeOperation(unit: Unit, operator: Operator, left: Expression, right: Expression): Expression {
  const { position } = left;
  return { kind: ExpressionKind.Binary, position, type: unit.types.size, operator, left, right };
}

/** In bytes; computed at run time for a variable-length array, and undefined for an incomplete type. */
export function sizeExpression(unit: Unit, type: Type, position: Position): Expression | undefined {
  const { size } = unit.types;
  const bytes = byteSize(type);
  if (bytes >= 0) return integer(position, size, BigInt(bytes));
  if (!(type.plain.traits & Trait.VariableLength)) return undefined;
  const length = unit.variableLengths.get(type.plain) ?? integer(position, size, BigInt(type.plain.length));
  const element = sizeExpression(unit, targetOf(type), position);
  return element && { ...sizeOperation(unit, Operator.Multiply, convert(unit, length, size), element), position };
}

export function evaluateMeasure(unit: Unit, { what, operand, position }: syntax.Measure): Expression {
  const value = operand.kind === Syntax.Declarator ? undefined : evaluateUncomputed(unit, operand);
  if (operand.kind === Syntax.Declarator && operand.derivation?.kind === Syntax.Array)
    unit.measuredArrays.add(operand.derivation);
  let type = value?.type ?? declaredType(unit, operand as syntax.Declarator);
  if (type.kind === TypeKind.Bad) return unit.invalid(position);
  if (type.kind === TypeKind.Bitfield) return unit.fail(say.badOperand, position, "trying to examine bitfield type");
  if (what === "alignment" || what === "preferredAlignment") {
    const address =
      operand.kind === Syntax.Member && value?.kind === ExpressionKind.Dereference ? value.address : undefined;
    const ofType = what === "alignment" && value === undefined ? alignmentOf(type) : preferredAlignmentOf(type);
    return integer(
      position,
      unit.types.size,
      BigInt(address?.kind === ExpressionKind.MemberAddress ? address.member.alignment : ofType),
    );
  }
  if (what === "count") return elementCount(unit, type, position);
  if (what === "maximum" || what === "minimum") {
    if (!isInteger(type)) return unit.fail(say.badOperand, position, "expected integer type");
    const { signed, bits } = valueType(type);
    const least = signed ? -(1n << BigInt(bits - 1)) : 0n;
    return integer(position, type.plain, what === "minimum" ? least : least - 1n);
  }
  if (what === "targetSize") {
    if (type.kind !== TypeKind.Pointer && type.kind !== TypeKind.Array)
      return unit.fail(say.badOperand, position, "expected pointer expression");
    type = targetOf(type);
    return sizeExpression(unit, type, position) ?? integer(position, unit.types.size, 0n);
  }
  if (type.kind === TypeKind.Void) unit.report(say.sizeOfVoid, position);
  if (type.kind === TypeKind.Bool) unit.report(say.sizeOfBool, position);
  if (type.kind === TypeKind.Function) unit.report(say.sizeOfFunction, position);
  if (completed(type).traits & Trait.Flexible) unit.report(say.sizeOfFlexible, position);
  const right = sizeExpression(unit, type, position);
  if (right === undefined) return unit.fail(say.badOperand, position, "cannot size expression");
  // An operand whose size is not a constant is computed after all.
  const isComputed =
    unit.compiles && right.kind !== ExpressionKind.Integer && value?.kind === ExpressionKind.Dereference;
  return isComputed ? { kind: ExpressionKind.Comma, position, type: right.type, left: value.address, right } : right;
}

function elementCount(unit: Unit, type: Type, position: Position): Expression {
  if (type.kind !== TypeKind.Array) return unit.fail(say.badOperand, position, "expected array");
  const array = completed(type);
  if (array.length >= 0) return integer(position, unit.types.size, BigInt(array.length));
  const length = unit.variableLengths.get(array);
  return length
    ? convert(unit, length, unit.types.size)
    : unit.fail(say.badOperand, position, "cannot size expression");
}

export function evaluateOffsetOf(unit: Unit, expression: syntax.OffsetOf): Expression {
  const { size } = unit.types;
  let type = declaredType(unit, expression.type);
  let offset = 0;
  const terms: Expression[] = [];
  for (const { name, first, position } of expression.path) {
    if (first === undefined) {
      if (type.kind === TypeKind.Bad) return unit.invalid(position);
      if (!isRecord(type)) return unit.fail(say.badMember, position, "expected structure or union");
      const found = findMember(completed(type), unit.text(name));
      if (found === undefined) return unit.fail(say.badMember, position, "unknown member");
      offset += found.offset;
      type = found.member.type;
      continue;
    }
    if (type.kind !== TypeKind.Array) return unit.fail(say.badOperand, position, "expected array");
    const index = evaluateValue(unit, first);
    if (index.type.kind === TypeKind.Bad) return index;
    if (!isInteger(index.type)) return unit.fail(say.badOperand, position, "non-integer index");
    unrestricted(unit, index);
    type = targetOf(type);
    terms.push(
      sizeOperation(
        unit,
        Operator.Multiply,
        convert(unit, index, size),
        integer(position, size, BigInt(byteSize(type))),
      ),
    );
  }
  return terms.reduce(
    (sum, term) => sizeOperation(unit, Operator.Add, sum, term),
    integer(terms.length === 0 ? expression.position : expression.path[0].position, size, BigInt(offset)),
  );
}

/** Compatible as C defines it, but for the `ignored` modifiers at the top. */
function areCompatible(left: Type, right: Type, ignored: Modifier): boolean {
  if (left.kind === TypeKind.Enum && right.kind === TypeKind.Enum && left.plain !== right.plain) return false;
  return typeDifference(left, right, ignored, ignored, true) === undefined;
}

export function evaluateTypesCompatible(unit: Unit, { left, right, position }: syntax.TypesCompatible): Expression {
  const first = declaredType(unit, left);
  const second = declaredType(unit, right);
  if (first.kind === TypeKind.Bad || second.kind === TypeKind.Bad) return unit.invalid(position);
  return truth(position, unit.types.int, areCompatible(first, second, Modifier.AccessQualifiers));
}

/** `[type] == [type]`; the orderings compare sizes. */
export function compareTypes(
  unit: Unit,
  operator: Operator,
  left: syntax.Declarator,
  right: syntax.Declarator,
  position: Position,
): Expression {
  const first = declaredType(unit, left);
  const second = declaredType(unit, right);
  if (operator !== Operator.Equal && operator !== Operator.NotEqual) {
    return truth(position, unit.types.int, comparison(operator, bitSize(first), bitSize(second)));
  }
  return truth(
    position,
    unit.types.int,
    areCompatible(first, second, Modifier.AccessQualifiers) === (operator === Operator.Equal),
  );
}

export function evaluateGeneric(unit: Unit, { control, associations, position }: syntax.Generic): Expression {
  const written = control.kind === Syntax.Declarator ? declaredType(unit, control) : evaluateValue(unit, control).type;
  if (written.kind === TypeKind.Bad) return unit.invalid(position);
  const type = written.kind === TypeKind.Bitfield ? valueType(written) : written;
  const matches = associations.filter(
    (association) => association.type !== undefined && isSelected(unit, type, association.type),
  );
  const chosen = matches[0] ?? associations.find((association) => association.type === undefined);
  if (chosen !== undefined) return evaluateExpression(unit, chosen.value);
  return unit.fail(say.badGeneric, position, `no generic selection for '${showType(written)}'`);
}

function isSelected(unit: Unit, control: Type, written: syntax.Declarator): boolean {
  const type = declaredType(unit, written);
  let fault: string | undefined;
  if (type.kind === TypeKind.Function) fault = "function type";
  else if (type.kind === TypeKind.Array && completed(type).traits & Trait.VariableLength)
    fault = "variable length array type";
  else if (type.kind === TypeKind.Void || (type.kind !== TypeKind.Bad && bitSize(type) < 0)) fault = "incomplete type";
  if (fault !== undefined) unit.report(say.badGeneric, written.specifiers.position, `${fault} in generic selection`);
  return (
    fault === undefined &&
    areCompatible(
      restyled(control.plain, Modifier.None, type.space && control.space),
      type,
      Modifier.NoCast | Modifier.NoDeref | Modifier.Safe,
    )
  );
}
