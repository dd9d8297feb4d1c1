/** SLEEP_IN_ATOMIC: follows the sections in which nothing may sleep, and notes the calls that a caller's section would cover. */
import { dirname } from "node:path";
import { isMemberKey, nameInKey } from "../../../facet.ts";
import type { Entering, SleepingDraft } from "../../../summaries/flow/sleeping.ts";
import {
  type Argument,
  type Condition,
  doubtOf,
  type Lead,
  likeliest,
  MOST_DOUBT,
  UNPROVED,
  type Way,
  withArguments,
} from "../../../summaries/flow/ways.ts";
import { explore, type Transfer } from "../../dataflow/explore.ts";
import { type Block, type Branch, type Event, Store } from "../../dataflow/graph.ts";
import { resultRange } from "../../dataflow/outcomes.ts";
import { exportRange, importRange } from "../../dataflow/portable-terms.ts";
import { ANY, complement, overlap, type Range, union } from "../../dataflow/ranges.ts";
import { argumentsOf } from "../../dataflow/reader.ts";
import type { Decision, State } from "../../dataflow/state.ts";
import { Part, type Term, TermKind } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import { ATOMIC_KINDS, type AtomicKind, type FlowRule } from "../../options/flow-rules.ts";
import { annotationsOf, effectOf } from "../locks/annotations.ts";
import { holdsFlags, MAY_BLOCK } from "./callees.ts";
import { Evidence, RiskyState } from "./evidence.ts";
import { guardsOf, TOO_GUARDED } from "./guards.ts";
import { Independence } from "./independence.ts";
import { argumentsAt, conditionsOf, leadTo, placeOf, tellingCondition } from "./leads.ts";
import { calledName } from "./names.ts";
import { branchesBetween, type Fault, notesOf } from "./report.ts";
import { type CallStep, type FunctionCode, isLocal, isLocalValue, StepKind } from "./steps.ts";

const WORDS: Readonly<Record<AtomicKind, { readonly begins: string; readonly during: string }>> = {
  spinlock: { begins: "takes a spinlock", during: "under a spinlock" },
  rcu: { begins: "begins an RCU read-side section", during: "in an RCU read-side section" },
  irq: { begins: "turns interrupts off", during: "with interrupts off" },
  preempt: { begins: "turns preemption off", during: "with preemption off" },
  bh: { begins: "turns bottom halves off", during: "with bottom halves off" },
};

/** With debugging on, these ask for the context too, but decide nothing by it. */
const ONLY_CHECKS = /^(?:raw_)?local_|lock|rcu|guard|assert/;

/** Of the functions that sleep by a rule, these do so only for a page fault. */
const ONLY_FAULTS = /_user|might_fault/;

const FOLLOWED_MEANINGS: readonly FlowRule["meaning"][] = ["asks-context", "faults-off", "faults-on"];

/** How many calls of a function are kept for the index. */
const MOST_LEADS = 48;

interface Section extends Entering {
  readonly step: CallStep;
  readonly lock: Term | undefined;
  readonly since: Decision | undefined;
}

class SectionState extends RiskyState {
  /** The innermost last. */
  sections: readonly Section[] = [];
  /** The kinds of its caller's sections that it has ended. */
  left: readonly AtomicKind[] = [];
  /** The variables that hold allocation flags. */
  flags: readonly Term[] = [];
  /** An access to user memory then fails where it would have slept. */
  hasFaultsOff = false;

  override copy(): this {
    const copy = super.copy();
    copy.sections = this.sections;
    copy.left = this.left;
    copy.flags = this.flags;
    copy.hasFaultsOff = this.hasFaultsOff;
    return copy;
  }

  override isLike(other: this): boolean {
    const { sections } = this;
    if (sections.length !== other.sections.length || this.left.length !== other.left.length) return false;
    if (this.hasFaultsOff !== other.hasFaultsOff) return false;
    const constantAt = (state: State, address: Term): Term | false =>
      state.read(address).kind === TermKind.Constant && state.read(address);
    return (
      sections.every(({ kind }, index) => kind === other.sections[index].kind) &&
      this.flags.every((address) => constantAt(this, address) === constantAt(other, address))
    );
  }
}

/** A function that is not seen is believed to unlock if its name or an annotation says so. */
function mayUnlock(unit: UnitCode, { callee, key = "", rule }: CallStep): boolean {
  if (Object.keys(rule).length > 0 || (callee !== undefined && unit.bodies.has(callee))) return false;
  const releases = annotationsOf(callee).declarations.some(({ contexts }) =>
    contexts.map(effectOf).some((effect) => effect !== undefined && effect.exit < effect.entry),
  );
  return releases || /unlock/.test(nameInKey(key));
}

function allocationFlags({ node, operands, summary: { sleeps = [] } }: CallStep): Term[] {
  const decides = (index: number): boolean =>
    sleeps.some(({ conditions }) => conditions.some(([parameter, mask]) => parameter === index && mask === MAY_BLOCK));
  return operands.filter(
    (operand, index) => operand.kind !== TermKind.Constant && (holdsFlags(argumentsOf(node)[index]) || decides(index)),
  );
}

/** A function mostly offers to reschedule only where it has much to do. */
function doubtOfCall({ callee }: CallStep, guards: number): number {
  return guards >= TOO_GUARDED || (guards > 0 && callee?.name.endsWith("cond_resched"))
    ? UNPROVED
    : Math.min(guards, 1);
}

export class AtomicSections implements Transfer<CallStep, SectionState> {
  readonly subject = "atomic sections";
  readonly keepsPaths: boolean;
  private guards: ArrayLike<number> = [];
  /** The order of the first block that asks whether it may sleep. What is guarded after that is trusted. */
  private asksAt = Infinity;
  private readonly leads = new Map<CallStep, Lead[]>();
  /** For each call, the conditions under which its caller's section has been ended before it. */
  private readonly outside = new Map<CallStep, (readonly Condition[])[]>();
  /** Only where there can be a fault. */
  private evidence: Evidence | undefined;
  private readonly faults = new Map<CallStep, Fault>();

  constructor(
    private readonly unit: UnitCode,
    private readonly code: FunctionCode,
    reports: boolean,
  ) {
    this.keepsPaths = reports && code.calls.some(({ summary }) => summary.enters !== undefined);
  }

  /** `keepsOpen` says whether a callee's summary may still grow. */
  run(keepsOpen: (step: CallStep) => boolean): { draft: SleepingDraft; results: Range[]; faults: Fault[] } {
    const { code } = this;
    const matters = (step: CallStep): boolean => {
      const { summary, rule } = step;
      if (summary.sleeps || summary.enters || summary.leaves || FOLLOWED_MEANINGS.includes(rule.meaning)) return true;
      return keepsOpen(step) || (this.keepsPaths && mayUnlock(this.unit, step));
    };
    const graph = code.graphWith<CallStep>((step) =>
      step instanceof Store
        ? (this.keepsPaths || isLocal(step.address)) && step
        : step.kind === StepKind.Call && matters(step) && step,
    );
    this.guards = guardsOf(graph);
    const entry = new SectionState(code.terms);
    const flags = code.calls.flatMap(allocationFlags).filter(isLocalValue);
    entry.flags = [...code.carriersOf(flags.map(({ left }) => left))];
    if (this.keepsPaths) this.evidence = new Evidence(graph, new Independence(code));
    const returns = explore(graph, entry, this);
    for (const state of returns) this.evidence?.end(state);
    const leaves = [...new Set(returns.flatMap(({ left }) => left))];
    const draft = {
      calls: this.usefulLeads(),
      enters: this.entered(returns),
      leaves: leaves.length > 0 ? leaves : undefined,
    };
    const faults = [...this.faults].flatMap(([step, fault]) => (this.evidence?.proves(step) ? fault : []));
    return { draft, results: returns.map(resultRange), faults };
  }

  branch(state: SectionState, branch: Branch, value: Term): void {
    this.evidence?.branch(state, branch, value);
  }

  jump(state: SectionState, from: Block<Event>, edge: number): void {
    this.evidence?.jump(state, from, edge, state.sections.map(({ kind }) => kind).join());
  }

  step(state: SectionState, step: CallStep): boolean | SectionState[] {
    const { summary, rule } = step;
    const { now } = state.terms;
    const guards = this.guards[now];
    if (rule.meaning === "asks-context" && !ONLY_CHECKS.test(calledName(this.unit, step)))
      this.asksAt = Math.min(this.asksAt, now);
    if (rule.meaning === "faults-off" || rule.meaning === "faults-on")
      state.hasFaultsOff = rule.meaning === "faults-off";
    if (!this.isTrusted(state, step, guards)) {
      const doubt = doubtOfCall(step, guards);
      if (state.left.length > 0) this.outside.set(step, [...(this.outside.get(step) ?? []), conditionsOf(state)]);
      else if (doubt <= MOST_DOUBT) this.noteLead(state, step, doubt);
      this.evidence?.visit(state, step, state.sections.length > 0 && this.judge(state, step));
    }
    const lock = rule.enters || rule.leaves ? step.operands[0] && state.evaluate(step.operands[0]) : undefined;
    if (summary.leaves !== undefined) for (const kind of summary.leaves) this.leave(state, kind, lock);
    else if (state.sections.length > 0 && mayUnlock(this.unit, step)) state.sections = [];
    // A summary does not say how many locks the callee lets go of.
    if (summary.leaves !== undefined && rule.leaves === undefined)
      state.sections = state.sections.filter(({ kind }) => !summary.leaves?.includes(kind));
    if (state.sections.length === 0) this.evidence?.end(state);
    if (summary.enters === undefined) return true;
    const results = summary.enters[0].results;
    const [taken, failed] = results === undefined ? [[state], []] : this.split(state, step, importRange(results));
    for (const each of taken) {
      // A loop that takes many locks is under one as much as under all.
      if (each.sections.some((section) => section.step === step)) continue;
      if (each.sections.length === 0) this.evidence?.begin(each, step);
      each.sections = [
        ...each.sections,
        ...summary.enters.map((entering) => ({ ...entering, step, lock, since: each.path })),
      ];
    }
    return [...taken, ...failed];
  }

  /** Whether the function has seen to it that the call does not sleep where it must not. */
  private isTrusted(state: SectionState, step: CallStep, guards: number): boolean {
    if (state.hasFaultsOff && (!step.sleepsByRule || ONLY_FAULTS.test(step.callee?.name ?? ""))) return true;
    if (state.terms.now < this.asksAt) return false;
    return guards > 0 || allocationFlags(step).some(({ parts }) => parts & Part.Memory);
  }

  private split(state: SectionState, { result }: CallStep, range: Range): SectionState[][] {
    const value = state.evaluate(result);
    return [state.assume(value, range), state.assume(value, complement(range))];
  }

  private leave(state: SectionState, kind: AtomicKind, lock: Term | undefined): void {
    const { sections } = state;
    const same = sections.findLast((section) => section.kind === kind && section.lock === lock);
    const ended = same ?? sections.findLast((section) => section.kind === kind);
    if (ended !== undefined) {
      state.sections = sections.filter((section) => section !== ended);
      return;
    }
    if (!state.left.includes(kind)) state.left = [...state.left, kind];
    // A count that has been raised in one way may be lowered in another.
    if (kind !== "rcu" && kind !== "irq") state.sections = sections.filter((section) => section.kind === "rcu");
  }

  private noteLead(state: SectionState, step: CallStep, doubt: number): void {
    const { unit } = this;
    const given = argumentsAt(state, step);
    const conditions = conditionsOf(state);
    const common = { conditions: conditions.length > 0 ? conditions : undefined, doubt: doubt || undefined };
    const leads: Lead[] = [];
    const isRuled = step.sleepsByRule || step.rule.enters || step.rule.leaves;
    if (step.key !== undefined && !isRuled) leads.push({ ...leadTo(unit, step, given), ...common });
    const way = step.sleepsByRule && step.summary.sleeps && withArguments(step.summary.sleeps[0], given);
    if (way) {
      const at = placeOf(unit, step.position);
      leads.push({ at, name: calledName(unit, step), ...common, conditions: [...conditions, ...way.conditions] });
    }
    this.leads.set(step, [...(this.leads.get(step) ?? []), ...leads]);
  }

  /** Without repeats, and without those after a call that is sure to sleep. */
  private usefulLeads(): Lead[] | undefined {
    const leads = new Map<string, Lead>();
    for (const step of this.code.calls) {
      let isSure = false;
      for (const lead of this.leads.get(step) ?? []) {
        // What decides whether it unlocks first is likely to be what has made its caller lock.
        if (this.outside.get(step)?.some((others) => !tellingCondition(lead.conditions ?? [], others))) continue;
        const key = JSON.stringify([lead.callee, lead.arguments, lead.conditions]);
        if ((leads.get(key)?.doubt ?? (leads.has(key) ? 0 : Infinity)) > (lead.doubt ?? 0)) leads.set(key, lead);
        const sleeps =
          lead.callee === undefined ||
          step.summary.sleeps?.some((way) => doubtOf(way) === 0 && way.conditions.length === 0);
        isSure ||= Boolean(sleeps) && !lead.doubt && !lead.conditions?.length;
      }
      if (isSure) break;
    }
    return leads.size > 0 ? [...leads.values()].slice(0, MOST_LEADS) : undefined;
  }

  /** The sections in which it returns, always or with results that tell. */
  private entered(returns: readonly SectionState[]): Entering[] | undefined {
    const inside = returns.filter(({ sections }) => sections.length > 0);
    if (inside.length === 0) return undefined;
    const results = inside.map(resultRange).reduce(union);
    const outside = returns.filter(({ sections }) => sections.length === 0);
    if (outside.some((state) => overlap(resultRange(state), results))) return undefined;
    const common = inside[0].sections.filter(({ kind }) =>
      inside.every(({ sections }) => sections.some((each) => each.kind === kind)),
    );
    const enters = common.map(({ kind, step, trail }) => {
      const call = `'${this.code.body.variable.name}' calls '${calledName(this.unit, step)}'`;
      const text = trail.length > 0 ? call : `${call}, which ${WORDS[kind].begins}`;
      return {
        kind,
        results: outside.length === 0 || results === ANY ? undefined : exportRange(results),
        trail: [{ ...this.unit.locationOf(step.position), text }, ...trail],
      };
    });
    return enters.length > 0 ? enters : undefined;
  }

  /** Drivers share structs of operations, so a target in another folder may well be another driver's. */
  private isNearby({ trail: [target] }: Way): boolean {
    return target !== undefined && dirname(target.file) === dirname(this.unit.locationOf(this.code.body.end).file);
  }

  /** Whether the call may sleep in this state, and must not. */
  private judge(state: SectionState, step: CallStep): boolean {
    const { unit } = this;
    const { sleeps } = step.summary;
    // What a header's function does within its own section is not this file's fault.
    const sections = state.sections.filter((each) => !step.isInlined || each.step.position !== step.position);
    const [section] = sections.toSorted(
      (one, other) => ATOMIC_KINDS.indexOf(one.kind) - ATOMIC_KINDS.indexOf(other.kind),
    );
    if (sleeps === undefined || section === undefined) return false;
    const given = argumentsAt(state, step);
    const way = likeliest(sleeps, given);
    // A callee may mix its flags with others, after which only a doubt is left of the condition on them.
    if (way === undefined || (doubtOf(way) > 0 && forbidsSleep(step, given))) return false;
    if (way.doubt > 0 && isMemberKey(step.key ?? "") && !this.isNearby(way)) return false;
    if (this.faults.has(step)) return true;
    const { position } = step;
    const name = calledName(unit, step);
    const { begins, during } = WORDS[section.kind];
    const byFlags = step.sleepsByRule && sleeps[0].conditions.length;
    const sleeping = `'${name}' may sleep${byFlags ? " with these allocation flags" : ""}`;
    const path = [
      { position: section.step.position, text: `'${calledName(unit, section.step)}' ${begins}` },
      ...notesOf(section.trail, position),
      ...branchesBetween(unit, section.since, state.path),
      { position, text: way.trail.length > 0 ? `'${name}' is called` : sleeping },
      ...notesOf(way.trail, position),
    ];
    this.faults.set(step, { type: "SLEEP_IN_ATOMIC", position, text: `${sleeping}, but is called ${during}`, path });
    return true;
  }
}

/** Whether the call is given allocation flags such as `GFP_ATOMIC`. */
function forbidsSleep({ node }: CallStep, given: readonly Argument[]): boolean {
  return argumentsOf(node).some((argument, index) => {
    const flags = given[index];
    return argument !== undefined && holdsFlags(argument) && typeof flags === "number" && (flags & MAY_BLOCK) === 0;
  });
}
