/** The steps that come of a rule of the table, an annotation, a `__context__` or a telling name. */

import type { LockRule } from "../../options/lock-rules.ts";
import { type ContextChange, type Expression, ExpressionKind, type Variable } from "../../types/tree.ts";
import { Modifier, type Type, TypeKind } from "../../types/type.ts";
import { annotationsOf } from "./annotations.ts";
import { boundedCount, type Clause, isExact, pointsToReentrant } from "./contracts.ts";
import { Action, Block, StepKind, type StepLocation } from "./flow.ts";
import { type Lock, lockAt } from "./identity.ts";
import type { Lowering } from "./lower.ts";
import { constantOf, lowerValue } from "./lower-expressions.ts";
import { isLockFlag, suggestsLocking, suggestsUnlocking } from "./names.ts";
import { ANY, complement, ERROR_OR_ZERO, NONZERO, type Range, ZERO } from "./ranges.ts";
import type { Term } from "./terms.ts";

const ACTIONS = { acquire: Action.Acquire, try: Action.Try, release: Action.Release, require: Action.Require };

/** `EBUSY` and Linux's `ETIMEDOUT`. */
const REFUSALS: Partial<Record<LockRule["when"], Range>> = { "not-busy": [16, 16], "not-late": [110, 110] };

/** A call, whether it was inlined or not. */
export interface Site {
  readonly callee: Variable | undefined;
  readonly values: readonly Term[];
  readonly type: Type;
  readonly place: StepLocation;
}

export function addHint({ builder, host, unseenLockers }: Lowering, callee: Variable, values: readonly Term[]): void {
  const name = host.defines(callee) ? "" : callee.name;
  const releases =
    values.some(isLockFlag) || (suggestsUnlocking(name) && !unseenLockers.has(name.replace("unlock", "lock")));
  if (suggestsLocking(name)) unseenLockers.add(name);
  if (releases || suggestsLocking(name)) builder.add({ kind: StepKind.Hint, releases, arguments: values });
}

function addLockStep(lowering: Lowering, { callee, place }: Site, action: Action, lock: Lock): void {
  const isWrapped = place === lowering.frame.call?.place;
  // What `dma_resv_lock()` and its like take is released in bulk, from a list.
  if (isWrapped && lock.kind === "ww_mutex") {
    lowering.builder.add({ kind: StepKind.Hint, releases: action === Action.Release, arguments: [lock.address] });
    return;
  }
  const isUnchecked = lowering.uncheckedDepth > 0 || lock.isUnresolved === true;
  const name = callee?.name ?? "";
  lowering.builder.add({ kind: StepKind.Lock, action, lock, ...place, callee: name, isWrapped, isUnchecked });
  lowering.lockStepCount++;
}

/** Adds the steps of `whenTrue` where `condition` holds, and those of `whenFalse` elsewhere. */
export function addChoice({ builder }: Lowering, condition: Term, whenTrue: () => void, whenFalse?: () => void): void {
  const [trueBlock, falseBlock, end] = [new Block(), new Block(), new Block()];
  builder.branch(condition, trueBlock, falseBlock, false);
  builder.start(trueBlock);
  whenTrue();
  builder.current.successors = [end];
  builder.start(falseBlock);
  whenFalse?.();
  builder.enter(end);
}

export function followRule(lowering: Lowering, site: Site, { role, lock: which, when, kind, nests }: LockRule): Term {
  const { terms, host } = lowering;
  const address = typeof which === "string" ? host.contracts.namedLock(which) : site.values[which];
  const lock = lockAt(address ?? terms.named(""), kind, nests || address === undefined);
  const action = ACTIONS[role as keyof typeof ACTIONS];
  if (when === "always" || site.type.kind === TypeKind.Void) {
    addLockStep(lowering, site, action, lock);
    return terms.unknown();
  }
  const result = terms.unknown("", when === "no-error" ? ERROR_OR_ZERO : ANY);
  const mayAcquire = (): void => addLockStep(lowering, site, Action.MayAcquire, lock);
  const refusal = REFUSALS[when];
  const otherwise = refusal && (() => addChoice(lowering, terms.test(result, complement(refusal)), mayAcquire));
  addChoice(
    lowering,
    terms.test(result, when === "nonzero" ? NONZERO : ZERO),
    () => addLockStep(lowering, site, action, lock),
    when === "ok" ? mayAcquire : otherwise,
  );
  return result;
}

function clausesOf({ host }: Lowering, { callee, values }: Site): Clause[] {
  return annotationsOf(callee).areForClangOnly ? [] : host.contracts.clausesOf(callee, values);
}

function isInlineOfHeader({ host }: Lowering, callee: Variable | undefined): boolean {
  return callee !== undefined && (callee.modifiers & Modifier.Inline) !== 0 && !host.inMainFile(callee.position);
}

function addAssumption({ builder }: Lowering, values: readonly Term[]): void {
  builder.add({ kind: StepKind.Hint, releases: false, arguments: values });
}

/** What a function asks of its callers, or assures them of, is the part of its annotations that a body does not show. */
export function addRequirements(
  lowering: Lowering,
  site: Site,
  clauses: readonly Clause[] = clausesOf(lowering, site),
): void {
  for (const { lock, entry, exit, isExcluded, isAssumed } of clauses) {
    // Accessors such as `rhashtable_lookup()` are called from all over code that is in RCU and does not say so.
    const isTakenForGranted = lock.kind === "rcu" && isInlineOfHeader(lowering, site.callee);
    if (entry > 0 && exit > 0 && !isTakenForGranted) addLockStep(lowering, site, Action.Require, lock);
    if (isExcluded) addLockStep(lowering, site, Action.Exclude, lock);
    if (isAssumed) addAssumption(lowering, lock.isUnresolved ? site.values : [lock.address]);
  }
}

/** A lock that only annotations know of is released by them too, whatever the inlined body does. */
export function addInexactReleases(lowering: Lowering, site: Site): void {
  for (const clause of clausesOf(lowering, site)) {
    if (clause.entry > clause.exit && !isExact(clause)) addLockStep(lowering, site, Action.MayRelease, clause.lock);
  }
}

/** For a call whose body is not seen, or shows no locking. */
export function followAnnotations(lowering: Lowering, site: Site, result: Term): Term {
  // `guard(mutex_init)(&lock)` takes nothing, but lets the code after it act as if it had.
  const pretended = annotationsOf(site.callee).areForClangOnly
    ? lowering.host.contracts.clausesOf(site.callee, site.values)
    : [];
  for (const { lock, entry, exit } of pretended) if (exit > entry) addAssumption(lowering, [lock.address]);
  return followClauses(lowering, site, clausesOf(lowering, site), result);
}

export function followClauses(lowering: Lowering, site: Site, clauses: readonly Clause[], result: Term): Term {
  const { terms } = lowering;
  const success = clauses.find(({ takenIf }) => takenIf !== undefined)?.takenIf;
  const isErrorCode = success === ZERO && site.type.kind === TypeKind.Integer && site.type.plain.signed;
  const value = success === undefined ? result : terms.unknown("", isErrorCode ? ERROR_OR_ZERO : ANY);
  addRequirements(lowering, site, clauses);
  for (const { lock, entry, exit } of clauses) {
    for (let count = entry; count > exit; count--) addLockStep(lowering, site, Action.Release, lock);
  }
  for (const { lock, entry, exit, takenIf } of clauses) {
    for (let count = entry; count < exit; count++) {
      addLockStep(lowering, site, Action.Acquire, count > 0 ? { ...lock, nests: true } : lock);
    }
    if (takenIf) addChoice(lowering, terms.test(value, takenIf), () => addLockStep(lowering, site, Action.Try, lock));
  }
  return value;
}

export function lowerContextChange(lowering: Lowering, statement: ContextChange): void {
  const { words, lock: operand, lockText } = statement;
  if (words[0] === "unchecked" || words[0] === "checked") {
    lowering.uncheckedDepth = Math.max(0, lowering.uncheckedDepth + (words[0] === "unchecked" ? 1 : -1));
    return;
  }
  const counted = boundedCount(constantOf(statement.change) ?? 0);
  const change = words[0] === "acquires" ? 1 : words[0] === "releases" ? -1 : counted;
  const address = operand && claimedAddress(lowering, operand);
  const found = address && lockAt(address, "", change > 1 || pointsToReentrant(operand.type));
  const lock = lowering.host.contracts.annotatedLock(found, lockText, words);
  if (words[0] === "assumes") addAssumption(lowering, [lock.address]);
  if (change > 0 && lowering.conditionalClaim === "repeats") return;
  // Beside real lock functions, a `__context__` is there to quiet a checker: it repeats, hides or makes up a step.
  const isSoft = lowering.survey.usesTable && lowering.conditionalClaim === undefined && !words.includes("result");
  const [taking, releasing] = isSoft ? [Action.MayAcquire, Action.MayRelease] : [Action.Claim, Action.Release];
  const site = {
    callee: undefined,
    values: [],
    type: statement.change.type,
    place: lowering.placeOf(statement.position),
  };
  for (let count = 0; count < Math.abs(change); count++) {
    addLockStep(lowering, site, change > 0 ? taking : releasing, lock);
  }
}

/** The operand of `__context__` may be the lock or a pointer to it. It is not computed, so its steps are dropped. */
function claimedAddress(lowering: Lowering, operand: Expression): Term | undefined {
  const { builder, lockStepCount } = lowering;
  const isPointer = operand.type.kind === TypeKind.Pointer;
  const pointer = !isPointer && operand.kind === ExpressionKind.Dereference ? operand.address : operand;
  if (pointer.type.kind !== TypeKind.Pointer) return undefined;
  const before = builder.current;
  const [unreached, onward] = [new Block(), new Block()];
  before.successors = [onward];
  builder.start(unreached);
  const address = lowerValue(lowering, pointer);
  const isPlain = builder.current === unreached && unreached.steps.length === 0;
  builder.start(onward);
  lowering.lockStepCount = lockStepCount;
  return isPlain ? address : undefined;
}
