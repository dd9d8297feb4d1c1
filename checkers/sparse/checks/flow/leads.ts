/** From what a state knows to the portable words of a draft. */
import { nameInKey } from "../../../facet.ts";
import { ALL_BITS, type Argument, type Condition, type Lead, UNPROVED } from "../../../summaries/flow/ways.ts";
import { exportRange, importRange } from "../../dataflow/portable-terms.ts";
import { includes, overlap, VALID_POINTER, valuesOf } from "../../dataflow/ranges.ts";
import type { State } from "../../dataflow/state.ts";
import { isOperation, type Term, TermKind } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import type { Position } from "../../lex/position.ts";
import { Operator } from "../../types/tree.ts";
import { MAY_BLOCK } from "./callees.ts";
import { MODE } from "./guards.ts";
import { calledName } from "./names.ts";
import type { CallStep } from "./steps.ts";

function hasConstant(term: Term, operator: Operator): boolean {
  return isOperation(term, operator) && term.right.kind === TermKind.Constant;
}

/** What the state knows of the parameters. */
export function conditionsOf(state: State): Condition[] {
  const conditions: Condition[] = [];
  for (const [term, { range }] of state.facts) {
    const [parameter, mask] = hasConstant(term, Operator.And) ? [term.left, term.right.number] : [term, ALL_BITS];
    if (parameter.kind !== TermKind.Parameter) continue;
    const isUsual = mask === ALL_BITS && !parameter.isNarrow && includes(range, VALID_POINTER);
    const isMode = mask === MAY_BLOCK || (parameter.isNarrow && MODE.test(parameter.name));
    conditions.push([parameter.number, mask, exportRange(range), isMode ? UNPROVED : Number(!isUsual)]);
  }
  return conditions;
}

/** One of `own` that cannot hold together with `others`. */
export function tellingCondition(own: readonly Condition[], others: readonly Condition[]): Condition | undefined {
  return own.find(([parameter, mask, range]) =>
    others.some(
      (each) => each[0] === parameter && each[1] === mask && !overlap(importRange(each[2]), importRange(range)),
    ),
  );
}

function fromParameter(value: Term): readonly [number, number?, number?] | undefined {
  if (value.kind === TermKind.Parameter) return [value.number];
  const isAnd = hasConstant(value, Operator.And);
  const inner = isAnd || hasConstant(value, Operator.Or) ? fromParameter(value.left) : undefined;
  if (inner === undefined) return undefined;
  const [parameter, kept = ALL_BITS, set = 0] = inner;
  const bits = value.right.number;
  return isAnd ? [parameter, kept & bits, set & bits] : [parameter, kept, set | bits];
}

function argumentOf(state: State, value: Term): Argument {
  const range = state.rangeOf(value);
  if (range[0] === range.at(-1)) return range[0] + 0;
  if (range === VALID_POINTER && value.kind !== TermKind.Parameter) return true;
  return fromParameter(value) ?? (range !== value.range && valuesOf(range) ? { range: exportRange(range) } : null);
}

export function argumentsAt(state: State, { operands }: CallStep): Argument[] {
  const given = operands.map((operand) => argumentOf(state, state.evaluate(operand)));
  while (given.at(-1) === null) given.pop();
  return given;
}

export function placeOf(unit: UnitCode, position: Position): Lead["at"] {
  const { line, column } = unit.facts.locate(position);
  return [line, column];
}

/** A lead that leaves open what the callee does. */
export function leadTo(unit: UnitCode, step: CallStep, given: readonly Argument[]): Lead {
  const name = calledName(unit, step);
  const { key: callee = "" } = step;
  return {
    at: placeOf(unit, step.position),
    name: name === nameInKey(callee) ? undefined : name,
    callee,
    arguments: given.length > 0 ? given : undefined,
  };
}
