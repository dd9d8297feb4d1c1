/**
 * Turns expressions into instructions. Chains that grow with the length of the source, `a + b + ...`,
 * `a && b && ...` and `a ? b : c ? ...`, are walked by loops, so that their length costs no stack.
 */

import { truthOf } from "../fold/operators.ts";
import {
  type Binary,
  type Call,
  type Cast,
  CastKind,
  type Comma,
  type Compare,
  type Conditional,
  type Dereference,
  type Expression,
  ExpressionKind,
  type InlinedCall,
  type Logical,
  Operator,
  type Statement,
  type Unary,
} from "../types/tree.ts";
import { Modifier, type Type, TypeKind } from "../types/type.ts";
import { Builder, type LoweringSettings, type Place } from "./builder.ts";
import { initialise } from "./linearise-initializer.ts";
import { lineariseAssignment, lineariseIncrement } from "./linearise-update.ts";
import { Opcode } from "./opcode.ts";
import { isComposite, isSigned, isTypedPointer, opcodeOf, width } from "./operations.ts";
import { constantStep, innerAddress } from "./paths.ts";
import type { Procedure } from "./procedure.ts";
import { ScopeKind } from "./scope.ts";
import { type Block, Flag, Intrinsic, NONE, type Value } from "./value.ts";

/** An expression that begins by computing its left or only operand. */
type ChainLink = Binary | Compare | Comma | Cast | Logical;

function isChainLink(expression: Expression): expression is ChainLink {
  switch (expression.kind) {
    case ExpressionKind.Binary:
    case ExpressionKind.Compare:
    case ExpressionKind.Comma:
    case ExpressionKind.Cast:
      return true;
    case ExpressionKind.Logical:
      return expression.eager;
    default:
      return false;
  }
}

/** An implicit conversion among typed pointers only adds qualifiers, or has been reported. */
function keepsPointer({ how, operand, type }: Cast): boolean {
  return how === CastKind.Implicit && isTypedPointer(operand.type) && isTypedPointer(type);
}

/** The attributes of the function that a call reaches, whether they stand on its name or on its type. */
function calleeModifiers({ callee }: Call): Modifier {
  const ofType = callee.type.modifiers | (callee.type.plain.target?.modifiers ?? Modifier.None);
  return callee.kind === ExpressionKind.Address ? ofType | callee.variable.modifiers : ofType;
}

export abstract class ExpressionLineariser extends Builder {
  private readonly chain: ChainLink[] = [];
  private readonly marksLostSigns: boolean;

  constructor(procedure: Procedure, settings: LoweringSettings) {
    super(procedure, settings);
    this.marksLostSigns = settings.marksLostSigns ?? false;
  }

  /** Gives the value that the statement has at the end of a statement expression. */
  protected abstract statement(statement: Statement): Value;
  protected abstract inlinedCall(call: InlinedCall): Value;
  protected abstract labelAddress(expression: Extract<Expression, { kind: ExpressionKind.LabelAddress }>): Value;

  expression(expression: Expression): Value {
    const { chain } = this;
    const depth = chain.length;
    let first = expression;
    while (isChainLink(first)) {
      chain.push(first);
      first = first.kind === ExpressionKind.Cast ? first.operand : first.left;
    }
    this.position = first.position;
    let value = this.describe(this.primary(first), first);
    while (chain.length > depth) {
      const link = chain.pop() as ChainLink;
      value = this.describe(this.finishLink(link, value), link);
    }
    return value;
  }

  /** For an operand that is computed though the program may not ask for it. It has no effects. */
  private speculate(expression: Expression): Value {
    const { loadFlags } = this;
    if (this.isWhole) this.loadFlags = Flag.Speculative;
    const value = this.expression(expression);
    this.loadFlags = loadFlags;
    return value;
  }

  private finishLink(link: ChainLink, left: Value): Value {
    switch (link.kind) {
      case ExpressionKind.Cast:
        return keepsPointer(link) ? left : this.cast(link, left);
      case ExpressionKind.Comma:
        return this.expression(link.right);
      case ExpressionKind.Binary:
        return this.binary(link.operator, link.type, left, this.expression(link.right));
      case ExpressionKind.Compare:
        return this.compare(link.operator, link.left.type, width(link.type), left, this.expression(link.right));
      case ExpressionKind.Logical: {
        const leftTruth = this.truth(left, link.left.type);
        const rightTruth = this.truth(this.speculate(link.right), link.right.type);
        const opcode = link.operator === Operator.LogicalAnd ? Opcode.And : Opcode.Or;
        const result = this.emit(opcode, 1, leftTruth, rightTruth);
        result.origin = link;
        return this.resize(result, 1, width(link.type), false);
      }
    }
  }

  private cast(cast: Cast, value: Value): Value {
    const { how, operand, type } = cast;
    if (this.isWhole && type.kind === TypeKind.Void && value !== NONE)
      this.mark(Opcode.Discard, { shown: [value] }, cast);
    const converted = this.convert(value, operand.type, type);
    if (!this.marksLostSigns || how !== CastKind.Implicit || type.kind !== TypeKind.Integer) return converted;
    if (isSigned(type) || !isSigned(operand.type)) return converted;
    const mark = this.emitFrom(Opcode.Truncate, width(type), width(type), converted);
    mark.flags = Flag.LostSign;
    return mark;
  }

  private primary(expression: Expression): Value {
    const { procedure } = this;
    switch (expression.kind) {
      case ExpressionKind.Integer:
        return procedure.constant(expression.value);
      case ExpressionKind.Float:
        return this.float(expression.value, expression.type);
      case ExpressionKind.Composition: {
        const operands = expression.operands.map((operand) => this.expression(operand));
        const detail = { intrinsic: Intrinsic.Compose, types: expression.operands.map(({ type }) => type) };
        return this.opaque("compose", expression.type, width(expression.type), operands, detail);
      }
      case ExpressionKind.Address:
        return this.emit(Opcode.SymbolAddress, procedure.pointerBits, this.objectOf(expression.variable));
      case ExpressionKind.CompoundLiteral:
        initialise(this, expression.variable);
        return this.emit(Opcode.SymbolAddress, procedure.pointerBits, procedure.symbol(expression.variable));
      case ExpressionKind.MemberAddress: {
        const base = this.expression(expression.base);
        this.position = expression.base.position;
        const { offset } = expression;
        if (this.isWhole) {
          const member = this.emit(Opcode.Member, procedure.pointerBits, base);
          member.offset = offset;
          return member;
        }
        return offset === 0 ? base : this.emit(Opcode.Add, procedure.pointerBits, base, this.integer(offset, 64));
      }
      case ExpressionKind.LabelAddress:
        return this.labelAddress(expression);
      case ExpressionKind.Dereference:
        return expression.type.kind === TypeKind.Function
          ? this.expression(expression.address)
          : this.load(this.place(expression));
      case ExpressionKind.Slice: {
        const base = this.expression(expression.base);
        const slice = this.emitFrom(Opcode.Slice, width(expression.type), width(expression.base.type), base);
        slice.offset = expression.bitOffset;
        return slice;
      }
      case ExpressionKind.Unary:
        return this.unary(expression);
      case ExpressionKind.Increment:
        return lineariseIncrement(this, expression);
      case ExpressionKind.Logical:
        return this.shortCircuit(expression);
      case ExpressionKind.Conditional:
        return expression.eager ? this.select(expression) : this.conditional(expression);
      case ExpressionKind.Assignment:
        return lineariseAssignment(this, expression);
      case ExpressionKind.Call:
        return this.call(expression);
      case ExpressionKind.InlinedCall:
        return this.inlinedCall(expression);
      case ExpressionKind.Statements: {
        const value = this.statement(expression.body);
        return expression.type.kind === TypeKind.Void ? NONE : value;
      }
      default:
        procedure.isFaulty = true;
        return procedure.undefinedValue(width(expression.type));
    }
  }

  /** Splits an object's address into a base and a constant offset. */
  place(origin: Dereference): Place {
    const { type } = origin;
    let offset = 0;
    let base = origin.address;
    for (let step = constantStep(base); step !== undefined; step = constantStep(base)) {
      offset += step;
      base = innerAddress(base);
    }
    if (base.kind === ExpressionKind.CompoundLiteral) {
      initialise(this, base.variable);
    } else if (base.kind !== ExpressionKind.Address) {
      return { base: this.expression(base), offset, type, origin };
    }
    return { base: this.objectOf(base.variable), offset, type, origin };
  }

  private unary({ operator, operand, type }: Unary): Value {
    const value = this.expression(operand);
    if (isComposite(type)) return this.composite(operator, width(type), [value], [type]);
    return operator === Operator.LogicalNot
      ? this.compareWithZero(Operator.Equal, value, operand.type, width(type))
      : this.emit(opcodeOf(operator, type), width(type), value);
  }

  private call(call: Call): Value {
    const { callee, position } = call;
    const values = call.arguments.map((argument) => this.expression(argument));
    const direct = callee.kind === ExpressionKind.Address ? callee.variable : undefined;
    const builtin = direct === undefined ? undefined : this.builtin(direct.name, values, width(call.type));
    if (builtin !== undefined) {
      return builtin;
    }
    const target = direct === undefined ? this.expression(callee) : this.procedure.symbol(direct);
    const result = this.emitMany(Opcode.Call, width(call.type), target, values);
    const modifiers = calleeModifiers(call);
    result.position = position;
    result.origin = call;
    result.type = call.type;
    result.flags = direct !== undefined && modifiers & Modifier.Pure ? Flag.Pure : Flag.None;
    for (const { entry, exit } of call.contexts) {
      // A negative count on entry asks for a check; on exit it marks a lock that may not have been taken.
      const asserts = entry < 0 && exit >= 0;
      const change = Math.max(exit, 0) - Math.max(entry, 0);
      if (asserts || change !== 0) {
        const context = this.emit(Opcode.Context, 0);
        context.offset = change;
        context.flags = asserts ? Flag.Asserts : Flag.None;
      }
    }
    if (modifiers & Modifier.NoReturn) {
      this.terminate(Opcode.Unreachable, 0, NONE, []);
    }
    return result.bits === 0 ? NONE : result;
  }

  /** The builtins that are instructions rather than calls. */
  private builtin(name: string, values: readonly Value[], bits: number): Value | undefined {
    switch (name) {
      case "__builtin_unreachable":
        this.terminate(Opcode.Unreachable, 0, NONE, []);
        return NONE;
      case "__builtin_fma":
      case "__builtin_fmaf":
      case "__builtin_fmal":
        return values.length === 3
          ? this.emitThree(Opcode.FloatMultiplyAdd, bits, values[0], values[1], values[2])
          : undefined;
      case "__builtin_isdigit": {
        const digit = this.emit(Opcode.Add, 32, values[0], this.integer(-48, 32));
        return this.emitFrom(Opcode.BelowEqual, bits, 32, digit, this.integer(9, 32));
      }
      default:
        return undefined;
    }
  }

  /** An integer that is zero exactly when the value is. */
  private testable(value: Value, type: Type): Value {
    return type.kind === TypeKind.Float || type.kind === TypeKind.Complex ? this.truth(value, type) : value;
  }

  private select({ condition, whenTrue, whenFalse, type, isOrdered }: Conditional): Value {
    const early = isOrdered ? this.expression(condition) : undefined;
    const trueValue = whenTrue === undefined ? undefined : this.speculate(whenTrue);
    const falseValue = this.speculate(whenFalse);
    const tested = early ?? this.expression(condition);
    if (width(type) === 0) {
      return NONE;
    }
    return this.emitThree(
      Opcode.Select,
      width(type),
      this.testable(tested, condition.type),
      trueValue ?? tested,
      falseValue,
    );
  }

  private conditional(outermost: Conditional): Value {
    const { procedure } = this;
    const joins: { block: Block; phi: Value }[] = [];
    let rest: Expression = outermost;
    while (rest.kind === ExpressionKind.Conditional && !rest.eager) {
      const { condition, whenTrue, position, type }: Conditional = rest;
      const trueBlock = whenTrue === undefined ? undefined : procedure.newBlock(position);
      const falseBlock = procedure.newBlock(position);
      const join = { block: procedure.newBlock(position), phi: procedure.newPhi(width(type), type, position) };
      if (whenTrue === undefined || trueBlock === undefined) {
        const value = this.expression(condition);
        const tested = this.testable(value, condition.type);
        this.feed(join.phi, value);
        this.terminate(Opcode.Branch, 0, tested, [join.block, falseBlock]);
      } else {
        this.branch(condition, trueBlock, falseBlock);
        this.enter(trueBlock);
        const { scope } = this;
        if (this.isWhole) this.open({ kind: ScopeKind.Chosen, conditional: rest });
        this.feed(join.phi, this.expression(whenTrue));
        this.scope = scope;
        this.jump(join.block);
      }
      this.enter(falseBlock);
      joins.push(join);
      rest = rest.whenFalse;
    }
    let value = this.expression(rest);
    for (const { block, phi } of joins.reverse()) {
      this.feed(phi, value);
      value = this.enterJoin(block, phi);
    }
    return value;
  }

  private shortCircuit({ operator, left, right, type, position }: Logical): Value {
    const { procedure } = this;
    const isOr = operator === Operator.LogicalOr;
    const rightBlock = procedure.newBlock(position);
    const join = procedure.newBlock(position);
    const phi = procedure.newPhi(width(type), type, position);
    this.branch(left, isOr ? join : rightBlock, isOr ? rightBlock : join);
    for (const decided of join.predecessors) {
      procedure.addPhiSource(phi, decided, procedure.constant(isOr ? 1n : 0n), decided.last);
    }
    this.enter(rightBlock);
    this.feed(phi, this.resize(this.truth(this.expression(right), right.type), 1, phi.bits, false));
    return this.enterJoin(join, phi);
  }

  /** Ends the current block by going to one of two blocks, as `condition` says. */
  protected branch(condition: Expression, whenTrue: Block, whenFalse: Block): void {
    const pending: { block: Block; test: Expression; yes: Block; no: Block }[] = [];
    let test = condition;
    let yes = whenTrue;
    let no = whenFalse;
    for (;;) {
      if (test.kind === ExpressionKind.Unary && test.operator === Operator.LogicalNot) {
        [yes, no] = [no, yes];
        test = test.operand;
      } else if (test.kind === ExpressionKind.Logical && !test.eager) {
        const block = this.procedure.newBlock(test.position);
        pending.push({ block, test: test.right, yes, no });
        if (test.operator === Operator.LogicalOr) {
          no = block;
        } else {
          yes = block;
        }
        test = test.left;
      } else {
        this.branchOnValue(test, yes, no);
        const next = pending.pop();
        if (next === undefined) {
          return;
        }
        this.enter(next.block);
        ({ test, yes, no } = next);
      }
    }
  }

  private branchOnValue(test: Expression, whenTrue: Block, whenFalse: Block): void {
    if (test.kind === ExpressionKind.Integer || test.kind === ExpressionKind.Float) {
      this.jump(truthOf(test) ? whenTrue : whenFalse);
      return;
    }
    const value = this.expression(test);
    const tested = test.kind === ExpressionKind.Compare ? value : this.truth(value, test.type);
    this.terminate(Opcode.Branch, 0, tested, [whenTrue, whenFalse]);
  }
}
