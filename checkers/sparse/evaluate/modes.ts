/** The attributes that turn a type into another: `mode`, and those that make vectors. */
import { declarationDiagnostics as say } from "../diagnostics/declarations.ts";
import { type MachineMode, machineMode } from "../language/modes.ts";
import type * as syntax from "../parse/syntax.ts";
import { showType } from "../types/print.ts";
import { byteSize, realPartOf, type Type, TypeKind, valueType, viewOf } from "../types/type.ts";
import { constantNumber } from "./constants.ts";
import type { Unit } from "./unit.ts";

const MOST_LANES = 2 ** 30;

export function withMode(unit: Unit, type: Type, rare: syntax.RareAttributes): Type {
  const { types, options } = unit;
  const { scalar, isComplex, lanes } = machineMode(rare.mode) as MachineMode;
  const old = realPartOf(type);
  const isFloat = typeof scalar === "string" && scalar !== "long" && scalar !== "pointer";
  const fits =
    old.kind === (isFloat ? TypeKind.Float : TypeKind.Integer) && isComplex === (type.kind === TypeKind.Complex);
  if (!fits) {
    if (type.kind !== TypeKind.Bad)
      unit.report(say.badAttribute, rare.position, `don't know how to apply mode to ${showType(type.plain)}`);
    return type;
  }
  const real = isFloat
    ? types.named(scalar)
    : types.integerOfWidth(
        typeof scalar === "number" ? scalar : options.target[scalar as "long" | "pointer"].bits,
        old.signed,
      );
  return isComplex ? types.complexOf(real) : lanes > 0 ? types.vectorOf(real, lanes, false) : real;
}

function withLanes(unit: Unit, type: Type, { attribute, size, position }: syntax.VectorAttribute): Type {
  const lane = valueType(type);
  const amount = constantNumber(unit, size, false);
  if (amount === undefined || lane.kind === TypeKind.Bad) return unit.types.bad;
  const isExtended = attribute === "ext_vector_type";
  const lanes = attribute === "vector_size" ? amount / byteSize(lane) : amount;
  const isValidCount = lanes >= 1 && lanes <= MOST_LANES && (isExtended || Number.isInteger(Math.log2(lanes)));
  const isValidLane = [TypeKind.Integer, TypeKind.Float, TypeKind.Restricted].includes(lane.kind);
  if (isValidCount && (isValidLane || (isExtended && lane.kind === TypeKind.Bool)))
    return unit.types.vectorOf(lane, lanes, isExtended);
  unit.report(say.badAttribute, position, `cannot apply ${attribute}(${amount}) to ${showType(type.plain)}`);
  return unit.types.bad;
}

/** `base` is what the specifiers name: a vector attribute applies to that even where a pointer or array is declared. */
export function reshaped(unit: Unit, base: Type, { specifiers, rare, derivation }: syntax.Declarator): Type {
  let type = base;
  const moded = derivation === undefined ? [specifiers.rare, rare].findLast((some) => some?.mode) : undefined;
  if (moded !== undefined) type = withMode(unit, type, moded);
  const vector = rare?.vector ?? specifiers.rare?.vector;
  if (vector !== undefined) type = withLanes(unit, type, vector);
  return type === base ? base : viewOf(type, base.modifiers, base.space);
}
