/** What a unit tells the index about the locks of its functions, and about its use of other files' functions. */
import type { FacetPart, FunctionKey } from "../../../summaries/facet.ts";
import {
  ANSWERED,
  COMPLETED,
  hasContent,
  type LockDraft,
  type LockSummary,
  NO_OUTCOME,
  type PortableHolding,
  shortened,
} from "../../../summaries/locks.ts";
import { joinOutcomes, withoutValues } from "../../dataflow/outcomes.ts";
import { Exporter } from "../../dataflow/portable.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import { Modifier } from "../../types/type.ts";
import { annotationsOf } from "./annotations.ts";
import { isExact } from "./contracts.ts";
import { Excuses, isLeftToCallers } from "./excuses.ts";
import { firstCallsOf } from "./first-calls.ts";
import { bestMatch, calleesBehind, type Holding, holdingOf, linksOf, Status } from "./holdings.ts";
import { areAlike } from "./identity.ts";
import { type AnalysedFunction, Inference } from "./infer.ts";
import { LockState } from "./lock-state.ts";
import { isLockFlagName, suggestsLocking, suggestsUnlocking } from "./names.ts";
import { Action, StepKind } from "./steps.ts";
import { isBalanced, NO_EFFECT } from "./summary.ts";

const MOST_THROUGH = 16;

/** Its callers in other files see an annotation, and go by that. */
function isDeclaredAnnotated({ body: { variable } }: AnalysedFunction): boolean {
  const isStatic = variable.modifiers & Modifier.Static;
  return !isStatic && annotationsOf(variable).declarations.some((type) => type !== variable.type);
}

function hasTellingName({ body: { variable, parameters } }: AnalysedFunction): boolean {
  const { name } = variable;
  return suggestsLocking(name) || suggestsUnlocking(name) || parameters.some((each) => isLockFlagName(each.name));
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

class Drafter {
  private readonly inference: Inference;
  private readonly subjects: readonly AnalysedFunction[];
  private readonly excuses: Excuses;

  constructor(private readonly unit: UnitCode) {
    this.inference = new Inference(unit, true);
    this.subjects = this.inference.run();
    this.excuses = new Excuses(this.subjects, () => []);
  }

  drafts(): Map<FunctionKey, LockDraft> {
    const byKey = new Map(this.subjects.map((subject) => [subject.key, subject]));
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
    const completed = new Set(this.subjects.flatMap(({ ledger }) => [...ledger.completed]));
    const remarks = new Map(answered.map((key) => [key, [ANSWERED]]));
    for (const key of completed) remarks.set(key, [...(remarks.get(key) ?? []), COMPLETED]);
    return remarks;
  }

  private draftOf(subject: AnalysedFunction): LockDraft | undefined {
    const { unit, inference } = this;
    if (subject.obstacle !== undefined || isDeclaredAnnotated(subject)) return undefined;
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
    const isDisputed = ({ lock }: Holding): boolean => summary.uncounted.some((other) => areAlike(lock, other));
    const unsure = left.filter(
      (each) => each.status !== Status.Borrowed && (isDisputed(each) || !isLeftToCallers(subject, each)),
    );
    const isPassedOn = (holding: Holding): boolean =>
      isLeftToCallers(subject, holding) && !unsure.some(({ lock }) => areAlike(lock, holding.lock));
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
      unsure: unsure.map(exported),
      unsureBranches: isPlain ? 0 : summary.unsureBranches,
    };
  }

  private isMeant(subject: AnalysedFunction, holding: Holding): boolean {
    return (
      subject.clauses.length > 0 || this.excuses.cover(subject, { kind: "left over", holding, breaksClause: false })
    );
  }
}

export function draftLocks(unit: UnitCode): FacetPart<LockDraft> {
  const drafter = new Drafter(unit);
  return { summaries: Object.fromEntries(drafter.drafts()), remarks: Object.fromEntries(drafter.remarks()) };
}
