/** The builtin functions that can be computed while compiling. */
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { type Call, CastKind, type Expression, ExpressionKind, type IntegerConstant } from "../types/tree.ts";
import { byteSize, TypeKind } from "../types/type.ts";
import { bitFunction } from "./bit-functions.ts";
import { integer, numberOf, truth } from "./constants.ts";
import { floatResult } from "./float-functions.ts";
import { Cost, type Folder } from "./folder.ts";
import { truthOf } from "./operators.ts";
import { variableAt } from "./variables.ts";

const ARITHMETIC = /^__builtin_(?:expect|isdigit|l*abs|imaxabs|align_up|align_down|is_aligned)$/;
const OVERFLOW_TEST = /^__builtin_(add|sub|mul)_overflow_p$/;
const OF_STRINGS = /^__builtin_(?:strlen|strcmp|strncmp|memcmp)$/;

/** The arguments that must be integer constants for a call to be one; undefined if it never is. */
export function decidingArguments(name: string, values: readonly Expression[]): readonly Expression[] | undefined {
  if (OF_STRINGS.test(name)) return values.filter((value) => stringOf(value) === undefined);
  if (OVERFLOW_TEST.test(name)) return values.slice(0, 2);
  if (name === "__atomic_always_lock_free") return values.slice(0, 1);
  return ARITHMETIC.test(name) || bitFunction(name) !== undefined ? values : undefined;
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
  if (name === "__builtin_expect" || name === "__builtin_expect_with_probability") {
    const [right, left] = call.arguments;
    const hasEffects =
      folder.cost >= Cost.Effects && truthOf(left) === undefined && folder.host.options.emit === "llvm";
    return hasEffects ? { kind: ExpressionKind.Comma, position: call.position, type: right.type, left, right } : right;
  }
  // A constant has no room for what tells one NaN from another.
  const isSpecialNan =
    /^__builtin_nan/.test(name) && (name.startsWith("__builtin_nans") || stringOf(call.arguments[0]) !== "");
  if (isSpecialNan && folder.host.options.emit === "llvm") return undefined;
  const value = constantResult(folder, name, call) ?? floatResult(name, call);
  if (value !== undefined) folder.cost = 0;
  return value;
}

function constantResult(folder: Folder, name: string, call: Call): IntegerConstant | undefined {
  const { position, type } = call;
  const [first, second] = call.arguments;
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
    case "__builtin_strcmp":
    case "__builtin_strncmp":
    case "__builtin_memcmp":
      return compareStrings(name, call);
    case "__builtin_object_size":
    case "__builtin_dynamic_object_size":
      return objectSize(call);
    default:
  }
  if (first?.kind !== ExpressionKind.Integer || folder.cost >= Cost.Effects) return undefined;
  const other = second?.kind === ExpressionKind.Integer ? numberOf(second) : undefined;
  const result =
    bitFunction(name)?.(first.value.toString(2).padStart(first.type.plain.bits, "0"), other) ??
    arithmeticResult(folder, name, call, numberOf(first), other);
  return result === undefined ? undefined : integer(position, type, BigInt(result));
}

function arithmeticResult(
  folder: Folder,
  name: string,
  call: Call,
  first: bigint,
  second: bigint | undefined,
): bigint | boolean | undefined {
  if (name === "__builtin_isdigit") return first >= 48n && first <= 57n;
  if (/^__builtin_(?:l*|imax)abs$/.test(name)) return first < 0n ? -first : first;
  if (name === "__atomic_always_lock_free")
    return [1n, 2n, 4n, 8n].includes(first) && first * 8n <= folder.host.options.target.pointer.bits;
  if (second === undefined) return undefined;
  if (name === "__builtin_align_up") return (first + second - 1n) & -second;
  if (name === "__builtin_align_down") return first & -second;
  if (name === "__builtin_is_aligned") return (first & (second - 1n)) === 0n;
  const operation = OVERFLOW_TEST.exec(name)?.[1];
  if (operation === undefined) return undefined;
  const exact = operation === "add" ? first + second : operation === "sub" ? first - second : first * second;
  return numberOf(integer(call.position, call.arguments[2].type, exact)) !== exact;
}

function compareStrings(
  name: string,
  { position, type, arguments: [first, second, count] }: Call,
): IntegerConstant | undefined {
  if (count !== undefined && count.kind !== ExpressionKind.Integer) return undefined;
  const [left, right] = [first, second].map((value) => {
    const text = stringOf(value);
    const compared = text === undefined || name === "__builtin_memcmp" ? text : text.split("\0")[0];
    return compared === undefined ? undefined : `${compared}\0`.slice(0, count && Number(count.value));
  });
  if (left === undefined || right === undefined) return undefined;
  return integer(position, type, left < right ? -1n : left > right ? 1n : 0n);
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
  const place = variableAt(address);
  const size =
    place === undefined || place.variable.type.kind === TypeKind.Function ? -1 : byteSize(place.variable.type);
  if (place === undefined || size < 0) return integer(position, type, mode.value & 2n ? 0n : -1n);
  while (address.kind === ExpressionKind.Binary) address = address.left;
  const member = mode.value & 1n && address.kind === ExpressionKind.MemberAddress ? address : undefined;
  const memberSize = member === undefined ? -1 : byteSize(member.member.type);
  const end = member === undefined || memberSize < 0 ? size : (variableAt(member)?.offset ?? 0) + memberSize;
  return integer(position, type, BigInt(Math.max(end - place.offset, 0)));
}
