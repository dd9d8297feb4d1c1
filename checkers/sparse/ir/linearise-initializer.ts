/** Turns initializers into stores. */
import { type Aggregate, ExpressionKind, type StringLiteral, type Variable } from "../types/tree.ts";
import { byteSize, Modifier, type Type, TypeKind } from "../types/type.ts";
import type { Builder, Place } from "./builder.ts";
import type { ExpressionLineariser } from "./linearise-expression.ts";
import { Opcode } from "./opcode.ts";
import { isAutomatic, isRealOrPointer, width } from "./operations.ts";
import { NONE, type Value } from "./value.ts";

/** A longer `[first ... last] =` becomes one store over the whole range. */
const LONGEST_UNROLLED_RANGE = 64;

/** Whether the entries, in order, leave no bit of the object to be cleared. */
function coversAll({ entries }: Aggregate, bits: number): boolean {
  let covered = 0;
  for (const { offset, type, count, value } of entries) {
    if (offset * 8 !== covered || type.kind === TypeKind.Bitfield || value.kind === ExpressionKind.String) {
      return false;
    }
    covered += width(type) * count;
  }
  return covered === bits;
}

export function placeAt(base: Value, offset: number, type: Type): Place {
  return { base, offset, type, origin: undefined };
}

/** Runs the initializer of an automatic variable, and gives the value of a simple one. */
export function initialise(lineariser: ExpressionLineariser, variable: Variable): Value {
  const { procedure } = lineariser;
  const { initializer, type } = variable;
  if (initializer === undefined || !isAutomatic(variable)) {
    return NONE;
  }
  const base = lineariser.objectOf(variable);
  const whole = placeAt(base, 0, type);
  if (initializer.kind === ExpressionKind.String) {
    lineariser.store(whole, procedure.constant(0n));
    storeString(lineariser, whole, initializer);
    return NONE;
  }
  if (initializer.kind !== ExpressionKind.Aggregate) {
    const value = lineariser.expression(initializer);
    lineariser.store(whole, value);
    return value;
  }
  if (!coversAll(initializer, width(type)) && (!isRealOrPointer(type) || initializer.entries.length === 0)) {
    lineariser.store(whole, lineariser.number(0, type));
  }
  for (const entry of initializer.entries) {
    const place = placeAt(base, entry.offset, entry.type);
    if (entry.value.kind === ExpressionKind.String) {
      storeString(lineariser, place, entry.value);
    } else {
      storeRepeated(lineariser, place, lineariser.expression(entry.value), entry.count);
    }
  }
  return NONE;
}

function storeRepeated(builder: Builder, { base, offset, type }: Place, value: Value, count: number): void {
  const size = byteSize(type);
  if (count > LONGEST_UNROLLED_RANGE) {
    const bits = size * 8 * count;
    const element = builder.resize(value, width(type), size * 8, false);
    builder.emit(Opcode.Store, bits, base, builder.emitFrom(Opcode.Repeat, bits, size * 8, element)).offset = offset;
    return;
  }
  for (let index = 0; index < count; index++) {
    builder.store(placeAt(base, offset + index * size, type), value);
  }
}

function storeString(builder: Builder, { base, offset, type }: Place, literal: StringLiteral): void {
  const source = builder.newSymbol("", literal.type, Modifier.Static, literal);
  const bits = Math.min(width(type), width(literal.type));
  builder.emit(Opcode.Store, bits, base, builder.emit(Opcode.Load, bits, source)).offset = offset;
}
