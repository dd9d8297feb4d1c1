/**
 * The length of an array is computed once, where its type is written:
 *
 *     int a[n++]; n = 0; return sizeof a;
 *
 * Code that is compiled therefore gets a nameless variable for each length. Checked code computes it at each use.
 */
import { type Expression, ExpressionKind, type Variable } from "../types/tree.ts";
import { completed, Modifier, Trait, type Type, TypeKind, targetOf } from "../types/type.ts";
import { implicitCast } from "./conversions.ts";
import { newVariable } from "./names.ts";
import { placeOf } from "./places.ts";
import type { Unit } from "./unit.ts";

/** The type and those that it is derived from. */
function* layersOf(type: Type): Generator<Type> {
  let layer = type;
  for (; layer.kind >= TypeKind.Pointer && layer.kind <= TypeKind.Function; layer = targetOf(layer)) yield layer;
}

export function isVariablyModified(type: Type): boolean {
  return [...layersOf(type)].some((layer) => layer.kind === TypeKind.Array && hasVariableSize(layer));
}

export function hasVariableSize(type: Type): boolean {
  return type.kind === TypeKind.Array && (completed(type).traits & Trait.VariableLength) !== 0;
}

/** Gives the variables that must be initialised before the type is used. */
export function captureLengths(unit: Unit, type: Type): Variable[] {
  const variables: Variable[] = [];
  for (const layer of unit.compiles ? layersOf(type) : []) {
    const length = hasVariableSize(layer) ? unit.variableLengths.get(layer.plain) : undefined;
    if (length === undefined || isCaptured(length)) continue;
    const variable = newVariable("", length.position, unit.types.size, Modifier.None);
    variable.initializer = implicitCast(length, variable.type);
    unit.variableLengths.set(layer.plain, placeOf(unit, variable, variable.type, length.position));
    variables.push(variable);
  }
  return variables;
}

function isCaptured(length: Expression): boolean {
  const address = length.kind === ExpressionKind.Dereference ? length.address : undefined;
  return address?.kind === ExpressionKind.Address && address.variable.name === "";
}

/** For an expression in which a type is written. */
export function withCapturedLengths(unit: Unit, right: Expression): Expression {
  const { position, type } = right;
  if (!unit.compiles || type.kind !== TypeKind.Pointer) return right;
  return captureLengths(unit, type).reduce((rest: Expression, variable): Expression => {
    const pointer = unit.types.pointerTo(variable.type);
    const left: Expression = { kind: ExpressionKind.CompoundLiteral, position, type: pointer, variable };
    return { kind: ExpressionKind.Comma, position, type, left, right: rest };
  }, right);
}
