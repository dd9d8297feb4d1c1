/** Gives an expression its type. What is at fault is reported once and becomes `Invalid`. */
import { cannotCompile } from "../diagnostics/back-end.ts";
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { float, integer } from "../fold/constants.ts";
import { Punctuator } from "../lex/token.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import {
  type Expression,
  ExpressionKind,
  Operator,
  type Statement,
  StatementKind,
  type StringLiteral,
} from "../types/tree.ts";
import { type Type, TypeKind, unqualified } from "../types/type.ts";
import { evaluateAssignment, evaluateIncrement } from "./assignments.ts";
import { binaryOperation, evaluateChain } from "./binary.ts";
import { evaluateCall } from "./calls.ts";
import { evaluateCast, evaluateCompoundLiteral } from "./casts.ts";
import { evaluatePart, imaginaryConstant } from "./complex.ts";
import { evaluateConditional } from "./conditions.ts";
import { decay } from "./conversions.ts";
import { addressOf, dereference, evaluateMember, evaluateName, stringLiteral, stringObject } from "./places.ts";
import { checkLabel, evaluateBlock } from "./statements.ts";
import { evaluateGeneric, evaluateMeasure, evaluateOffsetOf, evaluateTypesCompatible } from "./type-queries.ts";
import { evaluateUnary } from "./unary.ts";
import type { Unit } from "./unit.ts";
import { withCapturedLengths } from "./variable-lengths.ts";
import { isVector, laneOf } from "./vectors.ts";

/** An array or a function becomes a pointer. */
export function evaluateValue(unit: Unit, expression: syntax.Expression): Expression {
  return decay(unit, evaluateExpression(unit, expression));
}

export function evaluateExpression(unit: Unit, expression: syntax.Expression): Expression {
  const { position } = expression;
  switch (expression.kind) {
    case Syntax.Missing:
      return unit.invalid(position);
    case Syntax.Integer: {
      const isNegative = expression.isCharacter && unit.types.char.signed && expression.value > 0x7fn;
      return integer(
        position,
        literalType(unit, expression.typeName),
        isNegative ? expression.value - 0x100n : expression.value,
      );
    }
    case Syntax.Float:
      return float(position, literalType(unit, expression.typeName), expression.value);
    case Syntax.Imaginary:
      return imaginaryConstant(unit, evaluateExpression(unit, expression.value));
    case Syntax.Part:
      return evaluatePart(unit, expression);
    case Syntax.String:
      return stringObject(unit, evaluateString(unit, expression));
    case Syntax.Name:
      return evaluateName(unit, expression);
    case Syntax.Prefix:
      return evaluatePrefix(unit, expression);
    case Syntax.Postfix:
      return evaluateIncrement(unit, expression);
    case Syntax.Binary:
      return evaluateChain(unit, expression);
    case Syntax.Assignment:
      return evaluateAssignment(unit, expression);
    case Syntax.Conditional:
      return evaluateConditional(unit, expression);
    case Syntax.Cast:
      return withCapturedLengths(unit, evaluateCast(unit, expression));
    case Syntax.CompoundLiteral:
      return evaluateCompoundLiteral(unit, expression);
    case Syntax.Measure:
      return evaluateMeasure(unit, expression);
    case Syntax.Member:
      return evaluateMember(unit, expression);
    case Syntax.Index:
      return evaluateIndex(unit, expression);
    case Syntax.Call:
      return evaluateCall(unit, expression);
    case Syntax.StatementExpression:
      return evaluateStatementExpression(unit, expression);
    case Syntax.LabelAddress:
      if (!checkLabel(unit, expression.label, position)) return unit.invalid(position);
      return { kind: ExpressionKind.LabelAddress, position, type: unit.types.voidPointer, label: expression.label };
    case Syntax.Generic:
      return evaluateGeneric(unit, expression);
    case Syntax.OffsetOf:
      return evaluateOffsetOf(unit, expression);
    case Syntax.TypesCompatible:
      return evaluateTypesCompatible(unit, expression);
    case Syntax.TypeValue:
      return unit.fail(say.badOperand, position, "a type in brackets can only be compared with another");
  }
}

function literalType(unit: Unit, name: string): Type {
  if (name === "int") return unit.types.int;
  if (name === "wchar_t") return unit.types.wideChar;
  if (!name.endsWith(")")) return unit.types.named(name);
  return unit.types.bitPrecise(Number(name.slice(name.indexOf("(") + 1, -1)), !name.startsWith("unsigned"));
}

export function evaluateString(
  unit: Unit,
  { position, value, typeName, elements }: syntax.StringLiteral,
): StringLiteral {
  const literal = stringLiteral(position, value, literalType(unit, typeName));
  if (
    unit.compiles &&
    typeName === "wchar_t" &&
    unit.types.wideChar.bits < 32 &&
    elements?.some((code) => code > 0xffff)
  )
    unit.report(cannotCompile, position, "a character that a short wchar_t does not hold");
  return elements === undefined ? literal : { ...literal, elements };
}

function evaluateIndex(unit: Unit, { base, index, position }: syntax.Index): Expression {
  const [first, second] = [evaluateExpression(unit, base), evaluateExpression(unit, index)];
  if (isVector(first.type)) return laneOf(unit, first, second, position);
  const sum = binaryOperation(unit, Operator.Add, first, second, position);
  const isMismatch = sum.kind === ExpressionKind.Invalid && unit.diagnostics.items.at(-1)?.kind === say.badOperand;
  if (isMismatch && unit.wasJustReported(sum))
    return unit.fail(say.badOperand, position, "cannot dereference this type");
  return dereference(unit, sum, position);
}

function evaluatePrefix(unit: Unit, expression: syntax.UnaryOperation): Expression {
  const { operator, operand, position } = expression;
  switch (operator) {
    case Punctuator.Star: {
      const pointer = evaluateExpression(unit, operand);
      return pointer.type.kind === TypeKind.Function ? pointer : dereference(unit, decay(unit, pointer), position);
    }
    case Punctuator.Ampersand:
      return addressOf(unit, evaluateExpression(unit, operand), position);
    case Punctuator.Increment:
    case Punctuator.Decrement:
      return evaluateIncrement(unit, expression);
    default:
      return evaluateUnary(unit, operator, evaluateExpression(unit, operand), position);
  }
}

function evaluateStatementExpression(unit: Unit, expression: syntax.StatementExpression): Expression {
  const body = evaluateBlock(unit, expression.body);
  let last: Statement | undefined = body.statements.at(-1);
  while (last?.kind === StatementKind.Labelled) last = last.body;
  const type = last?.kind === StatementKind.Expression ? unqualified(last.expression.type) : unit.types.void;
  if (type.kind === TypeKind.Bad) return unit.invalid(expression.position);
  return { kind: ExpressionKind.Statements, position: expression.position, type, body };
}
