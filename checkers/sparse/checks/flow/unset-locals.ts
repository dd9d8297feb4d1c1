/** UNINITIALISED: follows each local that some path through the graph may read unset, to see whether there is evidence for that path. */
import { explore, type Transfer } from "../../dataflow/explore.ts";
import { type Block, type Branch, type Event, Store } from "../../dataflow/graph.ts";
import type { Decision } from "../../dataflow/state.ts";
import { baseOf, isOperation, mentions, type Term, TermKind } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import { withoutProvenance } from "../../lex/provenance.ts";
import { Operator } from "../../types/tree.ts";
import { completed, isRecord, type Type, TypeKind } from "../../types/type.ts";
import { Evidence, RiskyState } from "./evidence.ts";
import { continuesChain, Independence } from "./independence.ts";
import { objectName } from "./names.ts";
import { branchesBetween, type Fault } from "./report.ts";
import { type FunctionCode, type LocalStep, type Step, StepKind } from "./steps.ts";

/** The local gets a value, or its address goes where it may get one. */
const SETS: Event = { operands: [] };

class UnsetState extends RiskyState {
  since: Decision | undefined = undefined;

  override copy(): this {
    const copy = super.copy();
    copy.since = this.since;
    return copy;
  }

  override isLike(other: this): boolean {
    return (this.point === undefined) === (other.point === undefined);
  }
}

function hasUnion(type: Type): boolean {
  return type.kind === TypeKind.Union || (completed(type).members ?? []).some((member) => hasUnion(member.type));
}

/** A variable, or a member of a struct variable that shares its bytes with no other. */
function isFollowed(address: Term): boolean {
  if (address.kind === TermKind.Member) return address.name !== "" && isFollowed(address.left);
  return address.variable !== undefined && !hasUnion(address.variable.type);
}

/** `*(u32 *)&descriptor` reads members that were set one by one. */
function isPunned({ variable }: Term): boolean {
  return variable !== undefined && isRecord(variable.type);
}

/** Whether a value has the address of the variable in it, and not only what is stored there. */
function exposes(value: Term, variable: Term): boolean {
  if (value.depth === 0) return value === variable;
  if (value.kind === TermKind.Load) return false;
  return exposes(value.left, variable) || (value.right !== value.left && exposes(value.right, variable));
}

class UnsetLocal implements Transfer<Step | Event, UnsetState> {
  readonly subject = "conditions";
  readonly keepsPaths = true;
  private readonly variable: Term;
  private readonly independence: Independence;
  private evidence!: Evidence;
  private readonly faults = new Map<Step, Fault | undefined>();
  /** The `else if` of a chain that may name all values that occur. */
  private readonly lastCases = new Set<Branch>();
  private readonly returning = new Set<Event>();

  constructor(
    private readonly unit: UnitCode,
    private readonly code: FunctionCode,
    private readonly address: Term,
  ) {
    this.variable = baseOf(address);
    this.independence = new Independence(code);
  }

  private sets(step: Step | Store): boolean {
    const { address, variable } = this;
    if (!(step instanceof Store))
      return (
        (step.kind === StepKind.Call || step.kind === StepKind.Lend) &&
        step.operands.some((value) => exposes(value, variable))
      );
    const isElement = isOperation(step.address, Operator.Add) && baseOf(step.address) === variable;
    return mentions(address, step.address) || isElement || exposes(step.value, variable);
  }

  private isOwn(step: Step | Store): step is LocalStep {
    if (step instanceof Store) return false;
    return (
      step.operands[0] ===
      (step.kind === StepKind.Declare ? this.variable : step.kind === StepKind.Read ? this.address : 0)
    );
  }

  /** Whether any path at all leads from the declaration to a read. */
  private mayBeReadUnset(): boolean {
    const reached = new Set<Block<Step>>();
    const scan = (block: Block<Step>, first: number): boolean => {
      for (const step of block.steps.slice(first)) {
        if (this.isOwn(step) && step.kind === StepKind.Read) return true;
        if (this.sets(step)) return false;
      }
      for (const next of block.successors) reached.add(next);
      return false;
    };
    for (const block of this.code.blocks) {
      const index = block.steps.findIndex((step) => this.isOwn(step) && step.kind === StepKind.Declare);
      if (index >= 0 && scan(block, index + 1)) return true;
    }
    // The set grows while it is walked.
    for (const block of reached) if (scan(block, 0)) return true;
    return false;
  }

  run(): Fault | undefined {
    const { code, address } = this;
    // A struct that some call fills in is mostly passed around on the other paths too, where nobody looks at it.
    if (address !== this.variable && code.steps.some((step) => this.sets(step))) return undefined;
    if (!this.mayBeReadUnset()) return undefined;
    let last: Step | Store | undefined;
    const graph = code.graphWith<Step | Event>((step) => {
      const isResult = step instanceof Store && step.address === code.terms.result && step.value === address.loaded;
      if (isResult && last !== undefined && this.isOwn(last)) this.returning.add(last);
      last = step;
      if (step instanceof Store) return this.sets(step) ? [step, SETS] : step;
      return this.isOwn(step) || step.kind === StepKind.NoCase ? step : this.sets(step) && SETS;
    });
    // The tests of a macro that is given the variable's address only pass over a missing callback.
    const lenders = code.calls.filter((step) => this.sets(step)).map(({ position }) => withoutProvenance(position));
    const isMeant = (branch: Branch): boolean =>
      branch.isOwn && !lenders.includes(withoutProvenance(branch.position)) && !this.lastCases.has(branch);
    this.evidence = new Evidence(graph, this.independence, isMeant);
    for (const state of explore(graph, new UnsetState(code.terms), this)) this.evidence.end(state);
    return [...this.faults].find(([step]) => this.evidence.proves(step))?.[1];
  }

  isCertain(state: UnsetState): boolean {
    return state.point !== undefined;
  }

  branch(state: UnsetState, branch: Branch, value: Term): void {
    if (continuesChain(state, branch) && !this.independence.mayBeAnything(state, value)) this.lastCases.add(branch);
    this.evidence.branch(state, branch, value);
  }

  jump(state: UnsetState, from: Block<Event>, edge: number): void {
    this.evidence.jump(state, from, edge);
  }

  step(state: UnsetState, step: Step | Event): boolean {
    const { evidence } = this;
    if (!("kind" in step)) {
      evidence.end(state);
    } else if (step.kind === StepKind.Declare) {
      evidence.begin(state, step);
      state.since = state.path;
    } else if (step.kind === StepKind.NoCase) {
      if (!this.independence.mayBeAnything(state, state.evaluate(step.operands[0]))) evidence.end(state);
    } else {
      const isUnset = state.point !== undefined;
      evidence.visit(state, step, isUnset);
      if (isUnset && !this.faults.has(step)) this.faults.set(step, this.describe(state, step));
    }
    return true;
  }

  private describe(state: UnsetState, step: Step): Fault | undefined {
    const name = objectName(this.code, this.address);
    const { variable } = this.variable;
    if (name === undefined || variable === undefined) return undefined;
    const { position } = step;
    const what = `'${name}' is ${this.returning.has(step) ? "returned" : "read"}`;
    const path = [
      { position: variable.position, text: `'${variable.name}' is declared without a value` },
      ...branchesBetween(this.unit, state.since, state.path),
      { position, text: what },
    ];
    return { type: "UNINITIALISED", position, text: `${what} on a path that never set it`, path };
  }
}

export function unsetLocals(unit: UnitCode, code: FunctionCode): Fault[] {
  const read = new Set(code.steps.flatMap(({ kind, operands }) => (kind === StepKind.Read ? operands : [])));
  const faults = new Map<Term, Fault | undefined>();
  for (const address of [...read].filter((each) => isFollowed(each) && !isPunned(each)))
    faults.set(baseOf(address), faults.get(baseOf(address)) ?? new UnsetLocal(unit, code, address).run());
  return [...faults.values()].filter((fault) => fault !== undefined);
}
