/** The builtin functions that can be computed while compiling. */
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { type Call, CastKind, type Expression, ExpressionKind, type IntegerConstant } from "../evaluate/tree.ts";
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
  const value = constantResult(folder, name, call);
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
  const wantsMember = mode.value & 1n && address.kind === ExpressionKind.MemberAddress;
  const memberSize = wantsMember && address.kind === ExpressionKind.MemberAddress ? byteSize(address.member.type) : -1;
  return integer(position, type, BigInt(memberSize >= 0 ? memberSize : Math.max(size - place.offset, 0)));
}
