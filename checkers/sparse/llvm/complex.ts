/** Complex numbers, which are two parts side by side. */
import { isSigned, opcodeOf, width } from "../ir/operations.ts";
import { CastKind, type Expression, ExpressionKind, Operator } from "../types/tree.ts";
import { byteSize, type Type, TypeKind, targetOf, valueType } from "../types/type.ts";
import { convertNumber, isNonZero, operate } from "./arithmetic.ts";
import { header, makeCall } from "./calls.ts";
import { type Code, constant, type Operand } from "./code.ts";
import { Registers } from "./convention.ts";
import { formOf, POINTER, refuseType, scalarFormOf, TRUTH } from "./types.ts";

type Parts = readonly [real: Operand, imaginary: Operand];

/** How the routines of the compiler's library are named for each type of part. */
const MODES: Readonly<Record<string, string>> = { float: "sc", double: "dc", x86_fp80: "xc", fp128: "tc" };

export function partsOf(code: Code, value: Operand, type: Type): Parts {
  if (type.kind !== TypeKind.Complex) {
    const form = scalarFormOf(type);
    return [code.as(value, form), code.as(constant(form, 0), form)];
  }
  const form = scalarFormOf(targetOf(type));
  const address = code.spill(value, width(type));
  return [code.load(form, address), code.load(form, code.offset(address, byteSize(type) / 2))];
}

export function fromParts(code: Code, type: Type, parts: readonly Operand[]): Operand {
  const room = code.slot(byteSize(type));
  parts.forEach((part, index) => {
    code.store(code.as(part, scalarFormOf(targetOf(type))), code.offset(room, (index * byteSize(type)) / 2));
  });
  const form = formOf(type);
  return form.kind === "memory" ? { form, text: room.text } : code.load(form, room);
}

export function convertComplex(code: Code, value: Operand, from: Type, to: Type): Operand {
  const parts = partsOf(code, value, from);
  if (valueType(to).kind === TypeKind.Bool)
    return code.binary("or", isNonZero(code, parts[0]), isNonZero(code, parts[1]));
  const [source, target] = [from, to].map((type) => (type.kind === TypeKind.Complex ? targetOf(type) : type));
  const convert = (part: Operand): Operand => convertNumber(code, part, source, target, scalarFormOf(target));
  return to.kind === TypeKind.Complex ? fromParts(code, to, parts.map(convert)) : convert(parts[0]);
}

function wasReal(operand: Expression): boolean {
  if (operand.kind === ExpressionKind.Composition) return operand.wasReal === true;
  const source = operand.kind === ExpressionKind.Cast && operand.how === CastKind.Implicit ? operand.operand : operand;
  return source.type.kind !== TypeKind.Complex;
}

/** Which operands were real. They have no imaginary part, not a zero one: `2 * z` must not multiply an infinity by it. */
function realOperands(origin: Expression | undefined): boolean[] {
  if (origin?.kind === ExpressionKind.Binary) return [origin.left, origin.right].map(wasReal);
  return origin?.kind === ExpressionKind.Assignment ? [origin.target, origin.value].map(wasReal) : [];
}

/** The library knows what C asks for where a part is infinite, and divides without needless overflow. */
function callLibrary(code: Code, operation: "mul" | "div", type: Type, parts: readonly Operand[]): Operand {
  const mode = MODES[parts[0].form.name] ?? refuseType(type);
  const registers = new Registers(false);
  const result = registers.result(type);
  const convention = { result, parameters: parts.map(() => registers.argument(targetOf(type))), named: undefined };
  const name = `__${operation}${mode}3`;
  code.declarations.set(name, `declare ${header(`@${name}`, convention)}`);
  return makeCall(code, convention, { form: POINTER, text: `@${name}` }, parts);
}

/** A comparison gives one bit. */
export function operateOnComplex(
  code: Code,
  operator: Operator,
  values: readonly Operand[],
  types: readonly Type[],
  origin: Expression | undefined,
): Operand {
  const [type] = types;
  const part = targetOf(type);
  const apply = (how: Operator, left: Operand, right?: Operand): Operand =>
    operate(code, opcodeOf(how, part), left, right);
  const pair = (real: Operand, imaginary: Operand): Operand => fromParts(code, type, [real, imaginary]);
  const [a, b] = partsOf(code, values[0], type);
  const [c, d] = partsOf(code, values[1] ?? constant(a.form, 0), types[1] ?? part);
  const [isLeftReal, isRightReal = types[1]?.kind !== TypeKind.Complex] = realOperands(origin);
  switch (operator) {
    case Operator.Equal:
    case Operator.NotEqual:
      return code.binary(operator === Operator.Equal ? "and" : "or", apply(operator, a, c), apply(operator, b, d));
    case Operator.Negate:
    case Operator.Complement:
      return pair(operator === Operator.Negate ? apply(operator, a) : a, apply(Operator.Negate, b));
    case Operator.Add:
    case Operator.Subtract:
      if (isRightReal) return pair(apply(operator, a, c), b);
      if (isLeftReal) return pair(apply(operator, a, c), operator === Operator.Add ? d : apply(Operator.Negate, d));
      return pair(apply(operator, a, c), apply(operator, b, d));
    default:
  }
  if (isRightReal) return pair(apply(operator, a, c), apply(operator, b, c));
  if (isLeftReal && operator === Operator.Multiply) return pair(apply(operator, a, c), apply(operator, a, d));
  if (part.kind === TypeKind.Float)
    return callLibrary(code, operator === Operator.Multiply ? "mul" : "div", type, [a, b, c, d]);
  const times = (left: Operand, right: Operand): Operand => apply(Operator.Multiply, left, right);
  if (operator === Operator.Multiply)
    return pair(apply(Operator.Subtract, times(a, c), times(b, d)), apply(Operator.Add, times(a, d), times(b, c)));
  // GCC divides integers by Smith's method too, so its quotient is rounded more than once.
  const size = (value: Operand): Operand =>
    isSigned(part) ? code.overloaded("abs", value, constant(TRUTH, 0)) : value;
  const isSteep = apply(Operator.Less, size(c), size(d));
  const [larger, smaller, first, second] = [
    [d, c],
    [c, d],
    [b, a],
    [a, b],
  ].map(([one, other]) => code.select(isSteep, one, other));
  const ratio = apply(Operator.Divide, smaller, larger);
  const divisor = apply(Operator.Add, times(smaller, ratio), larger);
  const real = apply(Operator.Add, times(second, ratio), first);
  const cross = apply(Operator.Subtract, second, times(first, ratio));
  const imaginary = code.select(isSteep, apply(Operator.Negate, cross), cross);
  return pair(apply(Operator.Divide, real, divisor), apply(Operator.Divide, imaginary, divisor));
}
