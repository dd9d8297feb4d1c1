/** The steps that come of a rule of the table, an annotation, a `__context__` or a telling name. */

import type { LockRule } from "../../options/lock-rules.ts";
import { type ContextChange, type Expression, ExpressionKind, type Variable } from "../../types/tree.ts";
import { type Type, TypeKind } from "../../types/type.ts";
import { boundedCount, type Clause, isExact } from "./contracts.ts";
import { Action, Block, type Place, StepKind } from "./flow.ts";
import { type Lock, lockAt } from "./identity.ts";
import type { Lowering } from "./lower.ts";
import { constantOf, lowerValue } from "./lower-expressions.ts";
import { isLockFlag, suggestsLocking, suggestsUnlocking } from "./names.ts";
import { ANY, ERROR_OR_ZERO, NONZERO, ZERO } from "./ranges.ts";
import type { Term } from "./terms.ts";

const ACTIONS = { acquire: Action.Acquire, try: Action.Try, release: Action.Release, require: Action.Require };

/** A call, whether it was inlined or not. */
export interface Site {
  readonly callee: Variable | undefined;
  readonly values: readonly Term[];
  readonly type: Type;
  readonly place: Place;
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
  lowering.builder.add({ kind: StepKind.Lock, action, lock, ...place, callee: callee?.name ?? "", isWrapped });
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
  addChoice(
    lowering,
    terms.test(result, when === "nonzero" ? NONZERO : ZERO),
    () => addLockStep(lowering, site, action, lock),
    when === "ok" ? () => addLockStep(lowering, site, Action.MayAcquire, lock) : undefined,
  );
  return result;
}

function clausesOf({ host }: Lowering, { callee, values }: Site): Clause[] {
  const type = callee?.annotatedTypes?.()[0];
  return type === undefined ? [] : host.contracts.clauses(type.contexts, type, values);
}

/** What `__must_hold` asks for is the one thing that a body does not show. */
export function addRequirements(lowering: Lowering, site: Site): void {
  for (const { lock, entry, exit } of clausesOf(lowering, site)) {
    if (entry > 0 && exit > 0) addLockStep(lowering, site, Action.Require, lock);
  }
}

/** A lock that only annotations know of is released by them too, whatever the inlined body does. */
export function addLooseReleases(lowering: Lowering, site: Site): void {
  for (const clause of clausesOf(lowering, site)) {
    if (clause.entry > clause.exit && !isExact(clause)) addLockStep(lowering, site, Action.MayRelease, clause.lock);
  }
}

export function followAnnotations(lowering: Lowering, site: Site, result: Term): Term {
  return site.callee?.annotatedTypes?.()[0] === undefined
    ? result
    : followClauses(lowering, site, clausesOf(lowering, site), result);
}

export function followClauses(lowering: Lowering, site: Site, clauses: readonly Clause[], result: Term): Term {
  const value = clauses.some(({ isConditional }) => isConditional) ? lowering.terms.unknown() : result;
  for (const { lock, entry, exit } of clauses) {
    if (entry > 0 && exit > 0) addLockStep(lowering, site, Action.Require, lock);
    for (let count = entry; count > exit; count--) addLockStep(lowering, site, Action.Release, lock);
  }
  for (const { lock, entry, exit, isConditional } of clauses) {
    for (let count = entry; count < exit; count++) {
      const taken = count > 0 ? { ...lock, nests: true } : lock;
      if (isConditional) addChoice(lowering, value, () => addLockStep(lowering, site, Action.Try, taken));
      else addLockStep(lowering, site, Action.Acquire, taken);
    }
  }
  return value;
}

export function lowerContextChange(lowering: Lowering, statement: ContextChange): void {
  const change = boundedCount(constantOf(statement.change) ?? 0);
  if (change > 0 && lowering.conditionalClaim === "repeats") return;
  // Beside real lock functions, a `__context__` is there to quiet sparse: it repeats, hides or makes up a step.
  const isSoft = lowering.survey.usesTable && lowering.conditionalClaim === undefined;
  const [taking, releasing] = isSoft ? [Action.MayAcquire, Action.MayRelease] : [Action.Claim, Action.Release];
  const address = statement.lock && claimedAddress(lowering, statement.lock);
  const lock = address ? lockAt(address, "", change > 1) : lowering.host.contracts.looseLock(statement.lockText);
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
