/** What C counts as a constant expression, and the values of those that types depend on. */
import { declarationDiagnostics as say } from "../diagnostics/declarations.ts";
import { decidingArguments } from "../fold/builtins.ts";
import { numberOf } from "../fold/constants.ts";
import { foldEarly } from "../fold/expressions.ts";
import { isSpecialValue } from "../fold/float-functions.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import { type Call, type Cast, type Expression, ExpressionKind, type IntegerConstant } from "../types/tree.ts";
import { isInteger, Modifier, TypeKind } from "../types/type.ts";
import { evaluateValue } from "./expressions.ts";
import type { Unit } from "./unit.ts";

/** The kinds of constant expression that something is, as a set of bits. */
export const enum Constancy {
  None = 0,
  Arithmetic = 1 << 0,
  Integral = 1 << 1,
  Address = 1 << 2,
  Integer = Arithmetic | Integral,
}

const ALWAYS_CONSTANT = new Set(["__builtin_constant_p", "__builtin_safe_p", "__builtin_warning"]);

export function constancyOf(unit: Unit, expression: Expression): Constancy {
  switch (expression.kind) {
    case ExpressionKind.Integer:
      return expression.type.kind === TypeKind.Pointer ? Constancy.Address : Constancy.Integer;
    case ExpressionKind.Float:
      return Constancy.Arithmetic;
    case ExpressionKind.Address:
    case ExpressionKind.CompoundLiteral:
      return expression.variable.modifiers & (Modifier.Static | Modifier.TopLevel | Modifier.Extern)
        ? Constancy.Address
        : Constancy.None;
    case ExpressionKind.Dereference:
      if (expression.type.modifiers & Modifier.Constexpr)
        return isInteger(expression.type) ? Constancy.Integer : Constancy.Arithmetic;
      // GCC takes a compound literal for the list within its braces.
      return expression.address.kind === ExpressionKind.CompoundLiteral ? Constancy.Address : Constancy.None;
    case ExpressionKind.LabelAddress:
      return Constancy.Address;
    case ExpressionKind.MemberAddress:
      return constancyOf(unit, expression.base) & Constancy.Address;
    case ExpressionKind.Unary:
      return constancyOf(unit, expression.operand) & Constancy.Integer;
    case ExpressionKind.Binary:
    case ExpressionKind.Compare:
    case ExpressionKind.Logical:
      return chainConstancy(unit, expression);
    case ExpressionKind.Conditional: {
      const condition = constancyOf(unit, expression.condition);
      if (condition === Constancy.None) return condition;
      // As in GCC, the arm that is not chosen need not be constant.
      const known = condition & Constancy.Integral ? peekConstant(unit, expression.condition) : undefined;
      if (known !== undefined)
        return constancyOf(unit, known.value === 0n ? expression.whenFalse : (expression.whenTrue ?? known));
      return (
        (expression.whenTrue === undefined ? condition : constancyOf(unit, expression.whenTrue)) &
        constancyOf(unit, expression.whenFalse)
      );
    }
    case ExpressionKind.Cast:
      return castConstancy(unit, expression);
    case ExpressionKind.Composition:
      return expression.operands.every((operand) => constancyOf(unit, operand)) ? Constancy.Arithmetic : Constancy.None;
    case ExpressionKind.Slice:
      return constancyOf(unit, expression.base) & Constancy.Arithmetic;
    case ExpressionKind.Call:
      return callConstancy(unit, expression);
    default:
      return Constancy.None;
  }
}

function chainConstancy(unit: Unit, outermost: Expression): Constancy {
  let result = Constancy.Integer | Constancy.Address;
  let link = outermost;
  while (
    link.kind === ExpressionKind.Binary ||
    link.kind === ExpressionKind.Compare ||
    link.kind === ExpressionKind.Logical
  ) {
    const right = constancyOf(unit, link.right);
    if (link.type.kind === TypeKind.Pointer) result &= right & Constancy.Integral ? Constancy.Address : Constancy.None;
    else result &= right & Constancy.Integer;
    if (result === Constancy.None) return result;
    link = link.left;
  }
  return result & constancyOf(unit, link);
}

function castConstancy(unit: Unit, { type, operand }: Cast): Constancy {
  const source = constancyOf(unit, operand);
  if (type.kind === TypeKind.Pointer)
    return source & (Constancy.Integral | Constancy.Address) ? Constancy.Address : Constancy.None;
  if (type.kind === TypeKind.Float || type.kind === TypeKind.Complex) return source & Constancy.Arithmetic;
  if (!isInteger(type)) return Constancy.None;
  // A linker can put an address into an integer.
  if (source & Constancy.Address) return Constancy.Arithmetic;
  return operand.kind === ExpressionKind.Float ? Constancy.Integer : source;
}

function callConstancy(unit: Unit, { callee, arguments: values }: Call): Constancy {
  const name = callee.kind === ExpressionKind.Address ? callee.variable.name : "";
  if (isSpecialValue(name)) return Constancy.Arithmetic;
  const isConstant =
    ALWAYS_CONSTANT.has(name) ||
    decidingArguments(name, values)?.every((value) => constancyOf(unit, value) & Constancy.Integral);
  return isConstant ? Constancy.Integer : Constancy.None;
}

/** Folds without reporting, for an expression that stays in the tree and will be folded again. */
export function peekConstant(unit: Unit, expression: Expression): IntegerConstant | undefined {
  const folded = unit.diagnostics.quietly(() => foldEarly(unit.folder, expression));
  return folded.kind === ExpressionKind.Integer ? folded : undefined;
}

export function isZeroConstant(unit: Unit, expression: Expression): boolean {
  return (constancyOf(unit, expression) & Constancy.Integral) !== 0 && peekConstant(unit, expression)?.value === 0n;
}

/** `strict` asks for what the standard calls an integer constant expression, not merely one that folds. */
export function requireConstant(unit: Unit, expression: Expression, strict: boolean): IntegerConstant | undefined {
  if (expression.kind === ExpressionKind.Invalid) {
    unit.report(say.notConstantType, expression.position);
    return undefined;
  }
  const folded = foldEarly(unit.folder, expression);
  if (folded.kind !== ExpressionKind.Integer) {
    unit.report(say.notConstant, folded.position);
    return undefined;
  }
  if (!strict || constancyOf(unit, expression) & Constancy.Integral) return folded;
  unit.report(say.notIntegerConstant, folded.position);
  return undefined;
}

export function constantNumber(unit: Unit, expression: syntax.Expression, strict = true): number | undefined {
  if (expression.kind === Syntax.Missing) return undefined;
  const constant = requireConstant(unit, evaluateValue(unit, expression), strict);
  return constant && Number(numberOf(constant));
}

export function checkAssertion(unit: Unit, { condition, message }: syntax.StaticAssertion): void {
  if (condition.kind === Syntax.Missing) return;
  const value = evaluateValue(unit, condition);
  // GCC takes whatever it can compute without the value of a variable, such as a comparison of fixed addresses.
  unit.folder.hasReadVariable = false;
  const constant = requireConstant(unit, value, false);
  if (constant !== undefined && unit.folder.hasReadVariable && !(constancyOf(unit, value) & Constancy.Integral)) {
    unit.report(say.notIntegerConstant, constant.position);
    return;
  }
  if (constant?.value === 0n) unit.report(say.assertionFailed, constant.position, message);
}
