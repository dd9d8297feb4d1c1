/** Which of its parameters, and of their members, a function frees; and which it uses before any test. */
import { nameInKey } from "../../../facet.ts";
import type { FreeingDraft, FreeingLead } from "../../../summaries/flow/freeing.ts";
import { type Condition, UNPROVED } from "../../../summaries/flow/ways.ts";
import { explore, type Transfer } from "../../dataflow/explore.ts";
import { Store } from "../../dataflow/graph.ts";
import { resultRange } from "../../dataflow/outcomes.ts";
import { exportRange, importRange, type PortableRange } from "../../dataflow/portable-terms.ts";
import { complement, ERROR_OR_ZERO, includes, ONE, overlap } from "../../dataflow/ranges.ts";
import { type Meeting, State } from "../../dataflow/state.ts";
import { baseOf, mentions, type Term, TermKind } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import { TypeKind } from "../../types/type.ts";
import { freedValue, freesOf } from "./freed-pointers.ts";
import { argumentsAt, conditionsOf, leadTo, placeOf, tellingCondition } from "./leads.ts";
import { calledName } from "./names.ts";
import { type AccessStep, type CallStep, type FunctionCode, isLocal, StepKind } from "./steps.ts";

const MOST_LEADS = 4;
const DISPOSES = /free|destroy|release|del|put|drop|remove|clean|close|exit|fini|dispose|unreg|kill|discard|consume/i;

/** A parameter, or what one of its members holds on entry. */
function isVisible({ kind, left }: Term): boolean {
  return (
    kind === TermKind.Parameter ||
    (kind === TermKind.Load && left.kind === TermKind.Member && left.left.kind === TermKind.Parameter)
  );
}

function isNothing(state: State, pointer: Term): boolean {
  const isNull = (value: Term): boolean => includes(ERROR_OR_ZERO, state.rangeOf(value));
  return isNull(pointer) || (pointer.kind === TermKind.Load && isNull(pointer.left.left));
}

function isSure(leads: readonly FreeingLead[] | undefined): boolean {
  return leads?.every(({ callee }) => callee === undefined) === true;
}

class HandedState extends State {
  /** For each pointer, the calls that have freed it, or were the last to get it. Every path has made one of them. */
  handed: ReadonlyMap<Term, readonly FreeingLead[]> = new Map();

  override copy(): this {
    const copy = super.copy();
    copy.handed = this.handed;
    return copy;
  }

  override isLike(other: this): boolean {
    const agrees = (one: this, two: this): boolean => {
      for (const [pointer, leads] of one.handed)
        if (pointer.kind === TermKind.Parameter && isSure(leads) && !isSure(two.handed.get(pointer))) return false;
      return true;
    };
    return this.handed === other.handed || (agrees(this, other) && agrees(other, this));
  }

  override absorb(other: this, _meeting: Meeting, before: this): boolean {
    if (this.handed === other.handed) return false;
    const handed = new Map<Term, readonly FreeingLead[]>();
    for (const pointer of new Set([...this.handed.keys(), ...other.handed.keys()])) {
      const [own, others] = [before, other].map(
        (state) => state.handed.get(pointer) ?? (isNothing(state, pointer) ? [] : undefined),
      );
      const leads = own && others && [...new Set([...own, ...others])];
      if (leads !== undefined && leads.length <= MOST_LEADS) handed.set(pointer, leads);
    }
    const hasChanged =
      handed.size !== this.handed.size ||
      [...handed].some(([pointer, { length }]) => this.handed.get(pointer)?.length !== length);
    this.handed = handed;
    return hasChanged;
  }

  drop(isDropped: (pointer: Term, leads: readonly FreeingLead[]) => boolean): void {
    for (const [pointer, leads] of this.handed) {
      if (isDropped(pointer, leads)) this.handed = new Map([...this.handed].filter(([each]) => each !== pointer));
    }
  }

  hand(pointer: Term, lead: FreeingLead): this {
    this.handed = new Map(this.handed).set(pointer, [lead]);
    return this;
  }
}

export class FreedParameters implements Transfer<CallStep | AccessStep, HandedState> {
  readonly subject = "freed parameters";
  /** Callers go on using these: another reference has been taken, or the member gets a new value. */
  private readonly kept = new Set<Term>();
  private readonly leads = new Map<unknown, FreeingLead>();

  constructor(
    private readonly unit: UnitCode,
    private readonly code: FunctionCode,
    private readonly keepsOpen: (step: CallStep) => boolean,
  ) {}

  /** To leave every call open would cost too much. One that frees mostly says so in its name, or comes last. */
  private mayFree(step: CallStep): boolean {
    const isLast = step.node.type.kind === TypeKind.Void && step === this.code.calls.at(-1);
    return this.keepsOpen(step) && (isLast || DISPOSES.test(nameInKey(step.key ?? "")));
  }

  run(): FreeingDraft["frees"] {
    const { code } = this;
    if (!code.body.parameters.some(({ type }) => type.kind === TypeKind.Pointer)) return undefined;
    if (!code.calls.some((step) => step.summary.frees !== undefined || this.mayFree(step))) return undefined;
    const graph = code.graphWith<CallStep | AccessStep>((step) => {
      if (step instanceof Store) return step;
      if (step.kind === StepKind.Call) return !step.rule.isIgnored && step;
      return step.kind === StepKind.Access && step.operands.length > 1 && !isLocal(step.operands[1]) && step;
    });
    const returns = explore(graph, new HandedState(code.terms), this);
    const frees = [...new Set(returns.flatMap(({ handed }) => [...handed.keys()]))].flatMap((pointer) =>
      this.waysOf(pointer, returns),
    );
    return frees.length > 0 ? frees : undefined;
  }

  private waysOf(pointer: Term, returns: readonly HandedState[]): NonNullable<FreeingDraft["frees"]> {
    if (this.kept.has(pointer)) return [];
    const freed =
      pointer.kind === TermKind.Parameter
        ? { parameter: pointer.number }
        : { parameter: pointer.left.left.number, member: pointer.left.member };
    const freeing = returns.filter(({ handed }) => handed.has(pointer));
    const others = returns.filter((state) => !state.handed.has(pointer) && !isNothing(state, pointer));
    const leadsOf = (states: readonly HandedState[]): FreeingLead[] => [
      ...new Set(states.flatMap(({ handed }) => handed.get(pointer) ?? [])),
    ];
    if (others.length === 0) return [{ ...freed, conditions: [], leads: leadsOf(freeing) }];
    // A caller must be able to tell each of the other returns from this one, by an argument or by the result.
    return freeing.flatMap((state) => {
      const conditions = new Set<Condition>();
      const own = conditionsOf(state);
      let results: PortableRange | undefined;
      for (const other of others) {
        const telling = tellingCondition(own, conditionsOf(other));
        if (telling !== undefined) conditions.add(telling);
        // A function that says 1 where it has freed has dropped the last reference.
        else if (overlap(resultRange(state), resultRange(other)) || includes(ONE, resultRange(state))) return [];
        else results = exportRange(resultRange(state));
      }
      const strict = [...conditions].map(([parameter, mask, range]): Condition => [parameter, mask, range, UNPROVED]);
      return { ...freed, results, conditions: strict, leads: leadsOf([state]) };
    });
  }

  private leadFor(key: unknown, make: () => FreeingLead): FreeingLead {
    if (!this.leads.has(key)) this.leads.set(key, make());
    return this.leads.get(key) as FreeingLead;
  }

  step(state: HandedState, step: CallStep | AccessStep): boolean | HandedState[] {
    if (step.kind === StepKind.Access) {
      const address = state.evaluate(step.operands[1]);
      this.kept.add(state.terms.load(address));
      state.drop((pointer, leads) => mentions(pointer, address) || (!isSure(leads) && mentions(address, pointer)));
      return true;
    }
    const { unit } = this;
    const values = step.operands.map((operand) => state.evaluate(operand));
    const kept = values[step.rule.keeps ?? -1];
    if (kept !== undefined) this.kept.add(baseOf(kept));
    // The callee may set a member anew; and what is passed on later has not been freed before.
    state.drop((pointer, leads) =>
      values.some(
        (value) =>
          (pointer.kind === TermKind.Load && baseOf(value) === pointer.left.left) ||
          (!isSure(leads) && baseOf(value) === pointer),
      ),
    );
    for (const [index, value] of this.mayFree(step) ? values.entries() : []) {
      if (!isVisible(value) || value.isNarrow || isSure(state.handed.get(value))) continue;
      state.hand(
        value,
        this.leadFor(`${step.position} ${step.key} ${index}`, () => ({
          ...leadTo(unit, step, argumentsAt(state, step)),
          index,
        })),
      );
    }
    let states = [state];
    for (const free of freesOf(this.code, step)) {
      const value = freedValue(state, free);
      if (value === undefined || !isVisible(value)) continue;
      const { parameter: index, results, trail } = free.way;
      const lead = this.leadFor(`${step.position} ${step.key} frees ${index} ${free.way.member?.name}`, () => ({
        at: placeOf(unit, step.position),
        name: calledName(unit, step),
        index,
        inner: { conditions: [], doubt: 0, trail },
      }));
      const range = results && importRange(results);
      states = states.flatMap((each) =>
        range === undefined
          ? each.hand(value, lead)
          : [
              ...each.assume(step.result, range).map((way) => way.hand(value, lead)),
              ...each.assume(step.result, complement(range)),
            ],
      );
    }
    return states;
  }
}

/** The parameters that the function reads or writes through before its first branch. */
export function usedParameters({ blocks }: FunctionCode): number[] | undefined {
  const used = new Set<number>();
  let [block] = blocks;
  for (let isStraight = true; isStraight; [block] = block.successors) {
    for (const step of block.steps) {
      if (step instanceof Store) continue;
      const pointers =
        step.kind === StepKind.Call ? (step.summary.uses ?? []).map((index) => step.operands[index]) : [];
      if (step.kind === StepKind.Access) pointers.push(step.operands[0]);
      for (const pointer of pointers)
        if (pointer && baseOf(pointer).kind === TermKind.Parameter) used.add(baseOf(pointer).number);
    }
    isStraight = block.successors.length === 1 && block.successors[0].order > block.order;
  }
  return used.size > 0 ? [...used] : undefined;
}
