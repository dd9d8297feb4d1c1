/** Works out the summary of every function of a unit, callees before their callers. */

import type { FunctionKey } from "../../../facet.ts";
import { obstacleOf } from "../../dataflow/bounds.ts";
import { calleesFirst } from "../../dataflow/call-order.ts";
import { explore } from "../../dataflow/explore.ts";
import { type Term, Terms, widthOf } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import type { LockRule, LockRules } from "../../options/lock-rules.ts";
import type { FunctionBody, Variable } from "../../types/tree.ts";
import { Modifier, type Type, TypeKind } from "../../types/type.ts";
import { annotationsOf } from "./annotations.ts";
import { type Clause, Contracts, clausesOfRule } from "./contracts.ts";
import { importSummary } from "./foreign.ts";
import { lockAt } from "./identity.ts";
import { disputedLocks } from "./judge.ts";
import { Ledger } from "./ledger.ts";
import { followAllLocks } from "./lock-by-lock.ts";
import { LockState } from "./lock-state.ts";
import { CallReader, type ReadingHost } from "./read-calls.ts";
import { isBalanced, matters, NO_EFFECT, type Summary, summarise } from "./summary.ts";
import { Survey } from "./survey.ts";
import { describesLocking, isWrapper, lockRules, recursiveMutexRules } from "./table.ts";
import { LockTransfer } from "./transfer.ts";

/** How often the functions of a recursion are gone through. */
const MOST_ROUNDS = 6;

/** A function of the unit, and what has been found out about it. */
export class AnalysedFunction {
  summary = NO_EFFECT;
  ledger = new Ledger();
  /** What its annotations promise. */
  clauses: readonly Clause[] = [];
  /** Code that the analysis does not see may call it. */
  isEntryPoint = true;
  /** Why the analysis gave up on it, if it did. */
  obstacle: string | undefined = undefined;
  /** Its callers go by its summary, and not by its annotations alone. */
  isSummarised = false;

  constructor(
    readonly key: FunctionKey,
    readonly body: FunctionBody,
    readonly survey: Survey,
    readonly parameters: readonly Term[],
  ) {}
}

/** The first guess at a recursive function that is not balanced: it never returns. */
const NEVER_RETURNS: Summary = { ...NO_EFFECT };

export class Inference implements ReadingHost {
  readonly terms = new Terms();
  readonly rules: LockRules;
  readonly contracts: Contracts;
  private readonly subjects = new Map<FunctionKey, AnalysedFunction>();
  private readonly foreign = new Map<FunctionKey, Summary | undefined>();
  private readonly postponed = new Set<AnalysedFunction>();

  constructor(
    readonly unit: UnitCode,
    /** While drafts are made, it is taken that callers undo what a function leaves. */
    private readonly isDrafting = false,
  ) {
    this.rules = lockRules(new Map([...recursiveMutexRules(unit.facts), ...unit.facts.options.lockRules]));
    this.contracts = new Contracts(this.terms, unit.facts.globalNamed);
  }

  /** Gives the functions with callees first, less most that a rule describes: how a lock is made is not judged. */
  run(): AnalysedFunction[] {
    const { unit } = this;
    const bodies = unit.functions.filter(
      ({ variable: { name } }) => !describesLocking(this.rules.get(name)) || this.wrapperRule(name) !== undefined,
    );
    const defined = new Set(bodies.map(({ variable }) => unit.keyOf(variable)));
    const isListed = (callee: FunctionKey): boolean => defined.has(callee) || this.foreignSummary(callee) !== undefined;
    for (const body of bodies) {
      const key = unit.keyOf(body.variable);
      const parameters = body.parameters.map(({ name, type }, index) => this.terms.parameter(index, name, type));
      this.subjects.set(
        key,
        new AnalysedFunction(key, body, new Survey(body.body, unit, this.rules, isListed), parameters),
      );
    }
    const groups = calleesFirst([...this.subjects.values()], (subject) => this.calleesOf(subject));
    for (const group of groups) this.inferGroup(group);
    for (const group of groups.toReversed()) this.markHelpers(group);
    return groups.flat();
  }

  defines(callee: Variable): boolean {
    return this.subjects.has(this.unit.keyOf(callee));
  }

  summaryOf(callee: FunctionKey): Summary | undefined {
    const subject = this.subjects.get(callee);
    if (subject === undefined) return this.foreignSummary(callee);
    return subject.isSummarised ? subject.summary : undefined;
  }

  /** A project's own rule is taken on trust. */
  private wrapperRule(name: string): LockRule | undefined {
    return this.rules.has(name) && isWrapper(name) && !this.unit.facts.options.lockRules.has(name)
      ? this.rules.get(name)
      : undefined;
  }

  private foreignSummary(callee: FunctionKey): Summary | undefined {
    if (this.unit.facts.known === undefined) return undefined;
    if (!this.foreign.has(callee))
      this.foreign.set(callee, importSummary(callee, this.unit, this.terms, this.isDrafting));
    return this.foreign.get(callee);
  }

  private calleesOf({ survey }: AnalysedFunction): AnalysedFunction[] {
    return survey.calls.flatMap(({ callee }) => this.subjects.get(callee) ?? []);
  }

  /** Callers come first. A static function that nothing in the unit leads to counts as an entry point. */
  private markHelpers(group: readonly AnalysedFunction[]): void {
    const isPrivate = ({ body: { variable } }: AnalysedFunction): boolean =>
      (variable.modifiers & (Modifier.Static | Modifier.Addressable)) === Modifier.Static;
    const isReached = group.some((subject) => !subject.isEntryPoint || !isPrivate(subject));
    for (const callee of group.flatMap((subject) => this.calleesOf(subject))) {
      if (isPrivate(callee) && (isReached || callee !== group[0])) callee.isEntryPoint = false;
    }
    for (const handler of group.flatMap(({ survey }) => survey.cleanupHandlers)) {
      const subject = this.subjects.get(handler);
      if (subject !== undefined) subject.isEntryPoint = false;
    }
  }

  /** The functions of a group call each other. Mostly they are balanced, which one round shows. */
  private inferGroup(group: readonly AnalysedFunction[]): void {
    const callees = group.flatMap((subject) => this.calleesOf(subject));
    const isRecursive = callees.includes(group[0]);
    if (!isRecursive && !this.isDrafting && this.holdsNothing(group[0])) {
      this.postponed.add(group[0]);
      return;
    }
    this.catchUp(callees);
    for (const subject of group) this.infer(subject);
    if (!isRecursive) return;
    if (group.every(({ summary }) => isBalanced(summary))) {
      // What the others wait for is known only now.
      if (group.some(({ isSummarised }) => isSummarised)) for (const subject of group) this.infer(subject);
      return;
    }
    for (const subject of group) {
      if (subject.clauses.length === 0) Object.assign(subject, { summary: NEVER_RETURNS, isSummarised: true });
    }
    let before = "";
    for (let round = 0; round < MOST_ROUNDS; round++) {
      for (const subject of group) this.infer(subject);
      const after = group.map(({ summary }) => shapeOf(summary)).join();
      if (after === before) return;
      before = after;
    }
    for (const subject of group) subject.obstacle = "its recursion does not settle";
  }

  /** It can be at no fault, and what its callees wait for matters only to a caller that may hold a lock. */
  private holdsNothing({ survey, body: { variable } }: AnalysedFunction): boolean {
    return (
      !survey.hasLockSteps &&
      !annotationsOf(variable).bearOnLocks &&
      this.wrapperRule(variable.name) === undefined &&
      survey.calls.every(({ callee }) => isBalanced(this.summaryOf(callee) ?? NO_EFFECT))
    );
  }

  private catchUp(wanted: readonly AnalysedFunction[]): void {
    const among = (subjects: readonly AnalysedFunction[]) => subjects.filter((each) => this.postponed.has(each));
    for (const [subject] of calleesFirst(among(wanted), (each) => among(this.calleesOf(each)))) {
      this.postponed.delete(subject);
      this.infer(subject);
    }
  }

  private infer(subject: AnalysedFunction): void {
    const { body, survey, parameters } = subject;
    const { bearOnLocks, isTrusted } = annotationsOf(body.variable);
    const summaries = survey.calls.flatMap(({ callee }) => this.summaryOf(callee) ?? []);
    if (bearOnLocks) subject.clauses = this.contracts.clausesOf(body.variable, parameters);
    const rule = this.wrapperRule(body.variable.name);
    if (rule !== undefined) subject.clauses = clausesOfRule(rule, parameters);
    if (isTrusted || (!survey.hasLockSteps && summaries.length === 0 && !bearOnLocks && rule === undefined)) {
      Object.assign(subject, { summary: NO_EFFECT, isSummarised: false });
      return;
    }
    subject.ledger = new Ledger();
    const summary = this.explore(subject, summaries);
    subject.summary = summary;
    const disputed = disputedLocks(subject);
    const isOpaque = subject.ledger.acquired.size + subject.ledger.released.size === 0;
    const awaitsCallee = summary.outcomes.length === 0 && summaries.some(({ outcomes }) => outcomes.length === 0);
    // A body that breaks its annotations is blamed alone. If it shows no locking its callers go by the annotations;
    // otherwise they are not judged on the lock in dispute.
    if (!isOpaque) subject.summary = { ...summary, uncounted: [...summary.uncounted, ...disputed] };
    subject.isSummarised = (matters(subject.summary) || awaitsCallee) && !(isOpaque && disputed.length > 0);
  }

  private explore(subject: AnalysedFunction, callees: readonly Summary[]): Summary {
    const { terms } = this;
    const { ledger, body, survey, parameters } = subject;
    const uncounted = [...new Set(callees.flatMap((summary) => summary.uncounted))];
    try {
      const graph = new CallReader(this, body, survey, parameters).reader.read();
      const pass = (own: Ledger): LockState[] => {
        const transfer = new LockTransfer(own);
        return explore(graph, new LockState(terms), transfer).map((state) => transfer.settle(state));
      };
      const returns = followAllLocks(pass, ledger, graph.blocks.length);
      const keepsResults = subject.clauses.some(({ takenIf }) => takenIf !== undefined);
      return summarise(
        returns,
        {
          type: body.returnType,
          isKept: keepsResults,
          mayBeTicket:
            (body.returnType.kind === TypeKind.Pointer || isUnsignedLong(body.returnType)) &&
            body.variable.name.endsWith("_lock"),
        },
        {
          repeatedInLoop: [
            ...new Set([...ledger.repeatedInLoop, ...callees.flatMap((summary) => summary.repeatedInLoop)]),
          ],
          uncounted,
          looselyGuarded: ledger.looselyGuarded,
          unsureBranches: callees.reduce((sum, { unsureBranches }) => sum + unsureBranches, ledger.unsureBranches.size),
        },
      );
    } catch (error) {
      subject.obstacle = obstacleOf(error);
      const touched = [...ledger.acquired.values(), ...ledger.released.values()];
      const lost = touched.length > 0 ? touched : [lockAt(terms.named(""), "", true)];
      return { ...NO_EFFECT, outcomes: [new LockState(terms)], uncounted: [...uncounted, ...lost] };
    }
  }
}

function isUnsignedLong(type: Type): boolean {
  return widthOf(type) > 32 && !type.plain.signed;
}

function shapeOf({ outcomes }: Summary): string {
  const shapes = outcomes.map(({ holdings }) =>
    holdings
      .map(({ status, origin }) => `${status}@${origin.position}`)
      .sort()
      .join(),
  );
  return [...new Set(shapes)].sort().join(";");
}
