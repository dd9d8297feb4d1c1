/** Calls of the builtin functions whose types depend on their arguments. */
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { integer } from "../fold/constants.ts";
import type * as syntax from "../parse/syntax.ts";
import { showType } from "../types/print.ts";
import { type Address, type Expression, ExpressionKind } from "../types/tree.ts";
import { isInteger, isRestricted, NO_CONTEXTS, type Type, TypeKind, targetOf, valueType } from "../types/type.ts";
import { BUILTIN_SIGNATURES, builtinType } from "./builtin-signatures.ts";
import { callOf } from "./calls.ts";
import { requireConstant } from "./constants.ts";
import { decay } from "./conversions.ts";
import { evaluateExpression, evaluateValue } from "./expressions.ts";
import type { Unit } from "./unit.ts";

const FLOAT_TESTS = /^__builtin_(isfinite|isinf|isinf_sign|isnan|isnormal|signbit)$/;
const OVERFLOW_TESTS = /^__builtin_(add|sub|mul)_overflow(_p)?$/;

/** What `__builtin_classify_type` gives where that is not 1. */
const TYPE_CLASSES = new Map([
  [TypeKind.Void, 0],
  [TypeKind.Pointer, 5],
  [TypeKind.Float, 8],
  [TypeKind.Struct, 12],
  [TypeKind.Union, 13],
]);

/** Undefined for a builtin that is called like any other function. */
export function evaluateBuiltinCall(unit: Unit, call: syntax.Call, callee: Address): Expression | undefined {
  const { name } = callee.variable;
  const { position } = call;
  const signature = BUILTIN_SIGNATURES.get(name) as string;
  if (signature.includes("T *")) return atomicCall(unit, call, callee, signature);
  if (name === "__builtin_choose_expr")
    return hasArity(unit, call, name, 3) ? choose(unit, call) : unit.invalid(position);
  const isOverflowTest = OVERFLOW_TESTS.test(name);
  const isQuestion =
    name === "__builtin_constant_p" || name === "__builtin_safe_p" || name === "__builtin_classify_type";
  if (!isOverflowTest && !isQuestion && !FLOAT_TESTS.test(name)) return undefined;

  if (!hasArity(unit, call, name, isOverflowTest ? 3 : 1)) return unit.invalid(position);
  const values = call.arguments.map((argument) => evaluateValue(unit, argument));
  if (values.some(({ type }) => type.kind === TypeKind.Bad)) return unit.invalid(position);
  if (name === "__builtin_classify_type")
    return integer(position, unit.types.int, BigInt(TYPE_CLASSES.get(values[0].type.kind) ?? 1));
  if (isOverflowTest && !checkOverflowOperands(unit, name, values)) return unit.invalid(position);
  if (!isOverflowTest && !isQuestion && values[0].type.kind !== TypeKind.Float) {
    return unit.fail(say.badCall, position, `non-floating-point argument in call to ${name}()`);
  }
  return {
    kind: ExpressionKind.Call,
    position,
    type: targetOf(callee.variable.type),
    callee,
    arguments: values,
    contexts: NO_CONTEXTS,
  };
}

function hasArity(unit: Unit, call: syntax.Call, name: string, arity: number): boolean {
  const count = call.arguments.length;
  if (count !== arity)
    unit.report(say.badCall, call.position, `${count < arity ? "not enough" : "too many"} arguments for ${name}`);
  return count === arity;
}

/** Both choices are checked, as compilers do. */
function choose(unit: Unit, call: syntax.Call): Expression {
  const [condition, first, second] = call.arguments.map((argument) => evaluateExpression(unit, argument));
  const constant =
    condition.type.kind === TypeKind.Bad ? undefined : requireConstant(unit, decay(unit, condition), true);
  if (constant === undefined) return unit.invalid(call.position);
  return constant.value === 0n ? second : first;
}

function checkOverflowOperands(unit: Unit, name: string, values: readonly Expression[]): boolean {
  const isPlainInteger = (type: Type): boolean =>
    isInteger(type) && type.kind !== TypeKind.Bool && type.kind !== TypeKind.Enum && !isRestricted(valueType(type));
  return values.every(({ type, position }, index) => {
    const isResult = index === 2 && !name.endsWith("_p");
    const isValid = isResult ? type.kind === TypeKind.Pointer && isPlainInteger(targetOf(type)) : isPlainInteger(type);
    if (!isValid) reportArgument(unit, index + 1, type, position);
    return isValid;
  });
}

function reportArgument(unit: Unit, ordinal: number, type: Type, position: number): void {
  unit.report(say.badCall, position, `invalid type for argument ${ordinal}:`);
  unit.diagnostics.note(position, `        ${showType(type)}`);
}

function atomicCall(unit: Unit, call: syntax.Call, address: Address, signature: string): Expression {
  const { position } = call;
  const { name } = address.variable;
  if (call.arguments.length < signature.replace(",...", "").split(",").length)
    return unit.fail(say.badCall, position, `not enough arguments for ${name}`);
  const pointer = evaluateValue(unit, call.arguments[0]);
  if (pointer.type.kind !== TypeKind.Pointer) {
    if (pointer.type.kind !== TypeKind.Bad) reportArgument(unit, 1, pointer.type, pointer.position);
    return unit.invalid(position);
  }
  const adds = /^__atomic.*(add|sub)/.test(name) && targetOf(pointer.type).kind === TypeKind.Pointer;
  const type = builtinType(unit, adds ? signature.replace(",T,", ",long,") : signature, pointer.type);
  type.label = name;
  const callee: Expression = { kind: ExpressionKind.Dereference, position, type, address };
  return callOf(unit, callee, position, call.arguments.length, (index) =>
    index === 0 ? pointer : evaluateValue(unit, call.arguments[index]),
  );
}
