/** Macros can give each entry of a table hundreds of operators. The trees of mac80211's airtime.c would take 110 MB. */
import { bitFunction } from "../fold/bit-functions.ts";
import { foldExpression } from "../fold/expressions.ts";
import { type Expression, ExpressionKind } from "../types/tree.ts";
import { isInteger } from "../types/type.ts";
import type { Unit } from "./unit.ts";

const MOST_LITERALS_KEPT = 16;

/** NaN where there is more than integer arithmetic, since then it may matter when the expression is folded. */
function literalsIn(expression: Expression): number {
  if (!isInteger(expression.type)) return Number.NaN;
  switch (expression.kind) {
    case ExpressionKind.Integer:
      return 1;
    case ExpressionKind.Unary:
    case ExpressionKind.Cast:
      return literalsIn(expression.operand);
    case ExpressionKind.Call: {
      const { callee, arguments: values } = expression;
      const countsBits = callee.kind === ExpressionKind.Address && bitFunction(callee.variable.name) !== undefined;
      return countsBits && !expression.inlines && values.length === 1 ? literalsIn(values[0]) : Number.NaN;
    }
    case ExpressionKind.Conditional:
      return expression.whenTrue === undefined
        ? Number.NaN
        : literalsIn(expression.condition) + literalsIn(expression.whenTrue) + literalsIn(expression.whenFalse);
    case ExpressionKind.Binary:
    case ExpressionKind.Compare: {
      // A chain may be longer than the stack is deep.
      let count = 0;
      let link: Expression = expression;
      for (; link.kind === ExpressionKind.Binary || link.kind === ExpressionKind.Compare; link = link.left)
        count += literalsIn(link.right);
      return count + literalsIn(link);
    }
    default:
      return Number.NaN;
  }
}

/** The value of long arithmetic on literals, unless folding has something to report, which must wait for its turn. */
export function shortened({ diagnostics, folder }: Unit, expression: Expression): Expression {
  if (!(literalsIn(expression) > MOST_LITERALS_KEPT)) return expression;
  const reported = diagnostics.items.length;
  return diagnostics.quietly(() => {
    const value = foldExpression(folder, expression);
    return value.kind === ExpressionKind.Integer && diagnostics.items.length === reported ? value : expression;
  });
}
