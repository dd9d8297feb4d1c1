/** Vectors that are made from the lanes of others. */
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { integer, numberOf } from "../fold/constants.ts";
import type { Position } from "../lex/position.ts";
import { showType } from "../types/print.ts";
import { Composing, type Composition, type Dereference, type Expression, ExpressionKind } from "../types/tree.ts";
import { type Type, targetOf } from "../types/type.ts";
import { assignable } from "./assignable.ts";
import { temporary } from "./casts.ts";
import { requireConstant } from "./constants.ts";
import { dereference, markAssigned, takeAddress } from "./places.ts";
import type { Unit } from "./unit.ts";
import { composition, hasIntegerLanes, isExtendedVector, isVector, laneOf } from "./vectors.ts";

function laneCount({ type }: Expression): number {
  return type.plain.length;
}

function shuffled(
  unit: Unit,
  sources: readonly Expression[],
  lanes: readonly number[],
  position: Position,
): Expression {
  const [{ type }] = sources;
  const indexes = lanes.map((lane) => integer(position, unit.types.int, BigInt(lane)));
  const result = unit.types.vectorOf(targetOf(type), lanes.length, isExtendedVector(type));
  return composition(position, result, Composing.Shuffle, [...sources, ...indexes]);
}

/** `__builtin_shuffle(first, second, mask)`, where `second` may be left out. */
export function shuffleByMask(unit: Unit, values: readonly Expression[], position: Position): Expression {
  const [first] = values;
  const mask = values[values.length - 1];
  const isValid =
    values.length <= 3 &&
    hasIntegerLanes(mask.type) &&
    values.every((value) => isVector(value.type) && laneCount(value) === laneCount(mask));
  if (!isValid) return unit.fail(say.badCall, position, "a shuffle needs vectors and an integer mask of one length");
  return composition(position, first.type.plain, Composing.Permute, [...values]);
}

/** `__builtin_shufflevector(first, second, lane...)`. */
export function shuffleByLanes(unit: Unit, values: readonly Expression[], position: Position): Expression {
  if (values.length === 2) return shuffleByMask(unit, values, position);
  const [first, second, ...indexes] = values;
  if (!isVector(first.type) || !isVector(second.type) || targetOf(first.type).bits !== targetOf(second.type).bits)
    return unit.fail(say.badCall, position, "a shuffle needs two vectors with lanes of one type");
  const lanes: number[] = [];
  for (const index of indexes) {
    const constant = requireConstant(unit, index, false);
    if (constant === undefined) return unit.invalid(position);
    const lane = Number(numberOf(constant));
    if (lane < -1 || lane >= laneCount(first) + laneCount(second))
      return unit.fail(say.badCall, index.position, `a shuffle has no lane ${lane}`);
    lanes.push(lane);
  }
  return shuffled(unit, [first, second], lanes, position);
}

/** `__builtin_convertvector(value, type)`. */
export function convertLanes(unit: Unit, value: Expression, type: Type, position: Position): Expression {
  if (isVector(type) && isVector(value.type) && type.plain.length === laneCount(value))
    return composition(position, type.plain, Composing.Convert, [value]);
  return unit.fail(say.badCall, position, "__builtin_convertvector needs two vector types of one length");
}

/** The lanes that a member of an extended vector names, such as `xy`, `s03` or `odd`. */
function namedLanes(name: string, count: number): number[] {
  const half = Array.from({ length: Math.ceil(count / 2) }, (_, lane) => lane);
  if (name === "lo" || name === "hi") return half.map((lane) => lane + (name === "hi" ? half.length : 0));
  if (name === "even" || name === "odd") return half.map((lane) => 2 * lane + Number(name === "odd"));
  const isNumbered = /^s[\da-f]+$/i.test(name);
  const letters = isNumbered ? "0123456789abcdef" : /^[rgba]/.test(name) ? "rgba" : "xyzw";
  const lanes = [...(isNumbered ? name.slice(1).toLowerCase() : name)].map((letter) => letters.indexOf(letter));
  return lanes.every((lane) => lane >= 0 && lane < count) ? lanes : [];
}

export function swizzle(unit: Unit, vector: Expression, name: string, position: Position): Expression {
  const lanes = namedLanes(name, laneCount(vector));
  if (lanes.length === 0)
    return unit.fail(say.badMember, position, `no member '${name}' in ${showType(vector.type.plain)}`);
  if (lanes.length > 1) return shuffled(unit, [vector], lanes, position);
  return laneOf(unit, vector, integer(position, unit.types.int, BigInt(lanes[0])), position);
}

export function isSwizzledObject(target: Expression): target is Composition {
  return (
    target.kind === ExpressionKind.Composition &&
    target.how === Composing.Shuffle &&
    target.operands[0].kind === ExpressionKind.Dereference &&
    !isVector(target.operands[1].type)
  );
}

/** `v.zx = w` becomes `p = &v, (*p = shuffle(*p, w, ...)).zx`. `combine` gives the new lanes from the old. */
export function assignSwizzle(
  unit: Unit,
  { operands: [whole, ...indexes], type, position }: Composition,
  combine: (old: Expression) => Expression,
): Expression {
  const { address } = whole as Dereference;
  markAssigned(unit, whole);
  takeAddress(unit, address, position);
  const left = temporary(unit, address);
  const { variable } = left.address as Extract<Expression, { kind: ExpressionKind.CompoundLiteral }>;
  const pointer: Expression = { ...left, address: { ...left.address, kind: ExpressionKind.Address, variable } };
  const target = dereference(unit, pointer, position) as Dereference;
  const lanes = indexes.map((index) => (index.kind === ExpressionKind.Integer ? Number(index.value) : -1));
  const written = assignable(unit, combine(shuffled(unit, [target], lanes, position)), type, "assignment", position);
  const count = laneCount(whole);
  const merged = Array.from({ length: count }, (_, lane) =>
    lanes.includes(lane) ? count + lanes.indexOf(lane) : lane,
  );
  const value = shuffled(unit, [target, written], merged, position);
  const stored: Expression = {
    kind: ExpressionKind.Assignment,
    position,
    type: value.type,
    operator: undefined,
    target,
    value,
  };
  return { kind: ExpressionKind.Comma, position, type, left, right: shuffled(unit, [stored], lanes, position) };
}
