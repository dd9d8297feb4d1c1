/** Turns an expression into a term, and its side effects into steps. */
import {
  type Aggregate,
  type Assignment,
  type Cast,
  type Compare,
  type Conditional,
  type Dereference,
  type Expression,
  ExpressionKind,
  type Increment,
  type Logical,
  Operator,
  type StatementExpression,
  StatementKind,
  type Unary,
  type Variable,
} from "../../types/tree.ts";
import { completed, isRecord, isScalar, type Member, type Type, TypeKind, valueType } from "../../types/type.ts";
import { Block, StepKind } from "./flow.ts";
import { closeScope, type Lowering, lowerStatement } from "./lower.ts";
import { lowerCall, lowerInlinedCall } from "./lower-calls.ts";
import { suggestsLockType } from "./names.ts";
import { complement, NEGATIVE, NONZERO, type Range, union, ZERO } from "./ranges.ts";
import { type Term, TermKind } from "./terms.ts";

/** The members of a larger struct are not followed through a copy or an initializer. */
const MOST_MEMBERS = 16;

/** Undefined for what is no constant, or too large to be exact. */
export function constantOf(expression: Expression): number | undefined {
  if (expression.kind !== ExpressionKind.Integer) return undefined;
  const { bits, signed } = valueType(expression.type);
  const small = Number(expression.value);
  if (small < 0x80) return small;
  const value = bits >= 32 || (signed && bits > 0) ? Number(BigInt.asIntN(bits, expression.value)) : small;
  return Number.isSafeInteger(value) ? value : undefined;
}

export function lowerValue(lowering: Lowering, expression: Expression): Term {
  const { terms } = lowering;
  switch (expression.kind) {
    case ExpressionKind.Integer: {
      const value = constantOf(expression);
      return value === undefined ? terms.named(String(expression.value)) : terms.constant(value);
    }
    case ExpressionKind.Address:
      return terms.addressOf(expression.variable);
    case ExpressionKind.MemberAddress: {
      const { base, member, offset } = expression;
      return terms.member(lowerValue(lowering, base), member, offset, base.type.plain.target);
    }
    case ExpressionKind.CompoundLiteral:
      initialize(lowering, expression.variable);
      return terms.addressOf(expression.variable);
    case ExpressionKind.Dereference:
      return lowerLoad(lowering, expression);
    case ExpressionKind.Slice:
      lowerEffects(lowering, expression.base);
      return terms.unknown();
    case ExpressionKind.Unary:
      return lowerUnary(lowering, expression);
    case ExpressionKind.Increment:
      return lowerIncrement(lowering, expression);
    case ExpressionKind.Binary:
      return terms.operation(
        expression.operator,
        lowerValue(lowering, expression.left),
        lowerValue(lowering, expression.right),
      );
    case ExpressionKind.Compare:
      return lowerComparison(lowering, expression);
    case ExpressionKind.Logical:
      return lowerLogical(lowering, expression);
    case ExpressionKind.Comma:
      lowerEffects(lowering, expression.left);
      return lowerValue(lowering, expression.right);
    case ExpressionKind.Conditional:
      return lowerConditional(lowering, expression);
    case ExpressionKind.Assignment:
      return lowerAssignment(lowering, expression);
    case ExpressionKind.Cast:
      return lowerCast(lowering, expression);
    case ExpressionKind.Call:
      return lowerCall(lowering, expression);
    case ExpressionKind.InlinedCall:
      return lowerInlinedCall(lowering, expression);
    case ExpressionKind.Statements:
      return lowerStatementExpression(lowering, expression);
    case ExpressionKind.Aggregate:
      for (const { value } of expression.entries) lowerEffects(lowering, value);
      return terms.unknown();
    case ExpressionKind.Composition:
      for (const operand of expression.operands) lowerEffects(lowering, operand);
      return terms.unknown();
    case ExpressionKind.Invalid:
    case ExpressionKind.Float:
    case ExpressionKind.String:
    case ExpressionKind.LabelAddress:
      return terms.unknown();
  }
}

export function lowerEffects(lowering: Lowering, expression: Expression): void {
  if (expression.kind !== ExpressionKind.Integer) lowerValue(lowering, expression);
}

/** Ends the current block. */
export function lowerCondition(lowering: Lowering, condition: Expression, whenTrue: Block, whenFalse: Block): void {
  lowering.builder.branch(lowerValue(lowering, condition), whenTrue, whenFalse, lowering.frame.call === undefined);
}

function followedMembers(type: Type): readonly Member[] {
  const { members = [] } = completed(type);
  if (members.length > MOST_MEMBERS) return [];
  return members.filter((member) => isScalar(member.type) && member.type.kind !== TypeKind.Array);
}

export function assign(lowering: Lowering, address: Term, value: Term, type: Type): void {
  const { builder, terms } = lowering;
  if (type.kind === TypeKind.Void) return;
  if (!isRecord(type)) {
    builder.store(address, value);
    return;
  }
  builder.add({ kind: StepKind.Clobber, address, value: terms.unknown() });
  if (value.kind !== TermKind.Load) return;
  for (const member of followedMembers(type)) {
    const source = terms.member(value.left, member, member.offset, type);
    builder.store(terms.member(address, member, member.offset, type), terms.load(source));
  }
}

export function initialize(lowering: Lowering, variable: Variable): void {
  const { terms } = lowering;
  const { initializer, type, name } = variable;
  const address = terms.addressOf(variable);
  if (initializer?.kind === ExpressionKind.Aggregate) initializeMembers(lowering, address, initializer);
  else assign(lowering, address, initializer ? lowerValue(lowering, initializer) : terms.unknown(name), type);
}

function initializeMembers(lowering: Lowering, address: Term, { entries, type }: Aggregate): void {
  const { builder, terms } = lowering;
  const values = entries.map(({ value }) => lowerValue(lowering, value));
  if (isScalar(type) && type.kind !== TypeKind.Array) builder.store(address, values[0] ?? terms.zero);
  for (const member of type.kind === TypeKind.Struct ? followedMembers(type) : []) {
    if (member.type.kind === TypeKind.Bitfield) continue;
    const value = values[entries.findLastIndex(({ offset }) => offset === member.offset)] ?? terms.zero;
    builder.store(terms.member(address, member, member.offset, type), value);
  }
}

function lowerLoad(lowering: Lowering, { address }: Dereference): Term {
  const bound = address.kind === ExpressionKind.Address ? lowering.bindings.get(address.variable) : undefined;
  return bound ?? lowering.terms.load(lowerValue(lowering, address));
}

function lowerUnary(lowering: Lowering, { operator, operand }: Unary): Term {
  const { terms } = lowering;
  const value = lowerValue(lowering, operand);
  if (operator === Operator.LogicalNot) return test(lowering, value, ZERO);
  if (operator === Operator.Negate) return terms.operation(Operator.Subtract, terms.zero, value);
  return terms.operation(Operator.Xor, value, terms.constant(-1));
}

/** A test of a test, as in `!!x`, is one test. */
function test({ terms }: Lowering, value: Term, range: Range): Term {
  if (value.kind !== TermKind.Test || (range !== ZERO && range !== NONZERO)) return terms.test(value, range);
  return range === NONZERO ? value : terms.test(value.left, complement(value.range));
}

function lowerIncrement(lowering: Lowering, { target, step, postfix }: Increment): Term {
  const { builder, terms } = lowering;
  const address = lowerValue(lowering, target.address);
  const before = terms.temporary();
  builder.store(before, terms.load(address));
  builder.store(address, terms.operation(Operator.Add, terms.load(address), terms.constant(step)));
  return terms.load(postfix ? before : address);
}

function lowerAssignment(lowering: Lowering, { operator, target, value }: Assignment): Term {
  const { terms } = lowering;
  const operand = lowerValue(lowering, value);
  const address = lowerValue(lowering, target.address);
  const result = operator === undefined ? operand : terms.operation(operator, terms.load(address), operand);
  assign(lowering, address, result, target.type);
  return terms.load(address);
}

/** Conversions between types of `int`'s width or more are taken to keep the value, as they keep an error code. */
function lowerCast(lowering: Lowering, { operand, type }: Cast): Term {
  const { terms } = lowering;
  const value = lowerValue(lowering, operand);
  // This is what is left of `lockdep_assert_held(&lock)` where the kernel is built without lockdep.
  if (type.kind === TypeKind.Void && suggestsLockType(operand.type.plain.target?.plain.name ?? "")) {
    lowering.builder.add({ kind: StepKind.Hint, releases: false, arguments: [value] });
  }
  if (type.kind === TypeKind.Bool) return test(lowering, value, NONZERO);
  const { bits } = valueType(type);
  const narrows = bits > 0 && bits < 32 && bits < valueType(operand.type).bits;
  return narrows ? terms.operation(Operator.And, value, terms.constant(2 ** bits - 1)) : value;
}

const MIRRORED = new Map([
  [Operator.Less, Operator.Greater],
  [Operator.LessEqual, Operator.GreaterEqual],
  [Operator.Greater, Operator.Less],
  [Operator.GreaterEqual, Operator.LessEqual],
]);

/** Unsigned, the negative numbers lie above all others. */
function below(bound: number, isSigned: boolean): Range {
  if (isSigned) return [-Infinity, bound - 1];
  if (bound >= 0) return bound === 0 ? [] : [0, bound - 1];
  return union([-Infinity, bound - 1], complement(NEGATIVE));
}

function satisfying(operator: Operator, bound: number, isSigned: boolean): Range {
  switch (operator) {
    case Operator.Equal:
      return bound === 0 ? ZERO : [bound, bound];
    case Operator.NotEqual:
      return bound === 0 ? NONZERO : complement([bound, bound]);
    case Operator.Less:
      return below(bound, isSigned);
    case Operator.LessEqual:
      return union(below(bound, isSigned), [bound, bound]);
    case Operator.Greater:
      return complement(satisfying(Operator.LessEqual, bound, isSigned));
    default:
      return complement(below(bound, isSigned));
  }
}

function lowerComparison(lowering: Lowering, comparison: Compare): Term {
  const { terms } = lowering;
  const { operator } = comparison;
  const left = lowerValue(lowering, comparison.left);
  const right = lowerValue(lowering, comparison.right);
  const { signed } = valueType(comparison.left.type);
  if (right.kind === TermKind.Constant) return test(lowering, left, satisfying(operator, right.number, signed));
  if (left.kind === TermKind.Constant) {
    return test(lowering, right, satisfying(MIRRORED.get(operator) ?? operator, left.number, signed));
  }
  const isEquality = operator === Operator.Equal || operator === Operator.NotEqual;
  const isSwapped = operator === Operator.Greater || operator === Operator.LessEqual;
  const isNegated =
    operator === Operator.NotEqual || operator === Operator.LessEqual || operator === Operator.GreaterEqual;
  const relation = isSwapped
    ? terms.operation(Operator.Less, right, left)
    : terms.operation(isEquality ? Operator.Equal : Operator.Less, left, right);
  return isNegated ? terms.test(relation, ZERO) : relation;
}

function lowerLogical(lowering: Lowering, { operator, left, right }: Logical): Term {
  const { builder, terms } = lowering;
  const first = lowerValue(lowering, left);
  const deciding = builder.current;
  const [onward, decided, end] = [new Block(), new Block(), new Block()];
  builder.enter(onward);
  const second = lowerValue(lowering, right);
  if (builder.current === onward && onward.steps.length === 0) return terms.operation(operator, first, second);
  const result = terms.temporary();
  const isAnd = operator === Operator.LogicalAnd;
  builder.store(result, test(lowering, second, NONZERO));
  builder.current.successors = [end];
  builder.current = deciding;
  builder.branch(first, isAnd ? onward : decided, isAnd ? decided : onward, lowering.frame.call === undefined);
  builder.start(decided);
  builder.store(result, isAnd ? terms.zero : terms.one);
  builder.enter(end);
  return terms.load(result);
}

function lowerConditional(lowering: Lowering, { condition, whenTrue, whenFalse, type }: Conditional): Term {
  const { builder, terms, lockStepCount, conditionalClaim } = lowering;
  const [trueBlock, falseBlock, end] = [new Block(), new Block(), new Block()];
  const result = terms.temporary();
  const tested = lowerValue(lowering, condition);
  builder.branch(tested, trueBlock, falseBlock, lowering.frame.call === undefined);
  builder.start(trueBlock);
  lowering.conditionalClaim = lowering.lockStepCount === lockStepCount ? "counts" : "repeats";
  assign(lowering, result, whenTrue === undefined ? tested : lowerValue(lowering, whenTrue), type);
  lowering.conditionalClaim = conditionalClaim;
  builder.current.successors = [end];
  builder.start(falseBlock);
  assign(lowering, result, lowerValue(lowering, whenFalse), type);
  builder.enter(end);
  return terms.load(result);
}

function lowerStatementExpression(lowering: Lowering, { body, type }: StatementExpression): Term {
  const { builder, frame, terms, uncheckedDepth } = lowering;
  const depth = frame.cleanups.length;
  for (const statement of body.statements.slice(0, -1)) lowerStatement(lowering, statement);
  let last = body.statements.at(-1);
  for (; last?.kind === StatementKind.Labelled; last = last.body) builder.enter(frame.blockOf(last.label));
  let value = last?.kind === StatementKind.Expression ? lowerValue(lowering, last.expression) : undefined;
  if (value === undefined) lowerStatement(lowering, last);
  if (value !== undefined && frame.cleanups.length > depth) {
    const result = terms.temporary();
    assign(lowering, result, value, type);
    value = terms.load(result);
  }
  closeScope(lowering, depth);
  lowering.uncheckedDepth = uncheckedDepth;
  return value ?? terms.unknown();
}
