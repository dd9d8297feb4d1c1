/** The steps that come of a rule of the table, an annotation or a `__context__`. */

import { Action } from "../../../summaries/locks.ts";
import type { Builder } from "../../dataflow/builder.ts";
import { ANY, complement, ERROR_CODE, ERROR_OR_ZERO, NONZERO, type Range, ZERO } from "../../dataflow/ranges.ts";
import type { CallSite } from "../../dataflow/reader.ts";
import { type Term, TermKind, type Terms, widthOf } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import { type Scope, ScopeKind } from "../../ir/scope.ts";
import type { LockRule } from "../../options/lock-rules.ts";
import { Operator, type Variable } from "../../types/tree.ts";
import { Modifier, TypeKind } from "../../types/type.ts";
import { annotationsOf } from "./annotations.ts";
import { type Clause, type Contracts, isExact } from "./contracts.ts";
import { type Lock, lockAt } from "./identity.ts";
import { type LockStep, type Step, StepKind } from "./steps.ts";

const ACTIONS = { acquire: Action.Acquire, try: Action.Try, release: Action.Release, require: Action.Require };

/** `EBUSY` and Linux's `ETIMEDOUT`. */
const REFUSALS: Partial<Record<LockRule["when"], Range>> = { "not-busy": [16, 16], "not-late": [110, 110] };

/** How many `context_unsafe()` and the like enclose the code. */
function uncheckedDepth(scope: Scope | undefined): number {
  if (scope === undefined) return 0;
  const { opening, outer } = scope;
  const depth = uncheckedDepth(outer);
  if (opening.kind === ScopeKind.Inlined) return annotationsOf(opening.call.callee).isUnchecked ? depth + 1 : depth;
  const word = opening.kind === ScopeKind.Annotated ? opening.statement.words[0] : "";
  if (word === "unchecked") return depth + 1;
  return word === "checked" ? Math.max(0, depth - 1) : depth;
}

type StepSite = Pick<CallSite, "callee" | "place" | "scope"> & Pick<LockStep, "isEmpty">;

export class StepWriter {
  private readonly terms: Terms;

  constructor(
    private readonly builder: Builder<Step>,
    private readonly unit: UnitCode,
    private readonly contracts: Contracts,
    private readonly subject: Variable,
  ) {
    this.terms = builder.terms;
  }

  isUnchecked(scope: Scope | undefined): boolean {
    return annotationsOf(this.subject).isUnchecked || uncheckedDepth(scope) > 0;
  }

  hint(releases: boolean, operands: readonly Term[]): void {
    this.builder.add({ kind: StepKind.Hint, releases, operands });
  }

  lockStep({ callee, place, scope, isEmpty = false }: StepSite, action: Action, lock: Lock): void {
    const operands = [lock.address];
    // What `dma_resv_lock()` and its like take is released in bulk, from a list.
    if (place.isWrapped && lock.kind === "ww_mutex") {
      this.hint(action === Action.Release, operands);
      return;
    }
    const isUnchecked = this.isUnchecked(scope) || lock.isUnresolved === true;
    this.builder.add({
      kind: StepKind.Lock,
      operands,
      action,
      lock,
      ...place,
      callee: callee?.name ?? "",
      isUnchecked,
      isEmpty,
    });
  }

  /** Gives the call's result; undefined where the rule says nothing of it. */
  followRule(site: CallSite, rule: LockRule): Term | undefined {
    const { builder, terms } = this;
    switch (rule.role) {
      case "ignore":
        return undefined;
      case "exit":
        builder.stop();
        return undefined;
      case "even":
        return terms.operation(Operator.And, terms.unknown(), terms.constant(~1));
      case "error-pointer": {
        // Code that makes an error pointer of a value knows it for an error code, though no test may have said so.
        const code = typeof rule.lock === "number" ? site.values[rule.lock] : undefined;
        if (code === undefined || code.kind === TermKind.Constant) return code;
        return builder.select(code, terms.unknown("", ERROR_CODE), terms.zero);
      }
      default:
        return this.followLockRule(site, rule, ACTIONS[rule.role]);
    }
  }

  private resultIn(range: Range, { type }: CallSite): Term {
    return this.terms.unknown("", range).limitTo(widthOf(type));
  }

  private followLockRule(site: CallSite, { lock: which, when, kind, nests }: LockRule, action: Action): Term {
    const { builder, terms } = this;
    const address = typeof which === "string" ? this.contracts.namedLock(which) : site.values[which];
    const lock = lockAt(address ?? terms.named(""), kind, nests || address === undefined);
    if (when === "always" || site.type.kind === TypeKind.Void) {
      this.lockStep(site, action, lock);
      return terms.unknown();
    }
    const result = this.resultIn(when === "no-error" ? ERROR_OR_ZERO : ANY, site);
    const mayAcquire = (): void => this.lockStep(site, Action.MayAcquire, lock);
    const refusal = REFUSALS[when];
    const otherwise = refusal && (() => builder.choose(terms.test(result, complement(refusal)), mayAcquire));
    builder.choose(
      terms.test(result, when === "nonzero" ? NONZERO : ZERO),
      () => this.lockStep(site, action, lock),
      when === "ok" ? mayAcquire : otherwise,
    );
    return result;
  }

  private clausesOf({ callee, values }: CallSite): Clause[] {
    return annotationsOf(callee).areForClangOnly ? [] : this.contracts.clausesOf(callee, values);
  }

  /** What a function asks of its callers, or assures them of, is the part of its annotations that a body does not show. */
  addRequirements(site: CallSite, clauses: readonly Clause[] = this.clausesOf(site)): void {
    const { callee } = site;
    for (const { lock, entry, exit, isExcluded, isAssumed } of clauses) {
      // Accessors such as `rhashtable_lookup()` are called from all over code that is in RCU and does not say so.
      const isTakenForGranted =
        lock.kind === "rcu" &&
        callee &&
        callee.modifiers & Modifier.Inline &&
        !this.unit.facts.inMainFile(callee.position);
      if (entry > 0 && exit > 0 && !isTakenForGranted) this.lockStep(site, Action.Require, lock);
      if (isExcluded) this.lockStep(site, Action.Exclude, lock);
      if (isAssumed) this.hint(false, lock.isUnresolved ? site.values : [lock.address]);
    }
  }

  /** A lock that only annotations know of is released by them too, whatever the inlined body does. */
  addInexactReleases(site: CallSite): void {
    for (const clause of this.clausesOf(site)) {
      if (clause.entry > clause.exit && !isExact(clause)) this.lockStep(site, Action.MayRelease, clause.lock);
    }
  }

  /** For a call whose body is not seen, or shows no locking. */
  followAnnotations(site: CallSite & StepSite, result: Term): Term {
    // `guard(mutex_init)(&lock)` takes nothing, but lets the code after it act as if it had.
    const pretended = annotationsOf(site.callee).areForClangOnly
      ? this.contracts.clausesOf(site.callee, site.values)
      : [];
    for (const { lock, entry, exit } of pretended) if (exit > entry) this.hint(false, [lock.address]);
    return this.followClauses(site, this.clausesOf(site), result);
  }

  followClauses(site: CallSite, clauses: readonly Clause[], result: Term): Term {
    const success = clauses.find(({ takenIf }) => takenIf !== undefined)?.takenIf;
    const isErrorCode = success === ZERO && site.type.kind === TypeKind.Integer && site.type.plain.signed;
    const value = success === undefined ? result : this.resultIn(isErrorCode ? ERROR_OR_ZERO : ANY, site);
    this.addRequirements(site, clauses);
    for (const { lock, entry, exit } of clauses) {
      for (let count = entry; count > exit; count--) this.lockStep(site, Action.Release, lock);
    }
    for (const { lock, entry, exit, takenIf } of clauses) {
      for (let count = entry; count < exit; count++) {
        this.lockStep(site, Action.Acquire, count > 0 ? { ...lock, nests: true } : lock);
      }
      if (takenIf) this.builder.choose(this.terms.test(value, takenIf), () => this.lockStep(site, Action.Try, lock));
    }
    return value;
  }
}
