/** Turns a function's statements into blocks of instructions, with every variable still in memory. */
import type { Position } from "../lex/position.ts";
import {
  type Case,
  type ContextChange,
  type Expression,
  ExpressionKind,
  type FunctionBody,
  type If,
  type InlinedCall,
  type Label,
  type LabelAddress,
  type Loop,
  type Return,
  type Statement,
  StatementKind,
  type Switch,
} from "../types/tree.ts";
import { Modifier, type Type, TypeKind } from "../types/type.ts";
import type { LoweringSettings } from "./builder.ts";
import { removeUnreachableBlocks, sortInReversePostorder } from "./flow-graph.ts";
import { lineariseAsm } from "./linearise-asm.ts";
import { initialise, placeAt } from "./linearise-initializer.ts";
import { type JumpTarget, ScopeLineariser } from "./linearise-scopes.ts";
import { Opcode } from "./opcode.ts";
import { numberOf, width } from "./operations.ts";
import { Procedure } from "./procedure.ts";
import { commonScope, type Scope, ScopeKind } from "./scope.ts";
import { type Block, type CaseRange, Flag, NONE, type Value } from "./value.ts";

/** The function itself, or one inlined call in it. */
class Frame {
  /** Where a `return` goes. It is made when first needed. */
  exit: Block | undefined = undefined;
  /** The `goto`s that may leave a scope. Each has jumped to a block that is filled once all labels are known. */
  gotos: { readonly from: JumpTarget; readonly label: Label; readonly position: Position }[] | undefined = undefined;

  constructor(
    readonly result: Value,
    readonly scope: Scope | undefined,
    public labels?: Map<Label | Case, Block>,
  ) {}
}

export interface FunctionSettings extends LoweringSettings {
  /** An inlined call that this rejects becomes a `call` like any other, with the `InlinedCall` as its origin. */
  readonly expands?: (call: InlinedCall) => boolean;
}

class Lineariser extends ScopeLineariser {
  /** The blocks of the labels that have been passed. */
  private readonly labelScopes = new Map<Block, Scope | undefined>();
  private breakTarget: JumpTarget | undefined = undefined;
  private continueTarget: JumpTarget | undefined = undefined;
  private frame = new Frame(NONE, undefined);

  constructor(
    procedure: Procedure,
    private readonly settings: FunctionSettings,
  ) {
    super(procedure, settings);
  }

  function({ variable, parameters, body, returnType }: FunctionBody): void {
    const { procedure } = this;
    this.position = variable.position;
    this.enter(procedure.newBlock(variable.position));
    this.emit(Opcode.Entry, 0);
    parameters.forEach((parameter, index) => {
      const argument = procedure.newValue(Opcode.Argument, width(parameter.type));
      argument.offset = index + 1;
      argument.type = parameter.type;
      argument.flags = parameter.type.modifiers & Modifier.Restrict ? Flag.Restrict : Flag.None;
      procedure.parameters.push(argument);
      this.store(placeAt(procedure.symbol(parameter), 0, parameter.type), argument);
    });
    const result = this.functionBody(body.statements, returnType, variable.position, procedure.labels);
    this.terminate(Opcode.Return, result === NONE ? 0 : width(returnType), result, []);
  }

  private functionBody(
    statements: readonly Statement[],
    type: Type,
    position: Position,
    labels?: Frame["labels"],
  ): Value {
    const outer = this.frame;
    const frame = new Frame(this.procedure.newPhi(width(type), type, position), this.scope, labels);
    this.frame = frame;
    for (const statement of statements) {
      this.statement(statement);
    }
    this.close(frame.scope);
    if (frame.labels !== undefined) this.finishGotos(frame.labels);
    const isSimple = frame.exit === undefined && frame.result.bits === 0 && this.isAtBlockStart();
    const result = isSimple ? NONE : this.enterJoin(this.leave(NONE, undefined), frame.result);
    this.frame = outer;
    return result;
  }

  private finishGotos(labels: ReadonlyMap<Label | Case, Block>): void {
    const { block, scope, position } = this;
    this.block = undefined;
    for (const { from, label, position } of this.frame.gotos ?? []) {
      const target = this.labelBlock(label);
      this.scope = from.scope;
      this.position = position;
      this.enter(from.block);
      this.jumpOut({ block: target, scope: commonScope(from.scope, this.labelScopes.get(target) ?? scope) });
    }
    // A label that is never defined has been reported; a jump to it leads nowhere.
    for (const target of labels.values()) {
      if (!this.labelScopes.has(target)) {
        this.enter(target);
        this.terminate(Opcode.Unreachable, 0, NONE, []);
      }
    }
    this.block = block;
    this.scope = scope;
    this.position = position;
  }

  private leave(value: Value, statement: Return | undefined): Block {
    const { frame } = this;
    this.unwind(frame.scope);
    const source = this.feed(frame.result, value);
    if (source !== NONE) {
      source.name = "return";
    }
    frame.exit ??= this.procedure.newBlock(frame.result.position);
    if (this.block !== undefined) {
      const jump = this.terminate(Opcode.Jump, 0, NONE, [frame.exit]);
      if (this.isWhole && statement !== undefined) jump.detail = { return: statement };
    }
    return frame.exit;
  }

  private unexpandedCall(call: InlinedCall): Value {
    const values = call.parameters.map(({ initializer }) => this.expression(initializer as Expression));
    const result = this.describe(
      this.emitMany(Opcode.Call, width(call.type), this.objectOf(call.callee), values),
      call,
    );
    return result.bits === 0 ? NONE : result;
  }

  protected override inlinedCall(call: InlinedCall): Value {
    if (this.settings.expands?.(call) === false) return this.unexpandedCall(call);
    const { callee, parameters, body, type, position } = call;
    const { scope } = this;
    this.beginAt(position);
    const values = parameters.map((parameter) => initialise(this, parameter));
    const entry = this.isWhole ? this.mark(Opcode.InlineEntry, {}, call) : undefined;
    if (entry !== undefined) this.open({ kind: ScopeKind.Inlined, call });
    const result = this.functionBody(body.statements, type, callee.position);
    this.scope = scope;
    this.placeBlockAt(position);
    const end = this.emit(Opcode.InlinedCall, 0);
    end.variable = callee;
    end.origin = call;
    end.detail = { shown: [result, ...values] };
    if (entry !== undefined) {
      entry.variable = callee;
      entry.detail = { shown: values, end };
    }
    return result;
  }

  protected override statement(outermost: Statement): Value {
    let statement = outermost;
    this.beginAt(statement.position);
    while (statement.kind === StatementKind.Case || statement.kind === StatementKind.Labelled) {
      const block = this.labelBlock(statement.kind === StatementKind.Case ? statement : statement.label);
      if (!this.labelScopes.has(block)) {
        this.labelScopes.set(block, this.scope);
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
    const { scope } = this;
    let value = NONE;
    for (const inner of statement.statements) {
      value = this.statement(inner);
    }
    this.close(scope);
    return value;
  }

  private valuelessStatement(statement: Statement): void {
    switch (statement.kind) {
      case StatementKind.Declaration:
        for (const variable of statement.variables) {
          this.declare(variable);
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
        this.goto(statement.label);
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
          this.jumpOut(target);
        }
        break;
      }
      case StatementKind.Return:
        this.leave(statement.value === undefined ? NONE : this.expression(statement.value), statement);
        break;
      case StatementKind.Asm:
        lineariseAsm(this, statement, (label) => this.labelBlock(label));
        break;
      case StatementKind.Context:
        this.context(statement);
        break;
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

  private context(statement: ContextChange): void {
    const { change, words } = statement;
    const detail = this.isWhole ? { context: statement, shown: this.lockOf(statement) } : undefined;
    if (words.length === 0) {
      const context = this.emit(Opcode.Context, 0);
      context.offset =
        change.kind === ExpressionKind.Integer ? Number(BigInt.asIntN(32, numberOf(change.value, change.type))) : 0;
      context.detail = detail ?? context.detail;
    } else if (detail !== undefined) {
      this.mark(Opcode.Annotation, detail);
      this.open({ kind: ScopeKind.Annotated, statement });
    }
  }

  /** The lock's address, if it has one. The operand of `__context__` may be the lock or a pointer to it. */
  private lockOf(statement: ContextChange): Value[] {
    const { lock } = statement;
    const isObject = lock?.kind === ExpressionKind.Dereference && lock.type.kind !== TypeKind.Pointer;
    const pointer = isObject ? lock.address : lock;
    if (pointer?.type.kind !== TypeKind.Pointer) return [];
    return [this.aside({ kind: ScopeKind.Uncomputed, statement }, pointer)];
  }

  private goto(label: Label): void {
    const { frame, scope, position } = this;
    const target = this.labelBlock(label);
    if (scope === frame.scope || this.block === undefined) {
      this.jump(target);
      return;
    }
    const block = this.procedure.newBlock(position);
    frame.gotos ??= [];
    frame.gotos.push({ from: { block, scope }, label, position });
    this.jump(block);
  }

  /** A cleanup call is turned into instructions once for each way out, so its labels belong to its frame. */
  private labelBlock(label: Label | Case): Block {
    this.frame.labels ??= new Map();
    let block = this.frame.labels.get(label);
    if (block === undefined) {
      block = this.procedure.newBlock(label.position);
      this.frame.labels.set(label, block);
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
    const { procedure, breakTarget, continueTarget, scope } = this;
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
    this.breakTarget = { block: end, scope: this.scope };
    this.continueTarget = { block: next, scope: this.scope };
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
    this.close(scope);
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
    this.breakTarget = { block: end, scope: this.scope };
    this.statement(body);
    this.breakTarget = breakTarget;
    this.enter(end);
  }
}

/** A whole graph has only reachable blocks, each after its predecessors but for loops, with its place as `index`. */
export function linearise(body: FunctionBody, settings: FunctionSettings): Procedure {
  const procedure = new Procedure(body, settings.pointerBits);
  new Lineariser(procedure, settings).function(body);
  if (settings.isWhole) {
    removeUnreachableBlocks(procedure);
    sortInReversePostorder(procedure);
    procedure.blocks.forEach((block, index) => {
      block.index = index;
    });
  }
  return procedure;
}
