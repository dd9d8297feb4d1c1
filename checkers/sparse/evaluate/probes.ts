/** A macro may probe the type that its caller names, as in `(type)-1 < (type)1`. No value of the caller's is involved. */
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
