/** USE_AFTER_FREE: follows each freed pointer to the end of the function. */
import type { Freed } from "../../../summaries/flow/freeing.ts";
import { likeliest, type Way } from "../../../summaries/flow/ways.ts";
import { explore, type Transfer } from "../../dataflow/explore.ts";
import type { Block, Branch, Event } from "../../dataflow/graph.ts";
import { importRange } from "../../dataflow/portable-terms.ts";
import { complement, ERROR_OR_ZERO, includes, NEGATIVE, NONZERO, VALID_POINTER, ZERO } from "../../dataflow/ranges.ts";
import { argumentsOf } from "../../dataflow/reader.ts";
import type { State } from "../../dataflow/state.ts";
import { baseOf, type Term, TermKind } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import type { Position } from "../../lex/position.ts";
import { type Expression, ExpressionKind, type Variable } from "../../types/tree.ts";
import { TypeKind } from "../../types/type.ts";
import { Evidence } from "./evidence.ts";
import { Independence } from "./independence.ts";
import { argumentsAt } from "./leads.ts";
import { calledName, pointerName, quoted } from "./names.ts";
import { PointerState } from "./pointer-state.ts";
import { branchesBetween, type Fault, notesOf } from "./report.ts";
import { type AccessStep, type CallStep, type FunctionCode, isLocal, StepKind } from "./steps.ts";

interface Free {
  readonly step: CallStep;
  readonly way: Way & Freed;
  /** The pointer, as a term of the graph. */
  readonly written: Term;
}

type FreedState = PointerState<Free>;

export function freesOf({ terms }: FunctionCode, step: CallStep): Free[] {
  return (step.summary.frees ?? []).flatMap((way) => {
    const argument = step.operands[way.parameter];
    if (argument === undefined) return [];
    return {
      step,
      way,
      written: way.member ? terms.load(terms.memberOf(argument, terms.field(way.member))) : argument,
    };
  });
}

/** Undefined unless the conditions of the free are met, and there is something to free. */
export function freedValue(state: State, { step, way, written }: Free): Term | undefined {
  const value = state.evaluate(written);
  if (value.kind === TermKind.Member || includes(ERROR_OR_ZERO, state.rangeOf(value))) return undefined;
  return way.conditions.length === 0 || likeliest([way], argumentsAt(state, step)) ? value : undefined;
}

function sortOf(state: FreedState): string {
  if (state.origin === undefined) return "";
  return [
    state.origin.step.position,
    ...state
      .holders()
      .map(({ id }) => id)
      .sort(),
  ].join();
}

function withoutCasts(expression: Expression): Expression {
  return expression.kind === ExpressionKind.Cast ? withoutCasts(expression.operand) : expression;
}

/** Whether a format among the arguments prints this one as a string. */
function isPrinted(expressions: readonly Expression[], index: number): boolean {
  return expressions
    .slice(0, index)
    .map(withoutCasts)
    .some((format, at) => {
      const text = format.kind === ExpressionKind.Address ? format.variable.initializer : undefined;
      if (text?.kind !== ExpressionKind.String) return false;
      const conversions = text.value.replaceAll("%%", "").match(/%[^a-zA-Z]*[hlLzjt]*[a-zA-Z]/g) ?? [];
      return (
        conversions.flatMap((each) => [...(each.match(/\*/g) ?? []), each])[index - at - 1]?.endsWith("s") === true
      );
    });
}

export class FreedPointers implements Transfer<CallStep | AccessStep, FreedState> {
  readonly subject = "freed pointers";
  readonly keepsPaths = true;
  private readonly frees: ReadonlyMap<CallStep, readonly Free[]>;
  /** The expression whose frees are being followed, and what has been found for it. */
  private written: Term | undefined;
  private evidence!: Evidence;
  private uses: { readonly step: Event; readonly free: Free; readonly fault: Fault }[] = [];

  constructor(
    private readonly unit: UnitCode,
    private readonly code: FunctionCode,
    /** Whether a function of this unit does anything with its parameter. */
    private readonly looksAt: (callee: Variable, index: number) => boolean | undefined,
  ) {
    this.frees = new Map(code.calls.filter(({ summary }) => summary.frees).map((step) => [step, freesOf(code, step)]));
  }

  run(): Fault[] {
    const { code } = this;
    if (this.frees.size === 0) return [];
    const graph = code.graphOf<CallStep | AccessStep>(({ kind }) => kind === StepKind.Call || kind === StepKind.Access);
    const returnsPointer = code.body.returnType.kind === TypeKind.Pointer;
    const faults = new Map<Free, Fault>();
    for (const written of new Set([...this.frees.values()].flat().map((free) => free.written))) {
      this.written = written;
      this.evidence = new Evidence(graph, new Independence(code));
      this.uses = [];
      const returns = new Map<Position, Event>();
      for (const state of explore(graph, new PointerState<Free>(code.terms), this)) {
        const { returnsAt } = state;
        const result = state.read(code.terms.result);
        const step = returns.get(returnsAt) ?? { operands: [] };
        returns.set(returnsAt, step);
        const isFreed = returnsPointer && this.isFreed(state, result);
        this.note(state, step, isFreed && this.describe(state, returnsAt, result, "is returned after it is freed"));
        this.evidence.end(state);
      }
      for (const { step, free, fault } of this.uses)
        if (!faults.has(free) && this.evidence.proves(step)) faults.set(free, fault);
    }
    return [...faults.values()];
  }

  private note(state: FreedState, step: Event, fault: Fault | false): void {
    const free = state.origin as Free;
    this.evidence.visit(state, step, fault !== false);
    if (fault && !this.uses.some((use) => use.step === step && use.free === free))
      this.uses.push({ step, free, fault });
  }

  branch(state: FreedState, branch: Branch, value: Term): void {
    this.evidence.branch(state, branch, value);
  }

  jump(state: FreedState, from: Block<Event>, edge: number): void {
    this.evidence.jump(state, from, edge, sortOf(state));
    if (state.origin === undefined) this.evidence.end(state);
  }

  private follow(state: FreedState, pointer: Term, free: Free): FreedState {
    this.evidence.begin(state, free.step);
    if (pointer.kind !== TermKind.Constant) state.learn(pointer, VALID_POINTER);
    return state.follow(pointer, free);
  }

  private isFreed(state: FreedState, value: Term): boolean {
    return state.origin !== undefined && state.reaches(value);
  }

  /** A fault behind a branch that contradicts what is known would be a guess. */
  isCertain(state: FreedState): boolean {
    return state.origin !== undefined;
  }

  step(state: FreedState, step: CallStep | AccessStep): boolean | FreedState[] {
    const isAccess = step.kind === StepKind.Access;
    const fault = state.origin !== undefined && (isAccess ? this.access(state, step) : this.passCall(state, step));
    this.note(state, step, fault);
    if (isAccess) return true;
    const isFreedAgain = fault && this.frees.has(step);
    if (isFreedAgain || (step.rule.keeps !== undefined && this.keeps(state, step, step.rule.keeps))) {
      this.evidence.end(state);
      return false;
    }
    for (const free of this.frees.get(step) ?? []) {
      const value = free.written === this.written ? freedValue(state, free) : undefined;
      if (value === undefined) continue;
      if (free.way.results === undefined) return [this.follow(state, value, free)];
      const [result, range] = [state.evaluate(step.result), importRange(free.way.results)];
      // The callee's `if (err)` and its caller's `if (err < 0)` mean the same failures.
      const failures = includes(range, NONZERO) && !includes(range, ZERO) ? NEGATIVE : range;
      return [
        ...state.assume(result, failures).map((each) => this.follow(each, value, free)),
        ...state.assume(result, complement(range)),
      ];
    }
    if (state.origin === undefined) this.loosen(state, step);
    return true;
  }

  /** After `skb_get(skb)`, `kfree_skb(skb)` frees nothing. */
  private keeps(state: FreedState, { operands }: CallStep, index: number): boolean {
    const kept = operands[index];
    return kept !== undefined && baseOf(state.evaluate(kept)) === state.evaluate(this.written as Term);
  }

  /** After `p = d->first; unlink(d, p);` the member no longer holds `p`. */
  private loosen(state: FreedState, step: CallStep): void {
    const written = this.written as Term;
    if (written.kind !== TermKind.Load || !isLocal(written.left) || step.rule.isIgnored) return;
    const source = baseOf(state.evaluate(written));
    if (source.kind === TermKind.Load && source.left.kind !== TermKind.Local && state.read(source.left) === source)
      state.forget(source.left);
  }

  private access(state: FreedState, { operands: [pointer, stored], position }: AccessStep): Fault | false {
    if (this.isFreed(state, state.evaluate(pointer)))
      return this.describe(state, position, pointer, "is used after it is freed");
    // The solver remembers only so many stores.
    const address = stored && state.evaluate(stored);
    if (address !== undefined && state.read(address) === state.pointer)
      state.writableMemory().set(address, state.pointer);
    return false;
  }

  private passCall(state: FreedState, step: CallStep): Fault | false {
    const { position, operands, cleans } = step;
    for (const free of this.frees.get(step) ?? []) {
      if (freedValue(state, free) !== state.pointer) continue;
      const what = cleans === undefined ? "is freed twice" : "is freed again at the end of its scope";
      return this.describe(state, position, free.written, what, free.way);
    }
    for (const [index, operand] of operands.entries()) {
      const value = state.evaluate(operand);
      if (!this.isFreed(state, value) || !this.looksBehind(step, index)) continue;
      return this.describe(state, position, operand, `is passed to '${calledName(this.unit, step)}' after it is freed`);
    }
    state.passCall(step);
    return false;
  }

  private looksBehind({ node, callee, key, rule, summary }: CallStep, index: number): boolean {
    if (summary.uses?.includes(index)) return true;
    const expressions = argumentsOf(node);
    if (expressions[index].type.kind !== TypeKind.Pointer || rule.meaning !== undefined) return false;
    if (rule.isIgnored || index >= (callee?.type.plain.signature?.parameters.length ?? Infinity))
      return isPrinted(expressions, index);
    if (node.kind === ExpressionKind.InlinedCall && key === undefined && Object.keys(rule).length === 0) return false;
    return (callee && this.looksAt(callee, index)) ?? true;
  }

  private describe(state: FreedState, position: Position, written: Term, what: string, again?: Way): Fault | false {
    const { unit, code } = this;
    const free = state.origin as Free;
    const name = quoted(
      pointerName(code, state, written, state.pointer) ?? pointerName(code, state, free.written, state.pointer),
    );
    const path = [
      { position: free.step.position, text: `'${calledName(unit, free.step)}' frees ${name}` },
      ...notesOf(free.way.trail, position),
      ...branchesBetween(unit, state.since, state.path),
      { position, text: `${name} ${what.replace(" after it is freed", "").replace("twice", "again")}` },
      ...notesOf(again?.trail ?? [], position),
    ];
    const isWithinOneCall =
      free.step.isInlined && free.step.position === position && free.step.cleans === undefined && again === undefined;
    return !isWithinOneCall && { type: "USE_AFTER_FREE", position, text: `${name} ${what}`, path };
  }
}
