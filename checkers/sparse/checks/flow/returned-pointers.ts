/** Whether a function returns NULL, an error pointer, or what another function has returned. */
import { type FailingDraft, Pointer } from "../../../summaries/flow/failing.ts";
import type { Argument, Condition, Lead } from "../../../summaries/flow/ways.ts";
import { explore, type Transfer } from "../../dataflow/explore.ts";
import { Store } from "../../dataflow/graph.ts";
import { importRange } from "../../dataflow/portable-terms.ts";
import {
  ERROR_CODE,
  ERROR_OR_ZERO,
  includes,
  intersection,
  overlap,
  type Range,
  VALID_POINTER,
  ZERO,
} from "../../dataflow/ranges.ts";
import { State } from "../../dataflow/state.ts";
import { isOperation, type Term, TermKind } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import { Operator } from "../../types/tree.ts";
import { isInteger, TypeKind } from "../../types/type.ts";
import { guardsOf } from "./guards.ts";
import { argumentsAt, conditionsOf, leadTo, placeOf } from "./leads.ts";
import { calledName } from "./names.ts";
import { type AccessStep, type CallStep, type FunctionCode, isLocal, StepKind } from "./steps.ts";

const MOST_LEADS = 12;

function kindsIn(range: Range): Pointer {
  const has = (some: Range, kind: Pointer): Pointer => (overlap(range, some) ? kind : Pointer.None);
  return has(ZERO, Pointer.Null) | has(ERROR_CODE, Pointer.Error) | has(VALID_POINTER, Pointer.Valid);
}

function kindsOf(state: State, value: Term): Pointer {
  if (isOperation(value, Operator.Add)) return Pointer.Valid;
  const kinds = kindsIn(state.rangeOf(value));
  // An `int` that is cast to a pointer is an error code, as where `ERR_PTR` is a macro.
  return value.isNarrow && kinds & Pointer.Error ? kinds & ~Pointer.Valid : kinds;
}

/** `EINVAL`, `EBADF` and `EPERM` mostly say that an object is of the wrong sort, which a caller can know to be untrue. */
function rejectsObject(state: State, value: Term): boolean {
  return includes([-22, -22, -9, -9, -1, -1], state.rangeOf(value));
}

class ResultState extends State {
  /** The variables from which the result comes, and the calls whose results they may get. */
  carriers: readonly Term[] = [];
  sources: ReadonlyMap<Term, CallStep> = new Map();

  override copy(): this {
    const copy = super.copy();
    copy.carriers = this.carriers;
    copy.sources = this.sources;
    return copy;
  }

  override isLike(other: this): boolean {
    return this.carriers.every((address) => {
      const [own, others] = [this.read(address), other.read(address)];
      if (own !== others && (this.sources.has(own) || this.sources.has(others))) {
        const kinds = kindsOf(this, own);
        return kinds === kindsOf(other, others) && (kinds & (kinds - 1)) === 0;
      }
      return kindsOf(this, own) === kindsOf(other, others);
    });
  }
}

export class ReturnedPointers implements Transfer<CallStep | AccessStep, ResultState> {
  readonly subject = "returned pointers";
  private readonly given = new Map<CallStep, readonly Argument[]>();
  /** An error code that may be zero has been made a pointer. */
  private mayConvertZero = false;

  constructor(
    private readonly unit: UnitCode,
    private readonly code: FunctionCode,
  ) {}

  run(): FailingDraft {
    const { code, unit } = this;
    const { terms } = code;
    if (code.body.returnType.kind !== TypeKind.Pointer) return {};
    const carriers = code.carriersOf([terms.result]);
    const graph = code.graphWith<CallStep | AccessStep>((step) => {
      if (step instanceof Store) return step;
      if (step.kind === StepKind.Call) return step.node.type.kind === TypeKind.Pointer && step;
      const [pointer] = step.operands;
      return (
        step.kind === StepKind.Access &&
        pointer.kind === TermKind.Load &&
        isLocal(pointer.left) &&
        carriers.has(pointer.left) &&
        step
      );
    });
    const entry = new ResultState(terms);
    entry.carriers = [...carriers].filter(({ name }) => name !== "" || carriers.size < 8);
    entry.sources = new Map(
      code.calls.filter(({ node }) => node.type.kind === TypeKind.Pointer).map((step) => [step.result, step]),
    );
    const results = new Map<string, Lead & { kinds: Pointer }>();
    let returns = Pointer.None;
    const guards = guardsOf(graph);
    for (const state of explore(graph, entry, this)) {
      const value = state.read(terms.result);
      const source = entry.sources.get(value);
      // That a caller may pass a number that makes it fail is no doubt: it is why the function tests.
      const conditions = conditionsOf(state).map(([parameter, mask, range]): Condition => {
        const isNull =
          code.body.parameters[parameter].type.kind === TypeKind.Pointer && includes(ERROR_OR_ZERO, importRange(range));
        return [parameter, mask, range, Number(isNull)];
      });
      const add = (lead: Lead, kinds: Pointer): void => {
        const key = JSON.stringify([lead.callee, lead.arguments, lead.doubt, kinds, conditions]);
        if (results.size >= MOST_LEADS) returns |= kinds;
        else if (!results.has(key))
          results.set(key, { ...lead, kinds, conditions: conditions.length > 0 ? conditions : undefined });
      };
      const kinds = kindsOf(state, value);
      const at = placeOf(unit, state.returnsAt);
      // One test finds a failure. Behind more, it comes only in some states, as in creating what was not found.
      const isRemote = guards[graph.blocks.findLastIndex(({ returnsAt }) => returnsAt === state.returnsAt)] > 1;
      const doubt =
        isRemote ||
        (rejectsObject(state, value) &&
          !conditions.some(([parameter]) => isInteger(code.body.parameters[parameter].type)))
          ? 1
          : undefined;
      const passesOn = source?.key !== undefined && source.rule.fails === undefined;
      if (kinds === Pointer.Null || (kinds === Pointer.Error && !passesOn)) add({ at, doubt }, kinds);
      else if (source?.rule.fails !== undefined) {
        const possible = kinds & (source.summary.returns ?? Pointer.Any);
        returns |= possible;
        for (const kind of [Pointer.Null, Pointer.Error])
          if (possible & kind) add({ at, name: calledName(unit, source) }, kind);
      } else if (source?.key !== undefined && kinds !== Pointer.Valid)
        add({ ...leadTo(unit, source, this.given.get(source) ?? []), doubt }, kinds);
      else returns |= kinds;
    }
    if (this.mayConvertZero) returns |= Pointer.Null;
    return {
      results: results.size > 0 ? [...results.values()] : undefined,
      returns: returns === Pointer.Any ? undefined : returns,
    };
  }

  step(state: ResultState, step: CallStep | AccessStep): boolean {
    const value = step.operands[0] && state.evaluate(step.operands[0]);
    if (step.kind === StepKind.Access) {
      const range = intersection(state.rangeOf(value), VALID_POINTER);
      if (range.length > 0) state.learn(value, range);
    } else if (step.rule.meaning === "error-pointer") {
      const range = state.rangeOf(value ?? state.terms.zero);
      this.mayConvertZero ||= overlap(range, ZERO);
      state.learn(step.result, includes(ZERO, range) ? ZERO : overlap(range, ERROR_CODE) ? ERROR_CODE : ERROR_OR_ZERO);
    } else {
      const given = argumentsAt(state, step);
      const agrees = JSON.stringify(this.given.get(step) ?? given) === JSON.stringify(given);
      this.given.set(step, agrees ? given : []);
    }
    return true;
  }
}
