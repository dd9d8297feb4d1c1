/** Which tests can go either way, whatever the path before them has found. */
import type { Branch } from "../../dataflow/graph.ts";
import { BOOLEAN, complement, includes } from "../../dataflow/ranges.ts";
import type { Fact, State } from "../../dataflow/state.ts";
import { isOperation, mentions, Part, type Term, TermKind } from "../../dataflow/terms.ts";
import { Operator } from "../../types/tree.ts";
import { TypeKind } from "../../types/type.ts";
import type { CallStep, FunctionCode } from "./steps.ts";

/** `dev_dbg()` has a switch for each message, in a static variable of its own. */
function isDebugSwitch(term: Term): boolean {
  if (term.kind === TermKind.Global) return term.name.includes("ddebug");
  return term.depth > 0 && (isDebugSwitch(term.left) || (term.right !== term.left && isDebugSwitch(term.right)));
}

/** The bits that a term looks at. */
function maskOf(term: Term): number {
  return isOperation(term, Operator.And) && term.right.kind === TermKind.Constant ? term.right.number : -1;
}

/** The variables and members that a condition compares. */
function subjectsOf(term: Term): Term[] {
  if (term.kind === TermKind.Constant) return [];
  return term.depth === 0 || term.kind === TermKind.Load
    ? [term]
    : [...new Set([term.left, term.right])].flatMap(subjectsOf);
}

/** Whether another test on the path has looked at what this one compares, as `if (i == n - 1)` has for `i < n`. */
export function isForeseen({ path }: State, branch: Branch): boolean {
  const subjects = subjectsOf(branch.condition);
  for (let each = path; each !== undefined; each = each.previous)
    if (each.branch !== branch && subjectsOf(each.branch.condition).some((term) => subjects.includes(term)))
      return true;
  return false;
}

/** Whether this test and the one before it compare one value with constants, as `else if` does in place of `case`. */
export function continuesChain({ path }: State, { condition, position }: Branch): boolean {
  const subjectOf = ({ kind, left, range }: Term): Term | false =>
    kind === TermKind.Test && [range, complement(range)].some((some) => some[0] === some.at(-1)) && left;
  const subject = subjectOf(condition);
  return (
    subject !== false &&
    path !== undefined &&
    path.branch.position !== position &&
    subjectOf(path.branch.condition) === subject
  );
}

export class Independence {
  private readonly calls: ReadonlyMap<Term, CallStep>;
  /** A state forgets a test where its arms meet again. */
  private readonly firstTests = new Map<CallStep, Branch>();

  constructor(private readonly code: FunctionCode) {
    this.calls = new Map(code.calls.map((call) => [call.result, call]));
  }

  /** `value` is the branch's condition in this state, or a part of it. */
  holds(state: State, branch: Branch, value: Term, isLoop: boolean): boolean {
    const { kind, left, right } = value;
    if (kind === TermKind.Test && left.range === BOOLEAN) return this.holds(state, branch, left, isLoop);
    if (isOperation(value, Operator.LogicalAnd)) {
      const isOpen = (part: Term): boolean => includes(state.rangeOf(part), BOOLEAN);
      return [left, right].filter(isOpen).every((part) => this.holds(state, branch, part, isLoop));
    }
    if (isDebugSwitch(value)) return true;
    if (isLoop) return this.mayBeAnything(state, value);
    if (value.parts === Part.Parameter) return this.isUpToCaller(state, value);
    const tested = kind === TermKind.Test ? left : value;
    const call = tested.kind === TermKind.Unknown && this.calls.get(tested);
    return call ? this.mayFail(state, branch, call) : false;
  }

  /** For a count that may be zero, or a number that has no `case`. Callers in the same file see to such things. */
  mayBeAnything(state: State, value: Term): boolean {
    const { parameters, comesFromOutside } = this.code;
    if (value.parts !== Part.Parameter || !this.isUpToCaller(state, value)) return false;
    const [only, second] = parameters.filter((parameter) => mentions(value, parameter));
    return second === undefined && comesFromOutside(only.number);
  }

  /** A caller may pass any number. Pointers, enums and memory have rules that are not written down. */
  private isUpToCaller(state: State, value: Term): boolean {
    const { body, parameters } = this.code;
    const tested = value.kind === TermKind.Test ? value.left : value;
    const isDecided = value.kind === TermKind.Test && !includes(state.rangeOf(value), BOOLEAN);
    return parameters.every((parameter, index) => {
      if (!mentions(value, parameter)) return true;
      const { kind } = body.parameters[index].type;
      // The solver relates only comparisons with constants to each other.
      const isHarmless = ([term, { range }]: readonly [Term, Fact]): boolean =>
        term === parameter
          ? tested === parameter || includes(range, BOOLEAN)
          : !mentions(term, parameter) || (maskOf(term) & maskOf(tested)) === 0;
      return (kind === TypeKind.Integer || kind === TypeKind.Bool) && (isDecided || [...state.facts].every(isHarmless));
    });
  }

  /** The first test of a call's status. A predicate may repeat an earlier test, and so may a call that is given its subject. */
  private mayFail(state: State, branch: Branch, call: CallStep): boolean {
    const { result, operands, callee, node } = call;
    if (!this.firstTests.has(call)) this.firstTests.set(call, branch);
    const isRepeated = (other: CallStep): boolean => other !== call && other.callee === callee;
    return (
      node.type.kind !== TypeKind.Bool &&
      this.firstTests.get(call) === branch &&
      !(mentions(branch.condition, result) && this.code.calls.some(isRepeated)) &&
      !operands.some((operand) => state.evaluate(operand).isNarrow && state.facts.has(state.evaluate(operand)))
    );
  }
}
