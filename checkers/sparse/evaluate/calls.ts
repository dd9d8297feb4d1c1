import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import type * as syntax from "../parse/syntax.ts";
import { CastKind, type Expression, ExpressionKind } from "../types/tree.ts";
import {
  bitSize,
  isInteger,
  isRestricted,
  Modifier,
  type Signature,
  signatureOf,
  type Type,
  TypeKind,
  targetOf,
  valueType,
} from "../types/type.ts";
import { passable } from "./assignable.ts";
import { evaluateBuiltinCall } from "./builtin-calls.ts";
import { isBuiltin } from "./builtin-signatures.ts";
import { convertsByteOrder } from "./byte-order.ts";
import { convert, promoted } from "./conversions.ts";
import { evaluateExpression, evaluateValue } from "./expressions.ts";
import { isDefinedInline, needsOwnFrame } from "./functions.ts";
import { evaluateOverloadedCall } from "./overloads.ts";
import type { Unit } from "./unit.ts";

export function evaluateCall(unit: Unit, call: syntax.Call): Expression {
  const overloaded = evaluateOverloadedCall(unit, call);
  if (overloaded !== undefined) return overloaded;
  const callee = evaluateExpression(unit, call.callee);
  const address = callee.kind === ExpressionKind.Dereference ? callee.address : undefined;
  if (address?.kind === ExpressionKind.Address && isBuiltin(address.variable)) {
    const result = evaluateBuiltinCall(unit, call, address);
    if (result !== undefined) return result;
  }
  return callOf(unit, callee, call.position, call.arguments.length, (index) =>
    evaluateValue(unit, call.arguments[index]),
  );
}

/** `callee` has not decayed. Arguments are asked for one by one, so that their diagnostics come in order. */
export function callOf(
  unit: Unit,
  callee: Expression,
  position: number,
  count: number,
  argument: (index: number) => Expression,
): Expression {
  if (callee.type.kind === TypeKind.Bad) return unit.invalid(position);
  const type = callee.type.kind === TypeKind.Pointer ? targetOf(callee.type) : callee.type;
  const name = callee.type.label || "<noident>";
  if (type.kind !== TypeKind.Function) {
    unit.report(say.notAFunction, position, name);
    for (let index = 0; index < count; index++) argument(index);
    return unit.invalid(position);
  }
  const signature = signatureOf(type);
  const converts = count === 1 && convertsByteOrder(unit, callee.type);
  const values = converts
    ? [inEitherOrder(unit, argument(0), signature.parameters[0])]
    : checkArguments(unit, signature, count, argument);
  if (values.some((value) => value.type.kind === TypeKind.Bad)) return unit.invalid(position);
  if (count < signature.parameters.length)
    return unit.fail(say.badCall, position, `not enough arguments for function ${name}`);
  if (count > signature.parameters.length && !signature.variadic) {
    return unit.fail(say.badCall, position, `too many arguments for function ${name}`);
  }
  const address =
    callee.kind === ExpressionKind.Dereference && callee.type.kind === TypeKind.Function ? callee.address : callee;
  let inlines = false;
  if (address.kind === ExpressionKind.Address) {
    inlines =
      (callee.type.modifiers & Modifier.Inline) !== 0 && !(unit.compiles && needsOwnFrame(unit, address.variable));
    if (!inlines && callee.type.modifiers & Modifier.Static && isDefinedInline(unit, address.variable))
      unit.extraFunctions.add(address.variable);
  }
  const contexts =
    [callee.type, address.type, type].find((view) => view.contexts.length > 0)?.contexts ?? type.contexts;
  return {
    kind: ExpressionKind.Call,
    position,
    type: targetOf(type),
    callee: address,
    arguments: values,
    contexts,
    inlines,
    givesOtherByteOrder: converts && !isForced(values[0]),
  };
}

/** A restricted value of another width than the parameter's is still a mistake, as in `ntohs(be32)`. */
function inEitherOrder(unit: Unit, value: Expression, parameter: Type): Expression {
  if (!isRestricted(valueType(value.type)) || bitSize(valueType(value.type)) !== bitSize(parameter))
    return passable(unit, value, parameter, 1);
  return { kind: ExpressionKind.Cast, position: value.position, type: parameter, how: CastKind.Forced, operand: value };
}

function isForced(value: Expression): boolean {
  return value.kind === ExpressionKind.Cast && value.how === CastKind.Forced;
}

function checkArguments(
  unit: Unit,
  { parameters }: Signature,
  count: number,
  argument: (index: number) => Expression,
): Expression[] {
  const values: Expression[] = [];
  for (let index = 0; index < count; index++) {
    const value = argument(index);
    values.push(
      index < parameters.length
        ? passable(unit, value, parameters[index], index + 1)
        : convert(unit, value, defaultPromotion(unit, value.type)),
    );
  }
  return values;
}

export function defaultPromotion(unit: Unit, type: Type): Type {
  if (isInteger(type)) return isRestricted(valueType(type)) ? type : promoted(unit, type);
  if (type.kind === TypeKind.Float && (type.plain.name === "float" || type.plain.name === "__fp16"))
    return unit.types.named("double");
  return type.plain === unit.types.nullPointer ? unit.types.voidPointer : type;
}
