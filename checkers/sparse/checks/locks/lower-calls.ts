/** Turns calls into steps. A rule of the table counts first, then the callee's body, then its annotations. */
import { type Call, type Expression, type InlinedCall, Operator, StatementKind } from "../../types/tree.ts";
import { isInteger, Modifier, TypeKind, targetOf } from "../../types/type.ts";
import { annotationsOf } from "./annotations.ts";
import { Block, StepKind } from "./flow.ts";
import { bindParameter, Frame, type Lowering, lowerStatement } from "./lower.ts";
import { lowerValue } from "./lower-expressions.ts";
import {
  addChoice,
  addHint,
  addInexactReleases,
  addRequirements,
  followAnnotations,
  followClauses,
  followRule,
  type Site,
} from "./lower-locks.ts";
import { ANY, BOOLEAN, ERROR_CODE } from "./ranges.ts";
import { isBalanced } from "./summary.ts";
import { callsCleanupHandler, directCallee } from "./survey.ts";
import { isGuardAccessor } from "./table.ts";
import { baseOf, type Term, TermKind } from "./terms.ts";

const NEVER_RETURN = new Set(["__builtin_unreachable", "__builtin_trap", "__builtin_abort", "abort", "exit", "_exit"]);

export function lowerCall(lowering: Lowering, call: Call): Term {
  const { builder, host, terms } = lowering;
  const callee = directCallee(call);
  if (callee === undefined) lowerValue(lowering, call.callee);
  const values = call.arguments.map((argument) => lowerValue(lowering, argument));
  const site = { callee, values, type: call.type, place: lowering.placeOf(call.callee.position) };
  const rule = callee && host.rules.get(callee.name);
  if (rule !== undefined) return rule.role === "ignore" ? opaqueCall(lowering, site) : followRule(lowering, site, rule);
  const summary = callee && host.summaryOf(callee);
  if (callee !== undefined && summary !== undefined) {
    const result = terms.temporary();
    addRequirements(lowering, site);
    builder.add({
      kind: StepKind.Call,
      callee,
      arguments: values,
      result,
      ...site.place,
      isUnchecked: lowering.uncheckedDepth > 0,
    });
    if (isBalanced(summary)) {
      addHint(lowering, callee, values);
      return opaqueCall(lowering, site);
    }
    lowering.lockStepCount++;
    return terms.load(result);
  }
  const result = opaqueCall(lowering, site);
  // A thread's cleanup handler that is not seen may well release what its argument leads to.
  if (callsCleanupHandler(call) && !(callee && host.defines(callee)))
    builder.add({ kind: StepKind.Hint, releases: true, arguments: values });
  const isAnnotated = annotationsOf(callee).declarations.length > 0;
  if (callee !== undefined && !isAnnotated) addHint(lowering, callee, values);
  if (isAnnotated || call.contexts.length === 0) return followAnnotations(lowering, site, result);
  const { type } = call.callee;
  const clauses = host.contracts.clauses(call.contexts, type.kind === TypeKind.Pointer ? targetOf(type) : type, values);
  return followClauses(lowering, site, clauses, result);
}

export function lowerInlinedCall(lowering: Lowering, call: InlinedCall): Term {
  const { callee, parameters, type } = call;
  const values = parameters.map(({ initializer }) => lowerValue(lowering, initializer as Expression));
  const site = { callee, values, type, place: lowering.placeOf(call.position) };
  const rule = lowering.host.rules.get(callee.name);
  if (rule !== undefined) return rule.role === "ignore" ? opaqueCall(lowering, site) : followRule(lowering, site, rule);
  if (callee.name === "ERR_PTR" && values.length === 1) return errorPointer(lowering, values[0]);
  if (callee.name === "read_seqbegin") return locklessSequenceCount(lowering);
  if (lowering.lockingInlines.has(call)) {
    const { isUnchecked, isTrusted } = annotationsOf(callee);
    if (isTrusted) return followAnnotations(lowering, site, opaqueCall(lowering, site));
    addRequirements(lowering, site);
    const { uncheckedDepth } = lowering;
    if (isUnchecked) lowering.uncheckedDepth++;
    const value = lowerBody(lowering, call, site);
    lowering.uncheckedDepth = uncheckedDepth;
    addInexactReleases(lowering, site);
    return value;
  }
  return followAnnotations(
    lowering,
    site,
    isAccessor(call) ? lowerBody(lowering, call, site) : opaqueCall(lowering, site),
  );
}

/** An accessor or a predicate, whose value is worth having exactly. */
function isAccessor({ callee, body: { statements }, type }: InlinedCall): boolean {
  if (isGuardAccessor(callee.name)) return true;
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

/**
 * What `read_seqbegin()` returns is even. Readers use the lowest bit to say that they took the lock instead:
 *
 *     if (seq & 1) read_seqlock_excl(lock); else seq = read_seqbegin(lock);
 *     ...
 *     if (seq & 1) read_sequnlock_excl(lock);
 */
function locklessSequenceCount({ terms }: Lowering): Term {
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
