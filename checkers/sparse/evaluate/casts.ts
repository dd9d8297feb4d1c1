/** Casts and compound literals. */

import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import type { Position } from "../lex/position.ts";
import type * as syntax from "../parse/syntax.ts";
import { NO_NAME, Syntax } from "../parse/syntax.ts";
import { typeDifference } from "../types/difference.ts";
import { showType } from "../types/print.ts";
import { CastKind, type Dereference, type Expression, ExpressionKind, type Variable } from "../types/tree.ts";
import {
  completed,
  isRecord,
  isRestricted,
  Modifier,
  type Type,
  TypeKind,
  targetOf,
  unqualified,
  valueType,
} from "../types/type.ts";
import { isZeroConstant } from "./constants.ts";
import { Nullness, nullnessOf, suitsRestricted, unrestricted } from "./conversions.ts";
import { declaredType, labelled } from "./declared-types.ts";
import { evaluateValue } from "./expressions.ts";
import { initialize } from "./initializers.ts";
import { newVariable } from "./names.ts";
import { blameProbe } from "./probes.ts";
import { inspectTarget } from "./records.ts";
import { withTypeOfUse } from "./target-builtins.ts";
import type { Unit } from "./unit.ts";
import { isVector, vectorCast } from "./vectors.ts";

export function evaluateCast(unit: Unit, { type: written, operand: source, position }: syntax.Cast): Expression {
  const type = unqualified(declaredType(unit, written));
  const operand = evaluateValue(unit, source);
  if (type.kind === TypeKind.Bad) return unit.invalid(position);
  const isForced = ((written.specifiers.modifiers | written.modifiers) & Modifier.Force) !== 0;
  const cast: Expression = {
    kind: ExpressionKind.Cast,
    position,
    type,
    how: isForced ? CastKind.Forced : CastKind.Explicit,
    operand,
  };
  if (type.kind === TypeKind.Void) return cast;
  if (operand.type.kind === TypeKind.Bad) {
    const isExplained = source.kind === Syntax.Missing || unit.wasJustReported(operand);
    return isExplained ? unit.invalid(position) : unit.fail(say.badOperand, position, "cast from unknown type");
  }
  if (type.kind === TypeKind.Union && type.plain !== operand.type.plain) {
    const union = castToUnion(unit, type, operand, position);
    if (union !== undefined) return union;
  }
  if (operand.type.plain === unit.types.undecided) return { ...cast, operand: withTypeOfUse(unit, operand, type) };
  if (isVector(type) || isVector(operand.type)) return vectorCast(unit, type, operand, position);
  inspectTarget(unit, type);
  inspectTarget(unit, operand.type);
  if (isForced) return cast;
  if (isRecord(type) || type.kind === TypeKind.Array || type.kind === TypeKind.Function)
    unit.report(say.nonScalarCast, position, "to");
  if (isRecord(operand.type)) unit.report(say.nonScalarCast, position, "from");
  const reported = unit.diagnostics.items.length;
  checkRestricted(unit, type, operand, position);
  blameProbe(unit, cast, reported);
  checkSpaces(unit, type, operand, position);
  const target = type.kind === TypeKind.Pointer ? targetOf(type) : undefined;
  const isToVoidPointer =
    target?.kind === TypeKind.Void && target.space === "" && !(target.modifiers & Modifier.Inherited);
  if (isToVoidPointer && isZeroConstant(unit, operand)) {
    return { kind: ExpressionKind.Integer, position, type: unit.types.nullPointer, value: 0n };
  }
  return cast;
}

function checkRestricted(unit: Unit, type: Type, operand: Expression, position: Position): void {
  const target = valueType(type);
  let source = valueType(operand.type);
  if (source.kind === TypeKind.Fouled) {
    if (target.kind === TypeKind.Bool) unrestricted(unit, { ...operand, position });
    source = targetOf(source);
  }
  if (target === source) return;
  if (isRestricted(target) && !suitsRestricted(operand))
    unit.report(say.restrictedCast, position, "to", showType(target));
  if (isRestricted(source) && target.kind !== TypeKind.Bool)
    unit.report(say.restrictedCast, position, "from", showType(source));
  if (target.kind !== TypeKind.Pointer || source.kind !== TypeKind.Pointer) return;
  const [to, from] = [valueType(targetOf(target)), valueType(targetOf(source))];
  if (to === from || to.kind === TypeKind.Void || from.kind === TypeKind.Void) return;
  if (isRestricted(to)) unit.report(say.restrictedPointerCast, position, "to", showType(type));
  else if (isRestricted(from)) unit.report(say.restrictedPointerCast, position, "from", showType(operand.type));
}

/** The space of a pointer's target, or undefined for an `unsigned long`, which may hold an address in any. */
function spaceOf(unit: Unit, type: Type): string | undefined {
  if (type.kind === TypeKind.Pointer) return targetOf(type).space;
  return valueType(type) === unit.types.named("unsigned long") ? undefined : "";
}

function checkSpaces(unit: Unit, type: Type, operand: Expression, position: Position): void {
  const from = spaceOf(unit, operand.type);
  const to = spaceOf(unit, type) ?? (unit.options.warnings.has("cast-from-as") ? "" : undefined);
  if (from && to === undefined) unit.diagnostics.withhold(say.castRemovesSpace);
  if (from === undefined || to === undefined || from === to) return;
  if (to === "") unit.report(say.castRemovesSpace, position, from);
  else if (from !== "") unit.report(say.castChangesSpace, position, from, to);
  else if (nullnessOf(unit, operand) === Nullness.NotNull) unit.report(say.castAddsSpace, position, to);
}

/** GNU C lets a value be cast to a union that has a member of its type. */
function castToUnion(unit: Unit, type: Type, value: Expression, position: Position): Expression | undefined {
  const ignored = Modifier.AccessQualifiers;
  const member = completed(type).members?.find(
    (other) => typeDifference(other.type, value.type, ignored, ignored) === undefined,
  );
  if (member === undefined) return undefined;
  unit.report(say.unionCast, position);
  const variable = namelessObject(unit, type, position);
  variable.initializer = {
    kind: ExpressionKind.Aggregate,
    position,
    type,
    entries: [{ offset: 0, type: member.type, value, count: 1 }],
  };
  return literalOf(unit, variable);
}

function namelessObject(unit: Unit, type: Type, position: Position): Variable {
  const storage = unit.function === undefined ? Modifier.Static | Modifier.TopLevel : Modifier.None;
  return newVariable("", position, labelled(unit, type, NO_NAME, Modifier.None), storage);
}

/** An object that holds a value which has no address of its own. */
export function temporary(unit: Unit, value: Expression): Dereference {
  const variable = namelessObject(unit, value.type.plain, value.position);
  variable.initializer = value;
  variable.modifiers |= Modifier.Addressable;
  return literalOf(unit, variable);
}

function literalOf(unit: Unit, variable: Variable): Dereference {
  const { position, type } = variable;
  const address: Expression = {
    kind: ExpressionKind.CompoundLiteral,
    position,
    type: unit.types.pointerTo(type),
    variable,
  };
  return { kind: ExpressionKind.Dereference, position, type, address };
}

export function evaluateCompoundLiteral(
  unit: Unit,
  { type, initializer, position }: syntax.CompoundLiteral,
): Expression {
  const variable = namelessObject(unit, declaredType(unit, type), position);
  if (variable.type.kind === TypeKind.Bad) return unit.invalid(position);
  variable.modifiers |= type.specifiers.modifiers & (Modifier.Static | Modifier.ThreadLocal);
  initialize(unit, variable, variable.type, initializer);
  return literalOf(unit, variable);
}
