/** Calls that choose among functions by the types of their arguments, on which `<tgmath.h>` is built. */
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import type { Position } from "../lex/position.ts";
import { hasAttribute } from "../parse/attributes.ts";
import { NO_ENTRY } from "../parse/file-scope.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import { typeDifference } from "../types/difference.ts";
import type { Expression, Variable } from "../types/tree.ts";
import {
  isArithmetic,
  isInteger,
  Modifier,
  realPartOf,
  signatureOf,
  type Type,
  TypeKind,
  targetOf,
} from "../types/type.ts";
import { callOf, defaultPromotion } from "./calls.ts";
import { decay } from "./conversions.ts";
import { evaluateValue } from "./expressions.ts";
import { globalEntity } from "./names.ts";
import { placeOf } from "./places.ts";
import type { Entity, Unit } from "./unit.ts";

function areSame(left: Type, right: Type): boolean {
  const ignored = Modifier.Qualifiers;
  return typeDifference(left, right, ignored, ignored, true) === undefined;
}

export function isOverloadable(unit: Unit, entry: number): boolean {
  const declared = entry === NO_ENTRY ? undefined : unit.scope.entry(entry);
  return declared?.kind === Syntax.Declarator && hasAttribute(declared, "overloadable");
}

/** The declarations of a name, from `entry` back, that are functions. */
function candidatesFrom(unit: Unit, entry: number): (Entity & { readonly entry: number })[] {
  const candidates = [];
  for (let index = entry; index !== NO_ENTRY; index = unit.scope.before(index)) {
    const entity = globalEntity(unit, index);
    if (entity?.type.kind === TypeKind.Function && entity.variable) candidates.push({ ...entity, entry: index });
  }
  return candidates;
}

/** The first declaration of the same overload, which stands for it in place of its name. */
export function firstOfOverload(unit: Unit, entry: number, type: Type): number {
  const earlier = candidatesFrom(unit, unit.scope.before(entry));
  return earlier.findLast((other) => areSame(other.type.plain, type.plain))?.entry ?? entry;
}

/** How badly an argument suits a parameter, or the `...` where that is absent. */
function distance(unit: Unit, argument: Type, parameter: Type | undefined): number {
  if (parameter === undefined) return 5;
  if (areSame(argument.plain, parameter.plain)) return 0;
  if (isArithmetic(argument) && isArithmetic(parameter)) {
    if (areSame(defaultPromotion(unit, argument).plain, parameter.plain)) return 1;
    return (argument.kind === TypeKind.Complex) === (parameter.kind === TypeKind.Complex) ? 2 : 3;
  }
  if (parameter.kind !== TypeKind.Pointer) return Infinity;
  if (argument.kind !== TypeKind.Pointer) return isInteger(argument) ? 4 : Infinity;
  if (areSame(targetOf(argument), targetOf(parameter))) return 1;
  return [argument, parameter].some((pointer) => targetOf(pointer).kind === TypeKind.Void) ? 2 : 4;
}

/** Clang's `overloadable`. Undefined for a call of anything else. */
export function evaluateOverloadedCall(
  unit: Unit,
  { callee, arguments: written, position }: syntax.Call,
): Expression | undefined {
  if (callee.kind !== Syntax.Name || callee.local !== undefined) return undefined;
  const entry = unit.scope.find(callee.name, unit.horizon);
  if (!isOverloadable(unit, entry)) return undefined;
  const values = written.map((argument) => evaluateValue(unit, argument));
  if (values.some(({ type }) => type.kind === TypeKind.Bad)) return unit.invalid(position);
  const candidates = candidatesFrom(unit, entry);
  const distances = candidates.map(({ type }) => {
    const { parameters, variadic } = signatureOf(type);
    if (values.length < parameters.length || (values.length > parameters.length && !variadic)) return Infinity;
    return values.reduce((total, value, index) => total + distance(unit, value.type, parameters[index]), 0);
  });
  const least = Math.min(...distances);
  if (least === Infinity)
    return unit.fail(say.badCall, position, `no overload of ${unit.text(callee.name)} takes these arguments`);
  const { variable, type } = candidates[distances.indexOf(least)];
  return callOf(
    unit,
    placeOf(unit, variable as Variable, type, callee.position),
    position,
    values.length,
    (index) => values[index],
  );
}

/** GCC's `__builtin_tgmath(function..., argument...)`. The parameters that differ among the functions decide. */
export function typeGenericCall(unit: Unit, operands: readonly Expression[], position: Position): Expression {
  const isFunction = ({ type }: Expression): boolean => type.kind === TypeKind.Function;
  const parametersOf = ({ type }: Expression): readonly Type[] => signatureOf(type).parameters;
  const count = isFunction(operands[0]) ? parametersOf(operands[0]).length : 0;
  const functions = operands.slice(0, -count);
  const values = operands.slice(-count).map((value) => decay(unit, value));
  if (functions.length < 2 || !functions.every((one) => isFunction(one) && parametersOf(one).length === count))
    return unit.fail(say.badCall, position, "__builtin_tgmath needs functions of one arity, and then their arguments");
  const generic = [...values.keys()].filter((index) =>
    functions.some((other) => !areSame(parametersOf(other)[index], parametersOf(functions[0])[index])),
  );
  const ranks = generic.map((index) => realPartOf(values[index].type)).map((real) => (real.format ? real.rank : 0));
  const isComplex = generic.some((index) => values[index].type.kind === TypeKind.Complex);
  const rank = Math.max(...ranks);
  const typeOf = (one: Expression): Type => parametersOf(one)[generic[0] ?? 0];
  const inDomain = functions.filter((one) => !isComplex || typeOf(one).kind === TypeKind.Complex);
  // The functions that narrow their result exist only for the wider types.
  const chosen =
    inDomain.find((one) => realPartOf(typeOf(one)).rank === rank) ??
    inDomain.find((one) => realPartOf(typeOf(one)).rank > rank);
  if (chosen === undefined)
    return unit.fail(say.badCall, position, "no function of __builtin_tgmath takes these arguments");
  return callOf(unit, chosen, position, count, (index) => values[index]);
}
