/** The builtin functions that can be computed while compiling. */
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { type Call, CastKind, type Expression, ExpressionKind, type IntegerConstant } from "../types/tree.ts";
import { byteSize, TypeKind } from "../types/type.ts";
import { integer, numberOf, truth } from "./constants.ts";
import { Cost, type Folder } from "./folder.ts";
import { truthOf } from "./operators.ts";
import { locate } from "./variables.ts";

/** Each takes its argument's bits, most significant first, and gives undefined where C defines no result. */
const BIT_FUNCTIONS: Readonly<Record<string, (bits: string) => number | bigint | undefined>> = {
  clz: (bits) => (bits.includes("1") ? bits.indexOf("1") : undefined),
  ctz: (bits) => (bits.includes("1") ? bits.length - 1 - bits.lastIndexOf("1") : undefined),
  ffs: (bits) => (bits.includes("1") ? bits.length - bits.lastIndexOf("1") : 0),
  clrsb: (bits) => (/^(0+|1+)/.exec(bits) as RegExpExecArray)[0].length - 1,
  popcount: (bits) => bits.replaceAll("0", "").length,
  parity: (bits) => bits.replaceAll("0", "").length % 2,
  bswap: (bits) => BigInt(`0b${(bits.match(/.{8}/g) as string[]).reverse().join("")}`),
};

const BIT_FUNCTION_NAME = /^__builtin_(clz|ctz|ffs|clrsb|popcount|parity|bswap)(l|ll|g|16|32|64|128)?$/;

/** Whether a call of this builtin with constant arguments is a constant. */
export function preservesConstants(name: string): boolean {
  return BIT_FUNCTION_NAME.test(name) || name === "__builtin_expect" || name === "__builtin_isdigit";
}

export function isFloatConstant(name: string): boolean {
  return FLOAT_CONSTANT_NAME.test(name);
}

/** The text of a string literal, seen through casts. */
export function stringOf(expression: Expression | undefined): string | undefined {
  if (expression?.kind === ExpressionKind.Cast) return stringOf(expression.operand);
  if (expression?.kind !== ExpressionKind.Address || expression.variable.name !== "") return undefined;
  const { initializer } = expression.variable;
  return initializer?.kind === ExpressionKind.String ? initializer.value : undefined;
}

/** `folder.cost` is that of the arguments. */
export function foldBuiltin(folder: Folder, name: string, call: Call): Expression | undefined {
  if (name === "__builtin_expect" || name === "__builtin_expect_with_probability") return call.arguments[0];
  const value = constantResult(folder, name, call) ?? floatResult(name, call);
  if (value !== undefined) folder.cost = 0;
  return value;
}

function constantResult(folder: Folder, name: string, call: Call): IntegerConstant | undefined {
  const { position, type } = call;
  const [first] = call.arguments;
  switch (name) {
    case "__builtin_constant_p":
      return truth(position, type, folder.cost === 0);
    case "__builtin_safe_p":
      return truth(position, type, folder.cost < Cost.Effects);
    case "__builtin_warning":
      warnOnRequest(folder, call);
      return truth(position, type, true);
    case "__builtin_strlen": {
      const text = stringOf(first);
      return text === undefined ? undefined : integer(position, type, BigInt(`${text}\0`.indexOf("\0")));
    }
    case "__builtin_object_size":
    case "__builtin_dynamic_object_size":
      return objectSize(call);
    default:
  }
  if (first?.kind !== ExpressionKind.Integer) return undefined;
  if (name === "__builtin_isdigit") return truth(position, type, numberOf(first) >= 48n && numberOf(first) <= 57n);
  const operation = BIT_FUNCTION_NAME.exec(name)?.[1];
  const result = operation && BIT_FUNCTIONS[operation](first.value.toString(2).padStart(first.type.plain.bits, "0"));
  return result === undefined ? undefined : integer(position, type, BigInt(result));
}

const FLOAT_TESTS: Readonly<Record<string, (value: number) => number | boolean>> = {
  __builtin_isnan: Number.isNaN,
  __builtin_isfinite: Number.isFinite,
  __builtin_isinf: (value) => Math.abs(value) === Number.POSITIVE_INFINITY,
  __builtin_isinf_sign: (value) => (Math.abs(value) === Number.POSITIVE_INFINITY ? Math.sign(value) : 0),
  __builtin_signbit: (value) => value < 0 || Object.is(value, -0),
};
const FLOAT_CONSTANT_NAME = /^__builtin_(huge_val|inf|nans?)[fl]?$/;

function floatResult(name: string, { position, type, arguments: [first] }: Call): Expression | undefined {
  if (FLOAT_CONSTANT_NAME.test(name)) {
    return {
      kind: ExpressionKind.Float,
      position,
      type,
      value: name.includes("nan") ? Number.NaN : Number.POSITIVE_INFINITY,
    };
  }
  if (first?.kind !== ExpressionKind.Float) return undefined;
  const smallest = first.type.plain.bits === 32 ? 2 ** -126 : 2 ** -1022;
  const isNormal = (value: number): boolean => Number.isFinite(value) && Math.abs(value) >= smallest;
  const test = name === "__builtin_isnormal" ? isNormal : FLOAT_TESTS[name];
  return test && integer(position, type, BigInt(test(first.value)));
}

/** `__builtin_warning(condition, "text")` warns unless a condition is zero. */
function warnOnRequest(folder: Folder, call: Call): void {
  for (const argument of call.arguments) {
    const text = stringOf(argument);
    if (text !== undefined) folder.host.diagnostics.report(say.requestedWarning, call.position, text);
    else if (truthOf(argument) !== true) return;
  }
}

function objectSize({ position, type, arguments: [pointer, mode] }: Call): IntegerConstant | undefined {
  if (mode?.kind !== ExpressionKind.Integer) return undefined;
  let address = pointer;
  while (address.kind === ExpressionKind.Cast && address.how !== CastKind.Forced) address = address.operand;
  const place = locate(address);
  const size =
    place === undefined || place.variable.type.kind === TypeKind.Function ? -1 : byteSize(place.variable.type);
  if (place === undefined || size < 0) return integer(position, type, mode.value & 2n ? 0n : -1n);
  while (address.kind === ExpressionKind.Binary) address = address.left;
  const member = mode.value & 1n && address.kind === ExpressionKind.MemberAddress ? address : undefined;
  const memberSize = member === undefined ? -1 : byteSize(member.member.type);
  const end = member === undefined || memberSize < 0 ? size : (locate(member)?.offset ?? 0) + memberSize;
  return integer(position, type, BigInt(Math.max(end - place.offset, 0)));
}
