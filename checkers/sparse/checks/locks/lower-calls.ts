/** Turns calls into steps. A rule of the table counts first, then the callee's body, then its annotations. */
import {
  type Call,
  type ContextChange,
  type Expression,
  ExpressionKind,
  type InlinedCall,
  Operator,
  StatementKind,
  type Variable,
} from "../../evaluate/tree.ts";
import type { LockRule } from "../../options/lock-rules.ts";
import { isInteger, Modifier, type Type, TypeKind, targetOf } from "../../types/type.ts";
import { boundedCount, type Clause } from "./contracts.ts";
import { Action, Block, type Place, StepKind } from "./flow.ts";
import { type Lock, lockAt } from "./identity.ts";
import { bindParameter, Frame, type Lowering, lowerStatement } from "./lower.ts";
import { constantOf, lowerValue } from "./lower-expressions.ts";
import { isLockFlag, suggestsLocking, suggestsUnlocking } from "./names.ts";
import { ANY, BOOLEAN, ERROR_CODE, ERROR_OR_ZERO, NONZERO, ZERO } from "./ranges.ts";
import { isBalanced } from "./summary.ts";
import { directCallee } from "./survey.ts";
import { baseOf, type Term, TermKind } from "./terms.ts";

const NEVER_RETURN = new Set(["__builtin_unreachable", "__builtin_trap", "__builtin_abort", "abort", "exit", "_exit"]);

/** A call, whether it was inlined or not. */
interface Site {
  readonly callee: Variable | undefined;
  readonly values: readonly Term[];
  readonly type: Type;
  readonly place: Place;
}

export function lowerCall(lowering: Lowering, call: Call): Term {
  const { builder, host, terms } = lowering;
  const callee = directCallee(call);
  if (callee === undefined) lowerValue(lowering, call.callee);
  const values = call.arguments.map((argument) => lowerValue(lowering, argument));
  const site = { callee, values, type: call.type, place: lowering.placeOf(call.callee.position) };
  const rule = callee && host.rules.get(callee.name);
  if (rule !== undefined) return followRule(lowering, site, rule);
  const summary = callee && host.summaryOf(callee);
  if (callee !== undefined && summary !== undefined) {
    const result = terms.temporary();
    addRequirements(lowering, site);
    builder.add({ kind: StepKind.Call, callee, arguments: values, result, ...site.place });
    if (isBalanced(summary)) {
      addHint(lowering, callee, values);
      return opaqueCall(lowering, site);
    }
    lowering.lockStepCount++;
    return terms.load(result);
  }
  const result = opaqueCall(lowering, site);
  if (callee !== undefined && callee.annotatedType === undefined) addHint(lowering, callee, values);
  if (callee?.annotatedType !== undefined || call.contexts.length === 0)
    return followAnnotations(lowering, site, result);
  const { type } = call.callee;
  const clauses = host.contracts.clauses(call.contexts, type.kind === TypeKind.Pointer ? targetOf(type) : type, values);
  return followClauses(lowering, site, clauses, result);
}

export function lowerInlinedCall(lowering: Lowering, call: InlinedCall): Term {
  const { callee, parameters, type } = call;
  const values = parameters.map(({ initializer }) => lowerValue(lowering, initializer as Expression));
  const site = { callee, values, type, place: lowering.placeOf(call.position) };
  const rule = lowering.host.rules.get(callee.name);
  if (rule !== undefined) return followRule(lowering, site, rule);
  if (callee.name === "ERR_PTR" && values.length === 1) return errorPointer(lowering, values[0]);
  if (callee.name === "read_seqbegin") return evenNumber(lowering);
  if (lowering.lockingInlines.has(call)) {
    addRequirements(lowering, site);
    return lowerBody(lowering, call, site);
  }
  return followAnnotations(
    lowering,
    site,
    isShort(call) ? lowerBody(lowering, call, site) : opaqueCall(lowering, site),
  );
}

function addHint({ builder, host, unseenLockers }: Lowering, callee: Variable, values: readonly Term[]): void {
  const name = host.defines(callee) ? "" : callee.name;
  const releases =
    values.some(isLockFlag) || (suggestsUnlocking(name) && !unseenLockers.has(name.replace("unlock", "lock")));
  if (suggestsLocking(name)) unseenLockers.add(name);
  if (releases || suggestsLocking(name)) builder.add({ kind: StepKind.Hint, releases, arguments: values });
}

/** An accessor or a predicate, whose value is worth having exactly. */
function isShort({ body: { statements }, type }: InlinedCall): boolean {
  if (type.kind === TypeKind.Void || statements.at(-1)?.kind !== StatementKind.Return) return false;
  return statements.every(
    (statement) =>
      statement.kind === StatementKind.Return ||
      statement.kind === StatementKind.Declaration ||
      (statement.kind === StatementKind.Block && statement.statements.length === 0),
  );
}

function lowerBody(lowering: Lowering, { callee, parameters, body, type }: InlinedCall, { values, place }: Site): Term {
  const { builder, terms, frame, conditionalClaim } = lowering;
  parameters.forEach((parameter, index) => {
    bindParameter(lowering, parameter, values[index]);
  });
  const [result, exit] = [terms.temporary(), new Block()];
  const [first] = body.statements;
  let value: Term | undefined;
  lowering.frame = new Frame(result, type, exit, { name: callee.name, place });
  lowering.conditionalClaim = undefined;
  if (body.statements.length === 1 && first.kind === StatementKind.Return && first.value !== undefined) {
    value = lowerValue(lowering, first.value);
  } else {
    lowerStatement(lowering, body);
  }
  if (lowering.frame.isReturnedFrom) {
    if (value !== undefined) builder.store(result, value);
    value = undefined;
    builder.enter(exit);
  }
  lowering.frame = frame;
  lowering.conditionalClaim = conditionalClaim;
  return value ?? terms.load(result);
}

/** Code that makes an error pointer of a value knows it for an error code, though no test may have said so. */
function errorPointer(lowering: Lowering, code: Term): Term {
  const { builder, terms } = lowering;
  if (code.kind === TermKind.Constant) return code;
  const result = terms.temporary();
  addChoice(
    lowering,
    code,
    () => builder.store(result, terms.unknown("", ERROR_CODE)),
    () => builder.store(result, terms.zero),
  );
  return terms.load(result);
}

/** A reader of a sequence lock keeps "I took the lock instead" in the lowest bit of the count, which is never set. */
function evenNumber({ terms }: Lowering): Term {
  return terms.operation(Operator.And, terms.unknown(), terms.constant(~1));
}

/** A call that is not followed. A predicate or an inline function is taken to give equal results for equal arguments. */
function opaqueCall({ builder, terms }: Lowering, { callee, values, type }: Site): Term {
  if (callee !== undefined && (callee.modifiers & Modifier.NoReturn || NEVER_RETURN.has(callee.name))) builder.leave();
  let writes = false;
  for (const address of values) {
    if (baseOf(address).kind !== TermKind.Local) continue;
    builder.add({ kind: StepKind.Clobber, address, value: terms.unknown(address.name) });
    writes = true;
  }
  if (type.kind === TypeKind.Void) return terms.zero;
  if (callee === undefined || writes || !(isInteger(type) || callee.modifiers & (Modifier.Inline | Modifier.Pure))) {
    return terms.unknown(callee ? `${callee.name}()` : "", type.kind === TypeKind.Bool ? BOOLEAN : ANY);
  }
  const operands = values.length === 0 ? [terms.zero] : values;
  return operands.reduce((applied, value) => terms.application(applied, value), terms.addressOf(callee));
}

function addLockStep(lowering: Lowering, { callee, place }: Site, action: Action, lock: Lock): void {
  const isWrapped = place === lowering.frame.call?.place;
  lowering.builder.add({ kind: StepKind.Lock, action, lock, ...place, callee: callee?.name ?? "", isWrapped });
  lowering.lockStepCount++;
}

/** Adds the steps of `whenTrue` where `condition` holds, and those of `whenFalse` elsewhere. */
function addChoice({ builder }: Lowering, condition: Term, whenTrue: () => void, whenFalse?: () => void): void {
  const [trueBlock, falseBlock, end] = [new Block(), new Block(), new Block()];
  builder.branch(condition, trueBlock, falseBlock, false);
  builder.start(trueBlock);
  whenTrue();
  builder.current.successors = [end];
  builder.start(falseBlock);
  whenFalse?.();
  builder.enter(end);
}

function followRule(lowering: Lowering, site: Site, { role, lock: which, when, kind, nests }: LockRule): Term {
  const { terms, host } = lowering;
  const address = typeof which === "string" ? host.contracts.namedLock(which) : site.values[which];
  if (role === "ignore") return opaqueCall(lowering, site);
  const lock = lockAt(address ?? terms.named(""), kind, nests || address === undefined);
  const action = { acquire: Action.Acquire, try: Action.Try, release: Action.Release, require: Action.Require }[role];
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
  const type = callee?.annotatedType;
  return type === undefined ? [] : host.contracts.clauses(type.contexts, type, values);
}

/** What `__must_hold` asks for is the one thing that a body does not show. */
function addRequirements(lowering: Lowering, site: Site): void {
  for (const { lock, entry, exit } of clausesOf(lowering, site)) {
    if (entry > 0 && exit > 0) addLockStep(lowering, site, Action.Require, lock);
  }
}

function followAnnotations(lowering: Lowering, site: Site, result: Term): Term {
  return site.callee?.annotatedType === undefined
    ? result
    : followClauses(lowering, site, clausesOf(lowering, site), result);
}

function followClauses(lowering: Lowering, site: Site, clauses: readonly Clause[], result: Term): Term {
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
