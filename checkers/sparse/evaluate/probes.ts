/**
 * A macro may cast a constant only to learn something about a type:
 *
 *     #define is_signed_type(type) ((type)-1 < (type)1)
 *     is_signed_type(__le32)
 *
 * The warnings about `bitwise` that follow are the macro's, since none of the caller's values is involved.
 */
import type { Position } from "../lex/position.ts";
import { provenanceAt } from "../lex/provenance.ts";
import { type Expression, ExpressionKind } from "../types/tree.ts";
import type { Unit } from "./unit.ts";

/** If `cast` is such a probe, blames the macro for the diagnostics from index `first` on. */
export function blameProbe(unit: Unit, cast: Expression, first: number): void {
  if (unit.diagnostics.items.length === first) return;
  if (cast.kind !== ExpressionKind.Cast || cast.operand.kind !== ExpressionKind.Unary) return;
  const literal = cast.operand.operand;
  if (literal.kind !== ExpressionKind.Integer || literal.value !== 1n) return;
  if (provenanceAt(cast.position) < provenanceAt(literal.position) && isOneCall(unit, cast.position, literal.position))
    unit.diagnostics.blame(literal.position, first);
}

/** All that a macro call gives has one line and column. */
function isOneCall({ sources }: Unit, first: Position, second: Position): boolean {
  const [left, right] = [sources.locate(first), sources.locate(second)];
  return left.line === right.line && left.column === right.column;
}
