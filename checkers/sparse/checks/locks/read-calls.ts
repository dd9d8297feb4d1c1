/** Chooses the steps for a function's calls. A rule of the table counts first, then the callee's body, then its annotations. */
import { type FunctionKey, nameInKey } from "../../../facet.ts";
import { Action } from "../../../summaries/locks.ts";
import { type CallSite, type Client, Reader } from "../../dataflow/reader.ts";
import type { Term, Terms } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import { isAccessor } from "../../dataflow/walker.ts";
import { Opcode } from "../../ir/opcode.ts";
import { type Scope, ScopeKind } from "../../ir/scope.ts";
import type { Value } from "../../ir/value.ts";
import type { LockRules } from "../../options/lock-rules.ts";
import {
  type Call,
  type ContextChange,
  ExpressionKind,
  type FunctionBody,
  type InlinedCall,
  StatementKind,
  type Variable,
} from "../../types/tree.ts";
import { TypeKind, targetOf } from "../../types/type.ts";
import { annotationsOf } from "./annotations.ts";
import { boundedCount, type Contracts, pointsToReentrant } from "./contracts.ts";
import { lockAt } from "./identity.ts";
import { isLockFlag, suggestsLocking, suggestsLockType, suggestsUnlocking } from "./names.ts";
import { StepWriter } from "./step-writer.ts";
import { type Step, StepKind } from "./steps.ts";
import { isBalanced, NO_EFFECT, type Summary } from "./summary.ts";
import { calleeOf, callsCleanupHandler, Survey } from "./survey.ts";
import { isGuardAccessor } from "./table.ts";

/** What reading a function asks of the unit. */
export interface ReadingHost {
  readonly unit: UnitCode;
  readonly terms: Terms;
  readonly rules: LockRules;
  readonly contracts: Contracts;
  defines(callee: Variable): boolean;
  /** Undefined unless the function does something to locks, or the index says of it that it does not. */
  summaryOf(callee: FunctionKey): Summary | undefined;
}

export class CallReader implements Client {
  readonly reader: Reader<Step>;
  private readonly steps: StepWriter;
  private readonly lockingInlines: ReadonlySet<InlinedCall>;
  /** The functions called so far that are not seen, and are named for locking. Their partners undo only what they did. */
  private readonly unseenLockers = new Set<string>();

  constructor(
    private readonly host: ReadingHost,
    body: FunctionBody,
    private readonly survey: Survey,
    parameters: readonly Term[],
  ) {
    this.lockingInlines = survey.lockingInlines((callee) => host.summaryOf(callee) !== undefined);
    this.reader = new Reader(host.unit, host.terms, body, parameters, this);
    this.steps = new StepWriter(this.reader.builder, host.unit, host.contracts, body.variable);
  }

  expands(call: InlinedCall): boolean {
    const { name } = call.callee;
    const { isTrusted, bearOnLocks } = annotationsOf(call.callee);
    if (this.host.rules.has(name)) return false;
    if (this.lockingInlines.has(call)) return !isTrusted;
    return isGuardAccessor(name) || (!bearOnLocks && isAccessor(call));
  }

  enter(site: CallSite): void {
    if (this.lockingInlines.has(site.node as InlinedCall)) this.steps.addRequirements(site);
  }

  leave(site: CallSite, result: Term): void {
    if (this.lockingInlines.has(site.node as InlinedCall)) this.steps.addInexactReleases(site);
    else this.followInline(site, result);
  }

  call(given: CallSite): Term {
    const { host, reader, steps } = this;
    const { node } = given;
    const site = node.kind === ExpressionKind.Call ? { ...given, callee: calleeOf(node) } : given;
    const { callee } = site;
    const rule = callee && host.rules.get(callee.name);
    if (rule !== undefined) return steps.followRule(site, rule) ?? reader.opaqueCall(site);
    if (node.kind === ExpressionKind.InlinedCall) return this.followInline(site, reader.opaqueCall(site));
    const key = callee === undefined ? host.unit.keyOfCall(node) : host.unit.keyOf(callee);
    const summary = key === undefined ? undefined : host.summaryOf(key);
    const isAnnotated = node.contexts.length > 0 || annotationsOf(callee).declarations.length > 0;
    if (key === undefined || summary === undefined || (isAnnotated && !(callee && host.defines(callee))))
      return this.unseenCall(site, node);
    // `kref_put()` calls what it is given only for the last user, who mostly holds no lock that this waits for.
    if (callee === undefined && site.place.isWrapped && isBalanced(summary) && !summary.unsure?.length)
      return this.unseenCall(site, node);
    return this.summarisedCall(site, key, summary);
  }

  instruction({ opcode, detail, origin, scope }: Value): void {
    const [operand] = detail.shown ?? [];
    if (detail.context !== undefined) {
      this.contextChange(detail.context, operand && this.reader.termOf(operand), scope);
    } else if (opcode === Opcode.Discard && origin?.kind === ExpressionKind.Cast) {
      // This is what is left of `lockdep_assert_held(&lock)` where the kernel is built without lockdep.
      const tag = origin.operand.type.plain.target?.plain.name ?? "";
      if (suggestsLockType(tag)) this.steps.hint(false, [this.reader.termOf(operand)]);
    }
  }

  /** For an inlined body that shows no locking, or is taken on trust. */
  private followInline(site: CallSite, result: Term): Term {
    const { unit, rules } = this.host;
    const { body, callee } = site.node as InlinedCall;
    const isOwn = annotationsOf(callee).bearOnLocks && unit.facts.inMainFile(body.position);
    const survey = isOwn ? new Survey(body, unit, rules, () => false) : undefined;
    const isEmpty = survey !== undefined && !survey.callsOthers && !survey.hasLockSteps;
    return this.steps.followAnnotations(isEmpty ? { ...site, isEmpty } : site, result);
  }

  private summarisedCall(site: CallSite, callee: FunctionKey, summary: Summary): Term {
    const { reader, steps } = this;
    const { values, place, scope } = site;
    const result = reader.terms.temporary();
    steps.addRequirements(site);
    reader.builder.add({
      kind: StepKind.Call,
      operands: [result, ...values],
      callee,
      name: nameInKey(callee),
      summary,
      arguments: values,
      result,
      names: new Map(),
      ...place,
      isUnchecked: steps.isUnchecked(scope),
    });
    if (!isBalanced(summary)) return reader.terms.load(result);
    if (values.some(isLockFlag)) steps.hint(true, values);
    return reader.opaqueCall(site);
  }

  private unseenCall(site: CallSite, call: Call): Term {
    const { host, reader, steps } = this;
    const { callee, values } = site;
    const result = reader.opaqueCall(site);
    // A thread's cleanup handler that is not seen may well release what its argument leads to.
    if (callsCleanupHandler(call) && !(callee && host.defines(callee))) steps.hint(true, values);
    const isAnnotated = annotationsOf(callee).declarations.length > 0;
    if (callee !== undefined && !isAnnotated) this.addHint(callee, values);
    if (isAnnotated || call.contexts.length === 0) return steps.followAnnotations(site, result);
    const { type } = call.callee;
    const clauses = host.contracts.clauses(
      call.contexts,
      type.kind === TypeKind.Pointer ? targetOf(type) : type,
      values,
    );
    return steps.followClauses(site, clauses, result);
  }

  private addHint(callee: Variable, values: readonly Term[]): void {
    const { unseenLockers } = this;
    const name = this.host.defines(callee) ? "" : callee.name;
    const releases =
      values.some(isLockFlag) || (suggestsUnlocking(name) && !unseenLockers.has(name.replace("unlock", "lock")));
    if (suggestsLocking(name)) unseenLockers.add(name);
    if (releases || suggestsLocking(name)) this.steps.hint(releases, values);
  }

  /** In the chosen arm of a `?:`, where `__cond_lock` has its `__context__`: whether the condition has taken the lock. */
  private isTakenByCondition(innermost: Scope | undefined): boolean | undefined {
    for (let scope = innermost; scope !== undefined && scope.opening.kind !== ScopeKind.Inlined; scope = scope.outer) {
      if (scope.opening.kind !== ScopeKind.Chosen) continue;
      const { host } = this;
      const { condition: expression, position } = scope.opening.conditional;
      const isUnbalanced = (callee: FunctionKey): boolean => !isBalanced(host.summaryOf(callee) ?? NO_EFFECT);
      const survey = new Survey(
        { kind: StatementKind.Expression, position, expression },
        host.unit,
        host.rules,
        isUnbalanced,
      );
      return survey.hasLockSteps || survey.calls.length > 0;
    }
    return undefined;
  }

  private contextChange(statement: ContextChange, address: Term | undefined, scope: Scope | undefined): void {
    const { words, lock: operand, lockText, change: amount } = statement;
    if (words[0] === "unchecked" || words[0] === "checked") return;
    const counted = amount.kind === ExpressionKind.Integer ? boundedCount(Number(BigInt.asIntN(32, amount.value))) : 0;
    const change = words[0] === "acquires" ? 1 : words[0] === "releases" ? -1 : counted;
    const found = address && operand && lockAt(address, "", change > 1 || pointsToReentrant(operand.type));
    const lock = this.host.contracts.annotatedLock(found, lockText, words);
    if (words[0] === "assumes") this.steps.hint(false, [lock.address]);
    const isRepeated = this.isTakenByCondition(scope);
    if (change > 0 && isRepeated) return;
    // Beside real lock functions, a `__context__` is there to quiet a checker: it repeats, hides or makes up a step.
    const isSoft = this.survey.usesTable && isRepeated === undefined && !words.includes("result");
    const [taking, releasing] = isSoft ? [Action.MayAcquire, Action.MayRelease] : [Action.Claim, Action.Release];
    const site = { callee: undefined, place: this.reader.placeOf(statement.position, scope), scope };
    for (let count = 0; count < Math.abs(change); count++)
      this.steps.lockStep(site, change > 0 ? taking : releasing, lock);
  }
}
