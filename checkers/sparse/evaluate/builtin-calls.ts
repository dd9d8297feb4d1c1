/** Calls of the builtin functions whose types depend on their arguments. */
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { integer } from "../fold/constants.ts";
import type { Position } from "../lex/position.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import { isBitPrecise } from "../types/builtin-types.ts";
import { showType } from "../types/print.ts";
import { type Address, type Expression, ExpressionKind } from "../types/tree.ts";
import {
  byteSize,
  isInteger,
  isRestricted,
  NO_CONTEXTS,
  type Type,
  TypeKind,
  targetOf,
  valueType,
} from "../types/type.ts";
import { evaluateCounterAddress, evaluateHasAttribute } from "./attribute-queries.ts";
import { builtinType, signatureOfBuiltin } from "./builtin-signatures.ts";
import { callOf } from "./calls.ts";
import { temporary } from "./casts.ts";
import { complexFromParts } from "./complex.ts";
import { requireConstant } from "./constants.ts";
import { decay } from "./conversions.ts";
import { declaredType } from "./declared-types.ts";
import { evaluateExpression, evaluateValue } from "./expressions.ts";
import { typeGenericCall } from "./overloads.ts";
import { convertLanes, shuffleByLanes, shuffleByMask } from "./shuffles.ts";
import { withTypeOfUse } from "./target-builtins.ts";
import type { Unit } from "./unit.ts";

const FLOAT_TESTS =
  /^__builtin_(fpclassify|isfinite|isinf|isinf_sign|isnan|isnormal|issubnormal|iszero|issignaling|signbit)$/;
const OVERFLOW_TESTS = /^__builtin_(add|sub|mul)_overflow(_p)?$/;

/** What `__builtin_classify_type` gives where that is not 1. */
const TYPE_CLASSES = new Map([
  [TypeKind.Void, 0],
  [TypeKind.Pointer, 5],
  [TypeKind.Float, 8],
  [TypeKind.Complex, 9],
  [TypeKind.Function, 10],
  [TypeKind.Array, 14],
  [TypeKind.Vector, 19],
  [TypeKind.Struct, 12],
  [TypeKind.Union, 13],
]);

type Operands = readonly Expression[];

/** The builtins that are more like operators than functions: the fewest and most operands, and what they make. */
const FORMS = new Map<string, readonly [number, number, (unit: Unit, call: syntax.Call) => Expression]>([
  ["__builtin_choose_expr", [3, 3, choose]],
  ["__builtin_classify_type", [1, 1, classify]],
  ["__builtin_has_attribute", [2, 3, evaluateHasAttribute]],
  ["__builtin_counted_by_ref", [1, 1, evaluateCounterAddress]],
  ["__builtin_bit_cast", [2, 2, withType(0, bitCast)]],
  ["__builtin_convertvector", [2, 2, withType(1, convertLanes)]],
  ["__builtin_complex", [2, 2, withOperands(complexFromParts)]],
  ["__builtin_shuffle", [2, 3, withOperands(shuffleByMask)]],
  ["__builtin_shufflevector", [2, Infinity, withOperands(shuffleByLanes)]],
  ["__builtin_tgmath", [3, Infinity, withOperands(typeGenericCall)]],
  [
    "__builtin_LINE",
    [0, 0, (unit, { position }) => integer(position, unit.types.int, BigInt(unit.sources.locate(position).line))],
  ],
  // Any token is a valid one, and the operands are not computed.
  [
    "__builtin_infer_alloc_token",
    [1, Infinity, withOperands((unit, _, position) => integer(position, unit.types.size, 0n))],
  ],
]);

function withOperands(make: (unit: Unit, operands: Operands, position: Position) => Expression) {
  return (unit: Unit, { arguments: written, position }: syntax.Call): Expression => {
    const operands = written.map((argument) => evaluateExpression(unit, argument));
    return operands.some(({ type }) => type.kind === TypeKind.Bad)
      ? unit.invalid(position)
      : make(unit, operands, position);
  };
}

/** Of two operands, that at `index` is a type. */
function withType(index: number, make: (unit: Unit, value: Expression, type: Type, position: Position) => Expression) {
  return (unit: Unit, { arguments: written, position }: syntax.Call): Expression => {
    const name = written[index];
    if (name.kind !== Syntax.TypeValue) return unit.fail(say.badCall, name.position, "a type is expected");
    const type = declaredType(unit, name.type);
    const value = withTypeOfUse(unit, evaluateValue(unit, written[1 - index]), type);
    return type.kind === TypeKind.Bad || value.type.kind === TypeKind.Bad
      ? unit.invalid(position)
      : make(unit, value, type, position);
  };
}

function bitCast(unit: Unit, value: Expression, type: Type, position: Position): Expression {
  if (byteSize(type) !== byteSize(value.type))
    return unit.fail(say.badCall, position, "__builtin_bit_cast needs types of one size");
  return { kind: ExpressionKind.Slice, position, type: type.plain, base: temporary(unit, value), bitOffset: 0 };
}

function classify(unit: Unit, { arguments: [operand], position }: syntax.Call): Expression {
  const isType = operand.kind === Syntax.TypeValue;
  const type = isType ? declaredType(unit, operand.type) : evaluateValue(unit, operand).type;
  if (type.kind === TypeKind.Bad) return unit.invalid(position);
  // A value is promoted first.
  const unpromoted = isType ? [TypeKind.Enum, TypeKind.Bool].indexOf(type.kind) : -1;
  const found = isBitPrecise(type.plain) ? 18 : unpromoted >= 0 ? 3 + unpromoted : TYPE_CLASSES.get(type.kind);
  return integer(position, unit.types.int, BigInt(found ?? 1));
}

/** Undefined for a builtin that is called like any other function. */
export function evaluateBuiltinCall(unit: Unit, call: syntax.Call, callee: Address): Expression | undefined {
  const { name } = callee.variable;
  const { position } = call;
  const form = FORMS.get(name);
  if (form !== undefined)
    return hasArity(unit, call, name, form[0], form[1]) ? form[2](unit, call) : unit.invalid(position);
  const signature = signatureOfBuiltin(unit, name) as string;
  if (/\([AUST]\b/.test(signature)) return genericCall(unit, call, callee, signature);
  const isOverflowTest = OVERFLOW_TESTS.test(name);
  const isQuestion = name === "__builtin_constant_p" || name === "__builtin_safe_p";
  if (!isOverflowTest && !isQuestion && !FLOAT_TESTS.test(name)) return undefined;

  if (!hasArity(unit, call, name, isOverflowTest ? 3 : name === "__builtin_fpclassify" ? 6 : 1))
    return unit.invalid(position);
  const values = call.arguments.map((argument) => evaluateValue(unit, argument));
  if (values.some(({ type }) => type.kind === TypeKind.Bad)) return unit.invalid(position);

  if (isOverflowTest && !checkOverflowOperands(unit, name, values)) return unit.invalid(position);
  if (!isOverflowTest && !isQuestion && values[values.length - 1].type.kind !== TypeKind.Float) {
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

function hasArity(unit: Unit, call: syntax.Call, name: string, fewest: number, most = fewest): boolean {
  const count = call.arguments.length;
  const fits = count >= fewest && count <= most;
  if (!fits)
    unit.report(say.badCall, call.position, `${count < fewest ? "not enough" : "too many"} arguments for ${name}`);
  return fits;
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

function suitsLetter(letter: string, type: Type): boolean {
  if (letter === "T") return type.kind === TypeKind.Pointer;
  const plain = valueType(type);
  return letter === "A" || (isInteger(plain) && plain.kind !== TypeKind.Bool && plain.signed === (letter === "S"));
}

/** The first argument decides the other types. */
function genericCall(unit: Unit, call: syntax.Call, address: Address, signature: string): Expression {
  const { position } = call;
  const { name } = address.variable;
  if (call.arguments.length < signature.replace(/,\.\.\.|,\w+\?/g, "").split(",").length)
    return unit.fail(say.badCall, position, `not enough arguments for ${name}`);
  const first = evaluateValue(unit, call.arguments[0]);
  if (first.type.kind === TypeKind.Bad) return unit.invalid(position);
  if (!suitsLetter(signature[signature.indexOf("(") + 1], first.type)) {
    reportArgument(unit, 1, first.type, first.position);
    return unit.invalid(position);
  }
  const adds = /atomic.*(add|sub)/.test(name) && targetOf(first.type).kind === TypeKind.Pointer;
  const type = builtinType(
    unit,
    adds ? signature.replace(",T,", ",long,") : signature,
    first.type,
    call.arguments.length,
  );
  type.label = name;
  const callee: Expression = { kind: ExpressionKind.Dereference, position, type, address };
  return callOf(unit, callee, position, call.arguments.length, (index) =>
    index === 0 ? first : evaluateValue(unit, call.arguments[index]),
  );
}
