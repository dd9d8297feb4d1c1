/** Turns a function's statements into blocks of instructions, with every variable still in memory. */
import type { DiagnosticList } from "../diagnostics/diagnostic.ts";
import type { Position } from "../lex/position.ts";
import {
  type Aggregate,
  type Asm,
  type Case,
  ExpressionKind,
  type FunctionBody,
  type If,
  type InlinedCall,
  type Label,
  type LabelAddress,
  type Loop,
  type Statement,
  StatementKind,
  type StringLiteral,
  type Switch,
  type Variable,
} from "../types/tree.ts";
import { Modifier, type Type, TypeKind } from "../types/type.ts";
import type { Place } from "./builder.ts";
import { ExpressionLineariser } from "./linearise-expression.ts";
import { Opcode } from "./opcode.ts";
import { isScalar, numberOf, width } from "./operations.ts";
import { Procedure } from "./procedure.ts";
import { type Block, type CaseRange, Flag, NONE, type Value } from "./value.ts";

/** A longer `[first ... last] =` becomes one store over the whole range. */
const LONGEST_UNROLLED_RANGE = 64;

/** Where a `return` goes. The block is made when first needed. */
interface Exit {
  block: Block | undefined;
  readonly phi: Value;
}

export function isAutomatic(variable: Variable): boolean {
  return (
    (variable.modifiers & (Modifier.Static | Modifier.Extern | Modifier.TopLevel)) === 0 &&
    variable.type.kind !== TypeKind.Function
  );
}

/** Whether the entries, in order, leave no bit of the object to be cleared. */
function coversAll({ entries }: Aggregate, bits: number): boolean {
  let covered = 0;
  for (const { offset, type, count, value } of entries) {
    if (offset * 8 !== covered || type.kind === TypeKind.Bitfield || value.kind === ExpressionKind.String) {
      return false;
    }
    covered += width(type) * count;
  }
  return covered === bits;
}

class Lineariser extends ExpressionLineariser {
  private readonly labels = new Map<Label | Case, Block>();
  private readonly entered = new Set<Block>();
  private breakTarget: Block | undefined = undefined;
  private continueTarget: Block | undefined = undefined;
  private exit: Exit = { block: undefined, phi: NONE };

  function({ variable, parameters, body, returnType }: FunctionBody): void {
    const { procedure } = this;
    this.position = variable.position;
    this.enter(procedure.newBlock(variable.position));
    this.emit(Opcode.Entry, 0);
    parameters.forEach((parameter, index) => {
      const argument = procedure.newValue(Opcode.Argument, width(parameter.type));
      argument.offset = index + 1;
      argument.flags = parameter.type.modifiers & Modifier.Restrict ? Flag.Restrict : Flag.None;
      this.store({ base: procedure.symbol(parameter), offset: 0, type: parameter.type }, argument);
    });
    const result = this.functionBody(body.statements, returnType, variable.position);
    this.terminate(Opcode.Return, result === NONE ? 0 : width(returnType), result, []);
    // A label that is never defined has been reported; a jump to it leads nowhere.
    for (const block of this.labels.values()) {
      if (!this.entered.has(block)) {
        this.enter(block);
        this.terminate(Opcode.Unreachable, 0, NONE, []);
      }
    }
  }

  private functionBody(statements: readonly Statement[], returnType: Type, position: Position): Value {
    const outer = this.exit;
    const exit: Exit = { block: undefined, phi: this.procedure.newPhi(width(returnType), position) };
    this.exit = exit;
    for (const statement of statements) {
      this.statement(statement);
    }
    this.exit = outer;
    if (exit.block === undefined && exit.phi.bits === 0 && this.block !== undefined && this.block.first === undefined) {
      return NONE;
    }
    return this.enterJoin(this.leave(exit, NONE), exit.phi);
  }

  private leave(exit: Exit, value: Value): Block {
    const source = this.feed(exit.phi, value);
    if (source !== NONE) {
      source.name = "return";
    }
    exit.block ??= this.procedure.newBlock(exit.phi.position);
    this.jump(exit.block);
    return exit.block;
  }

  protected override inlinedCall({ callee, parameters, body, type, position }: InlinedCall): Value {
    this.beginAt(position);
    const values = parameters.map((parameter) => this.initialise(parameter));
    const result = this.functionBody(body.statements, type, callee.position);
    if (this.block !== undefined && this.block.first === undefined) {
      this.block.position = position;
    }
    const marker = this.emit(Opcode.InlinedCall, 0);
    marker.variable = callee;
    marker.detail = { shown: [result, ...values] };
    return result;
  }

  protected override statement(outermost: Statement): Value {
    let statement = outermost;
    this.beginAt(statement.position);
    while (statement.kind === StatementKind.Case || statement.kind === StatementKind.Labelled) {
      const block = this.labelBlock(statement.kind === StatementKind.Case ? statement : statement.label);
      if (!this.entered.has(block)) {
        this.entered.add(block);
        this.enter(block);
      }
      statement = statement.body;
      this.beginAt(statement.position);
    }
    if (statement.kind === StatementKind.Expression) {
      return this.expression(statement.expression);
    }
    if (statement.kind !== StatementKind.Block) {
      this.valuelessStatement(statement);
      return NONE;
    }
    let value = NONE;
    for (const inner of statement.statements) {
      value = this.statement(inner);
    }
    return value;
  }

  private valuelessStatement(statement: Statement): void {
    switch (statement.kind) {
      case StatementKind.Declaration:
        for (const variable of statement.variables) {
          this.initialise(variable);
        }
        break;
      case StatementKind.If:
        this.ifChain(statement);
        break;
      case StatementKind.Loop:
        this.loop(statement);
        break;
      case StatementKind.Switch:
        this.switch(statement);
        break;
      case StatementKind.Goto:
        this.jump(this.labelBlock(statement.label));
        break;
      case StatementKind.ComputedGoto: {
        const targets = statement.targets.map((label) => this.labelBlock(label));
        this.terminate(Opcode.ComputedJump, 0, this.expression(statement.address), targets);
        break;
      }
      case StatementKind.Break:
      case StatementKind.Continue: {
        const target = statement.kind === StatementKind.Break ? this.breakTarget : this.continueTarget;
        if (target !== undefined) {
          this.jump(target);
        }
        break;
      }
      case StatementKind.Return:
        this.leave(this.exit, statement.value === undefined ? NONE : this.expression(statement.value));
        break;
      case StatementKind.Asm:
        this.asm(statement);
        break;
      case StatementKind.Context: {
        const { change, words } = statement;
        if (words.length > 0) break;
        const context = this.emit(Opcode.Context, 0);
        context.offset =
          change.kind === ExpressionKind.Integer ? Number(BigInt.asIntN(32, numberOf(change.value, change.type))) : 0;
        break;
      }
      case StatementKind.Range: {
        const [value, low, high] = [statement.value, statement.low, statement.high].map((part) =>
          this.expression(part),
        );
        const range = this.emitThree(Opcode.Range, 0, value, low, high);
        range.position = statement.position;
        range.detail = { range: statement };
        break;
      }
    }
  }

  private labelBlock(label: Label | Case): Block {
    let block = this.labels.get(label);
    if (block === undefined) {
      block = this.procedure.newBlock(label.position);
      this.labels.set(label, block);
    }
    return block;
  }

  protected override labelAddress({ label }: LabelAddress): Value {
    const address = this.emit(Opcode.LabelAddress, this.procedure.pointerBits);
    address.detail = { label: this.labelBlock(label) };
    return address;
  }

  /** Loops over `else if`, whose chains may be thousands long. */
  private ifChain(first: If): void {
    const ends: Block[] = [];
    let rest: Statement | undefined = first;
    while (rest?.kind === StatementKind.If) {
      const { condition, whenTrue, whenFalse, position }: If = rest;
      this.beginAt(position);
      const trueBlock = this.procedure.newBlock(position);
      const falseBlock = this.procedure.newBlock(position);
      this.branch(condition, trueBlock, falseBlock);
      this.enter(trueBlock);
      this.statement(whenTrue);
      if (whenFalse !== undefined) {
        const end = this.procedure.newBlock(position);
        this.jump(end);
        ends.push(end);
      }
      this.enter(falseBlock);
      rest = whenFalse;
    }
    if (rest !== undefined) {
      this.statement(rest);
    }
    for (const end of ends.reverse()) {
      this.enter(end);
    }
  }

  private loop({ setup, condition, testsFirst, step, body, position }: Loop): void {
    const { procedure, breakTarget, continueTarget } = this;
    if (setup !== undefined) {
      this.statement(setup);
    }
    const bodyBlock = procedure.newBlock(position);
    const next = procedure.newBlock(position);
    const end = procedure.newBlock(position);
    let top = bodyBlock;
    if (testsFirst && condition !== undefined) {
      top = procedure.newBlock(position);
      this.enter(top);
      this.branch(condition, bodyBlock, end);
    }
    this.enter(bodyBlock);
    this.breakTarget = end;
    this.continueTarget = next;
    this.statement(body);
    this.breakTarget = breakTarget;
    this.continueTarget = continueTarget;
    this.enter(next);
    if (step !== undefined) {
      this.statement(step);
    }
    if (testsFirst || condition === undefined) {
      this.jump(top);
    } else {
      this.branch(condition, top, end);
    }
    this.enter(end);
  }

  private switch({ value, body, cases, position }: Switch): void {
    const bits = width(value.type);
    const tested = this.expression(value);
    const end = this.procedure.newBlock(position);
    const ranges: CaseRange[] = [];
    let fallback = end;
    const targets: Block[] = [];
    for (const label of cases) {
      const { low, high } = label;
      if (low === undefined) {
        fallback = this.labelBlock(label);
      } else if (low.kind === ExpressionKind.Integer && high?.kind === ExpressionKind.Integer) {
        const range = {
          low: BigInt.asUintN(bits, numberOf(low.value, low.type)),
          high: BigInt.asUintN(bits, numberOf(high.value, high.type)),
        };
        if (numberOf(range.low, value.type) <= numberOf(range.high, value.type)) {
          ranges.push(range);
          targets.push(this.labelBlock(label));
        }
      }
    }
    targets.push(fallback);
    this.terminate(Opcode.Switch, bits, tested, targets).detail = { cases: ranges };
    const { breakTarget } = this;
    this.breakTarget = end;
    this.statement(body);
    this.breakTarget = breakTarget;
    this.enter(end);
  }

  /** As in sparse, the labels of `asm goto` get no edges; the context check would otherwise differ from its. */
  private asm(statement: Asm): void {
    const inputs = statement.inputs.map(({ value }) => this.expression(value));
    const inMemory = statement.outputs.filter((output) => output.inMemory);
    const addresses = inMemory.map(({ value }) => this.expression(value));
    const instruction = this.emitMany(Opcode.Asm, 0, NONE, [...inputs, ...addresses]);
    const results: Value[] = [];
    instruction.detail = { asm: statement, shown: results };
    instruction.flags = inMemory.length > 0 || statement.clobbers.includes("memory") ? Flag.Clobbers : Flag.None;
    for (const { value } of statement.outputs.filter((output) => !output.inMemory)) {
      const result = this.procedure.newValue(Opcode.AsmOutput, width(value.type));
      results.push(result);
      if (value.kind === ExpressionKind.Dereference) {
        this.store(this.place(value), result);
      }
    }
  }

  /** Runs the initializer of an automatic variable, and gives the value of a simple one. */
  protected override initialise(variable: Variable): Value {
    const { initializer, type } = variable;
    if (initializer === undefined || !isAutomatic(variable)) {
      return NONE;
    }
    const base = this.procedure.symbol(variable);
    const whole = { base, offset: 0, type };
    if (initializer.kind === ExpressionKind.String) {
      this.store(whole, this.procedure.constant(0n));
      this.storeString(whole, initializer);
      return NONE;
    }
    if (initializer.kind !== ExpressionKind.Aggregate) {
      const value = this.expression(initializer);
      this.store(whole, value);
      return value;
    }
    if (!coversAll(initializer, width(type)) && (!isScalar(type) || initializer.entries.length === 0)) {
      this.store(whole, type.kind === TypeKind.Float ? this.float(0, width(type)) : this.procedure.constant(0n));
    }
    for (const entry of initializer.entries) {
      const place = { base, offset: entry.offset, type: entry.type };
      if (entry.value.kind === ExpressionKind.String) {
        this.storeString(place, entry.value);
      } else {
        this.storeRepeated(place, this.expression(entry.value), entry.count);
      }
    }
    return NONE;
  }

  private storeRepeated({ base, offset, type }: Place, value: Value, count: number): void {
    if (count > LONGEST_UNROLLED_RANGE) {
      const bits = width(type) * count;
      this.emit(Opcode.Store, bits, base, this.emitFrom(Opcode.Repeat, bits, width(type), value)).offset = offset;
      return;
    }
    for (let index = 0; index < count; index++) {
      this.store({ base, offset: offset + (index * width(type)) / 8, type }, value);
    }
  }

  private storeString({ base, offset, type }: Place, literal: StringLiteral): void {
    const source = this.procedure.symbol({
      name: "",
      position: literal.position,
      type: literal.type,
      modifiers: Modifier.Static,
      initializer: literal,
      contexts: [],
      annotatedTypes: undefined,
      cleanup: undefined,
    });
    const bits = Math.min(width(type), width(literal.type));
    this.emit(Opcode.Store, bits, base, this.emit(Opcode.Load, bits, source)).offset = offset;
  }
}

export function linearise(
  body: FunctionBody,
  pointerBits: number,
  diagnostics: DiagnosticList,
  marksLostSigns = false,
): Procedure {
  const procedure = new Procedure(body.variable, pointerBits);
  const lineariser = new Lineariser(procedure, diagnostics);
  lineariser.marksLostSigns = marksLostSigns;
  lineariser.function(body);
  return procedure;
}
