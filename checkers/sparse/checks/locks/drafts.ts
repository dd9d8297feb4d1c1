/** What a unit tells the index about the locks of its functions, and about its use of other files' functions. */
import type { FacetPart, FunctionKey } from "../../../facet.ts";
import {
  Action,
  ANSWERED,
  hasContent,
  type LockDraft,
  type LockSummary,
  looseEnd,
  NO_OUTCOME,
  type PortableHolding,
  Status,
  shortened,
  unsureOf,
} from "../../../summaries/locks.ts";
import { contradict } from "../../dataflow/join.ts";
import { joinOutcomes, withoutValues } from "../../dataflow/outcomes.ts";
import { Exporter } from "../../dataflow/portable.ts";
import { baseOf, Part, type Term, TermKind } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import { Modifier } from "../../types/type.ts";
import { annotationsOf } from "./annotations.ts";
import { isExact } from "./contracts.ts";
import { Excuses } from "./excuses.ts";
import { firstCallsOf } from "./first-calls.ts";
import { bestMatch, calleesBehind, type Holding, holdingOf, linksOf } from "./holdings.ts";
import { areAlike } from "./identity.ts";
import { type AnalysedFunction, Inference } from "./infer.ts";
import { isLeftToCallers } from "./leavings.ts";
import { LockState } from "./lock-state.ts";
import { suggestsLocking, suggestsUnlocking } from "./names.ts";
import { StepKind } from "./steps.ts";
import { hasUnrealPaths, isBalanced, NO_EFFECT } from "./summary.ts";
import { describesLocking } from "./table.ts";

const MOST_THROUGH = 16;
const MOST_OUTCOMES = 6;
const MOST_HOLDINGS = 4;
/** The files through which something may be passed on that is left on some paths only. */
const MOST_CONDITIONAL_HOPS = 3;

/** Whether a caller can name the lock: it is reached from a parameter, a global, the result or what has been stored. */
function isVisible({ lock }: Holding, { memory }: LockState): boolean {
  const given = new Set(memory.values());
  const isKnown = (term: Term): boolean =>
    (term.parts & Part.Private) === 0 ||
    given.has(term) ||
    (term.depth > 0 && isKnown(term.left) && isKnown(term.right));
  return isKnown(lock.key);
}

/** A function that releases the lock of an object which it has found itself has hardly got it from its caller. */
function isWorthDoubt(holding: Holding, outcome: LockState): boolean {
  return holding.status === Status.Held || (holding.status === Status.Released && isVisible(holding, outcome));
}

/** Its callers in other files see an annotation, and go by that. */
function isDeclaredAnnotated({ body: { variable } }: AnalysedFunction): boolean {
  const isStatic = variable.modifiers & Modifier.Static;
  return !isStatic && annotationsOf(variable).declarations.some((type) => type !== variable.type);
}

function hasTellingName({ body: { variable } }: AnalysedFunction): boolean {
  const { name } = variable;
  return suggestsLocking(name) || suggestsUnlocking(name);
}

/** `__must_hold` on the definition, where the body does not show the need. */
function annotatedNeeds({ clauses, body: { variable } }: AnalysedFunction, holdings: readonly Holding[]): Holding[] {
  const place = { position: variable.position, inlined: undefined, isWrapped: false };
  return clauses.flatMap((clause) => {
    const { lock, entry, exit } = clause;
    if (entry === 0 || exit === 0 || !isExact(clause) || lock.isUnresolved || bestMatch(holdings, lock)) return [];
    const step = { kind: StepKind.Lock, operands: [], action: Action.Require, lock, callee: variable.name } as const;
    return { ...holdingOf({ ...step, ...place, isUnchecked: false }, lock), status: Status.Borrowed };
  });
}

/** In a function with many branches, only its result and its arguments count, and not what it has found in memory. */
function areToldApart({ summary }: AnalysedFunction, outcomes: readonly LockState[]): boolean {
  const left = outcomes.flatMap(({ holdings }) => holdings);
  if (left.some(({ origin }) => (origin.foreign?.hops ?? 0) >= MOST_CONDITIONAL_HOPS)) return false;
  const plain = outcomes.map((outcome) => {
    if (!hasUnrealPaths(summary)) return outcome;
    const facts = [...outcome.facts].filter(([{ parts, depth }]) => depth === 0 || !(parts & Part.Changeable));
    const memory = [...outcome.memory].filter(
      ([address]) => (address.parts & Part.Memory) === 0 && baseOf(address).kind !== TermKind.Global,
    );
    return Object.assign(outcome.copy(), { facts: new Map(facts), memory: new Map(memory) });
  });
  const changes = outcomes.map(({ holdings }) => holdings.filter(({ status }) => status !== Status.Borrowed));
  const leaveTheSame = (first: number, second: number): boolean =>
    changes[first].length === changes[second].length &&
    changes[first].every(({ lock, status }) => bestMatch(changes[second], lock, status));
  return plain.every((one, first) =>
    plain.every((other, second) => leaveTheSame(first, second) || contradict(one, other) || contradict(other, one)),
  );
}

class Drafter {
  private readonly inference: Inference;
  private readonly subjects: readonly AnalysedFunction[];
  private readonly byKey: ReadonlyMap<FunctionKey, AnalysedFunction>;
  private readonly excuses: Excuses;

  constructor(private readonly unit: UnitCode) {
    this.inference = new Inference(unit, true);
    this.subjects = this.inference.run();
    this.byKey = new Map(this.subjects.map((subject) => [subject.key, subject]));
    this.excuses = new Excuses(this.subjects, () => undefined);
  }

  drafts(): Map<FunctionKey, LockDraft> {
    const { byKey } = this;
    const wanted = new Set(this.subjects.filter(({ body }) => this.unit.isShared(body.variable)));
    const drafts = new Map<FunctionKey, LockDraft>();
    // The set grows while it is walked.
    for (const subject of wanted) {
      const draft = this.draftOf(subject);
      if (draft === undefined) continue;
      drafts.set(subject.key, draft);
      for (const { callee } of draft.firstCalls)
        if (byKey.has(callee)) wanted.add(byKey.get(callee) as AnalysedFunction);
    }
    return drafts;
  }

  remarks(): Map<FunctionKey, string[]> {
    const answered = this.subjects.flatMap(({ key, survey }) =>
      survey.calls.flatMap(({ callee }) =>
        callee === key || isBalanced(this.inference.summaryOf(callee) ?? NO_EFFECT) ? [] : callee,
      ),
    );
    const remarks = new Map(answered.map((key) => [key, [ANSWERED]]));
    for (const [key, words] of this.excuses.completed.remarks)
      remarks.set(key, [...(remarks.get(key) ?? []), ...words]);
    return remarks;
  }

  looseEnds(): string[] {
    const exporter = new Exporter(this.unit, this.inference.terms);
    const left = this.subjects.flatMap(({ isEntryPoint, summary }) =>
      isEntryPoint ? summary.outcomes.flatMap(({ holdings }) => holdings) : [],
    );
    return [...new Set(left.map(({ lock, status }) => looseEnd(exporter.term(lock.key), status === Status.Held)))];
  }

  private draftOf(subject: AnalysedFunction): LockDraft | undefined {
    const { unit, inference } = this;
    const isDescribed =
      isDeclaredAnnotated(subject) || describesLocking(inference.rules.get(subject.body.variable.name));
    if (subject.obstacle !== undefined || isDescribed) return undefined;
    const exporter = new Exporter(unit, inference.terms);
    const summary = this.summaryOf(subject, exporter);
    const isPlain = isBalanced(subject.summary) && subject.summary.unjudged.length === 0;
    const firstCalls = (isPlain ? firstCallsOf(subject, unit, inference.terms, exporter) : []).filter(
      ({ callee }) => !inference.rules.has(callee),
    );
    // What has been lost count of may be just what the name says.
    const draft = { ...summary, firstCalls, hasTellingName: isPlain && hasTellingName(subject) };
    return hasContent(draft) || draft.hasTellingName || firstCalls.length > 0 ? draft : undefined;
  }

  private summaryOf(subject: AnalysedFunction, exporter: Exporter): LockSummary {
    const { summary, isSummarised, body } = subject;
    const outcomes = isSummarised ? summary.outcomes : [new LockState(this.inference.terms)];
    const left = outcomes.flatMap(({ holdings }) => holdings);
    const isContract = this.isContract(subject, outcomes);
    const unsure = isContract
      ? []
      : outcomes.flatMap((outcome) => outcome.holdings.filter((each) => isWorthDoubt(each, outcome)));
    const isPassedOn = (holding: Holding): boolean => isContract && isLeftToCallers(subject, holding);
    const isPlain = !left.some(isPassedOn);
    const visible = outcomes.map((outcome) =>
      Object.assign(isPlain ? withoutValues(outcome) : outcome.copy(), {
        holdings: [...outcome.holdings.filter(isPassedOn), ...annotatedNeeds(subject, outcome.holdings)],
      }),
    );
    const exported = (holding: Holding): PortableHolding => {
      const { lock, status, origin, isSaidToBeHeld, isUnchecked, returnsAt } = holding;
      const links = [...linksOf(holding)];
      if (returnsAt !== 0) links.push({ what: "return", name: body.variable.name, where: returnsAt });
      return {
        address: exporter.term(lock.address),
        key: exporter.term(lock.key),
        kind: lock.kind,
        nests: lock.nests,
        ...(origin.lock.mode && { mode: origin.lock.mode }),
        status,
        action: origin.action,
        callee: origin.callee,
        isSaidToBeHeld,
        isUnchecked,
        isMeant: !left.includes(holding) || this.isMeant(subject, holding),
        trail: shortened(links).map(({ where, ...link }) => ({
          ...link,
          where: typeof where === "number" ? this.unit.locationOf(where) : where,
        })),
        hops: (origin.foreign?.hops ?? 0) + 1,
        through: [...new Set(calleesBehind(holding))].slice(0, MOST_THROUGH),
      };
    };
    const portable = (isPlain ? joinOutcomes(visible) : visible).map((outcome) => ({
      ...exporter.values(outcome),
      holdings: outcome.holdings.map(exported),
      taken: outcome.taken.map(exported),
    }));
    return {
      outcomes: portable.length > 0 ? portable : [NO_OUTCOME],
      unsure: unsureOf(unsure.map(exported)),
      unsureBranches: isPlain ? 0 : summary.unsureBranches,
    };
  }

  /**
   * Whether what a function leaves is simple enough to be its contract. If not it is more likely a fault, or a path that is
   * not real, and neither is to spread through all its callers.
   */
  private isContract(subject: AnalysedFunction, outcomes: readonly LockState[]): boolean {
    const { uncounted, repeatedInLoop } = subject.summary;
    const isSound = (holding: Holding, outcome: LockState): boolean =>
      isVisible(holding, outcome) &&
      // These are released in bulk, from a list.
      holding.lock.kind !== "ww_mutex" &&
      !uncounted.some((other) => areAlike(holding.lock, other)) &&
      (holding.status === Status.Borrowed || (isLeftToCallers(subject, holding) && !this.comesOfFault(holding)));
    const isConditional = !outcomes.every((outcome) => outcome.isLike(outcomes[0]));
    if (isConditional && !areToldApart(subject, outcomes)) return false;
    return (
      repeatedInLoop.length === 0 &&
      outcomes.length <= MOST_OUTCOMES &&
      outcomes.every(
        (outcome) =>
          outcome.holdings.length <= MOST_HOLDINGS && outcome.holdings.every((each) => isSound(each, outcome)),
      )
    );
  }

  private comesOfFault({ step, inner }: Holding): boolean {
    const callee = step.kind === StepKind.Call ? this.byKey.get(step.callee) : undefined;
    if (callee === undefined || inner === undefined) return false;
    return (callee.isEntryPoint && !isLeftToCallers(callee, inner)) || this.comesOfFault(inner);
  }

  private isMeant(subject: AnalysedFunction, holding: Holding): boolean {
    return (
      subject.clauses.length > 0 || this.excuses.cover(subject, { kind: "left over", holding, breaksClause: false })
    );
  }
}

export function draftLocks(unit: UnitCode): FacetPart<LockDraft> {
  const drafter = new Drafter(unit);
  return {
    summaries: Object.fromEntries(drafter.drafts()),
    remarks: Object.fromEntries(drafter.remarks()),
    looseEnds: drafter.looseEnds(),
  };
}
