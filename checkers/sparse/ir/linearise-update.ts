/** Turns assignments, `++` and `--` into instructions. */
import { type Assignment, type Increment, Operator } from "../types/tree.ts";
import { Modifier, TypeKind, targetOf, valueType } from "../types/type.ts";
import { accessWidth, type Builder, type Place } from "./builder.ts";
import type { ExpressionLineariser } from "./linearise-expression.ts";
import { Opcode } from "./opcode.ts";
import { isComposite, isSigned, width } from "./operations.ts";
import { Intrinsic, type Value } from "./value.ts";

/** Begins to change an object. An atomic one is read anew until nothing has come between the read and the write. */
function beginUpdate(builder: Builder, place: Place): Value {
  if (isAtomic(builder, place)) builder.enter(builder.procedure.newBlock(builder.position));
  return builder.load(place);
}

function finishUpdate(builder: Builder, place: Place, old: Value, updated: Value): void {
  const { procedure } = builder;
  if (!isAtomic(builder, place) || old.block === undefined) {
    builder.store(place, updated);
    return;
  }
  const { base, offset, type } = place;
  const address = builder.emit(Opcode.Add, procedure.pointerBits, base, builder.integer(offset, procedure.pointerBits));
  const detail = { intrinsic: Intrinsic.CompareExchange, types: [type] };
  const done = procedure.newBlock(builder.position);
  const succeeded = builder.intrinsic("atomic.exchange", 1, [address, old, updated], detail);
  builder.terminate(Opcode.Branch, 0, succeeded, [done, old.block]);
  builder.enter(done);
}

function isAtomic({ isWhole }: Builder, { type }: Place): boolean {
  return isWhole && (type.modifiers & Modifier.Atomic) !== 0 && type.kind !== TypeKind.Bitfield;
}

/** Gives the new value, and the old one as it went into the sum. */
function stepped(builder: Builder, { target: { type }, step }: Increment, old: Value): [Value, Value] {
  if (isComposite(type)) {
    const part = targetOf(type);
    return [builder.composite(Operator.Add, width(type), [old, builder.number(step, part)], [type, part]), old];
  }
  if (type.kind === TypeKind.Float) return [builder.binary(Operator.Add, type, old, builder.number(step, type)), old];
  const isBool = valueType(type).kind === TypeKind.Bool;
  const bits = isBool ? 32 : accessWidth(type);
  const widened = builder.resize(old, width(type), bits, isSigned(type));
  const sum = builder.emit(Opcode.Add, bits, widened, builder.integer(step, bits));
  const updated = isBool
    ? builder.emitFrom(Opcode.NotEqual, width(type), bits, sum, builder.integer(0, bits))
    : builder.resize(sum, bits, width(type), false);
  return [updated, widened];
}

export function lineariseIncrement(lineariser: ExpressionLineariser, increment: Increment): Value {
  const place = lineariser.place(increment.target);
  const old = beginUpdate(lineariser, place);
  const [updated, widened] = stepped(lineariser, increment, old);
  finishUpdate(lineariser, place, old, lineariser.describe(updated, increment));
  if (!increment.postfix) return updated;
  // sparse's printout has the wider value, though its users take it to have the bit-field's width.
  return lineariser.isWhole ? old : widened;
}

export function lineariseAssignment(lineariser: ExpressionLineariser, { operator, target, value }: Assignment): Value {
  let result = lineariser.expression(value);
  const place = lineariser.place(target);
  let old: Value | undefined;
  if (operator !== undefined) {
    old = beginUpdate(lineariser, place);
    const operand = lineariser.convert(old, target.type, value.type);
    result = lineariser.convert(lineariser.binary(operator, value.type, operand, result), value.type, target.type);
  }
  const { position } = lineariser;
  lineariser.position = target.position;
  if (old === undefined) lineariser.store(place, result);
  else finishUpdate(lineariser, place, old, result);
  lineariser.position = position;
  return result;
}
