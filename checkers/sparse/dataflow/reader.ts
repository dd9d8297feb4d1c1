/** Reads a function's typed graph as a flow graph, into which an analysis puts its own steps as it is shown the code. */
import { linearise } from "../ir/linearise.ts";
import { isPure, Opcode } from "../ir/opcode.ts";
import { width } from "../ir/operations.ts";
import { pathOf } from "../ir/paths.ts";
import type { Procedure } from "../ir/procedure.ts";
import { type Scope, ScopeKind } from "../ir/scope.ts";
import { Intrinsic, type Block as SourceBlock, type Value } from "../ir/value.ts";
import type { Position } from "../lex/position.ts";
import {
  type Call,
  type Expression,
  ExpressionKind,
  type FunctionBody,
  type InlinedCall,
  Operator,
  type Variable,
} from "../types/tree.ts";
import { isRecord, Modifier, type Type, TypeKind } from "../types/type.ts";
import { loopsFirst } from "./block-order.ts";
import { Builder } from "./builder.ts";
import { Block, type Event, type FlowGraph, type StepLocation } from "./graph.ts";
import { constantTerm, operationTerm } from "./operations.ts";
import type { Range } from "./ranges.ts";
import { Registers } from "./registers.ts";
import { slice } from "./slice.ts";
import { baseOf, type Term, TermKind, type Terms, widthOf } from "./terms.ts";
import type { UnitCode } from "./unit-code.ts";
import { directCallee } from "./walker.ts";

/** A call, whether its body was inlined or not. */
export interface CallSite {
  readonly node: Call | InlinedCall;
  /** Absent for a call through a pointer. */
  readonly callee: Variable | undefined;
  readonly values: readonly Term[];
  readonly type: Type;
  readonly scope: Scope | undefined;
  readonly place: StepLocation;
}

/** An analysis, as the reader sees it. It is shown nothing of what the program only names. */
export interface Client {
  /** Whether an inline function's body is followed. If not, the call is like any other, and costs far less. */
  expands(call: InlinedCall): boolean;
  /** Gives the result; see `Reader.opaqueCall`. */
  call(site: CallSite): Term;
  /** Before and after a body that is followed. */
  enter?(site: CallSite): void;
  leave?(site: CallSite, result: Term): void;
  /** Before each load, store, `__context__`, declaration and cast to void. */
  instruction?(instruction: Value): void;
  /** On the way past all cases of a `switch` that has no code for other values. */
  noCase?(value: Term, position: Position): void;
}

function encloses(scope: Scope | undefined, kind: ScopeKind): boolean {
  for (let each = scope; each !== undefined; each = each.outer) if (each.opening.kind === kind) return true;
  return false;
}

export function argumentsOf(node: Call | InlinedCall): readonly Expression[] {
  return node.kind === ExpressionKind.Call
    ? node.arguments
    : node.parameters.map((each) => each.initializer as Expression);
}

export class Reader<Own extends Event> {
  readonly builder: Builder<Own>;
  private readonly procedure: Procedure;
  private readonly registers: Registers;
  private readonly blocks: (Block<Own> | undefined)[] = [];
  /** The function's result, if it has one. */
  private readonly returned: Value | undefined;
  /** All variables but parameters. */
  private readonly declared = new Set<Variable | undefined>();

  /** Throws `TooIntricate`, as `read` does. */
  constructor(
    private readonly unit: UnitCode,
    readonly terms: Terms,
    body: FunctionBody,
    parameters: readonly Term[],
    private readonly client: Client,
  ) {
    const expands = (call: InlinedCall): boolean => client.expands(call);
    this.procedure = linearise(body, { pointerBits: unit.facts.options.target.pointer.bits, isWhole: true, expands });
    this.builder = new Builder(terms);
    this.registers = new Registers(this.builder, parameters, this.procedure.registerCount);
    this.returned = this.procedure.blocks.find(
      ({ terminator }) => terminator.opcode === Opcode.Return,
    )?.terminator.left;
  }

  read(): FlowGraph<Own> {
    return slice(this.readWhole(), this.terms);
  }

  /** For a client that slices copies of the blocks in several ways. */
  readWhole(): Block<Own>[] {
    const order = loopsFirst(this.procedure.blocks);
    let continues = true;
    for (const [index, source] of order.entries()) {
      if (!continues) this.builder.start(this.blockOf(source));
      const { terminator, successors } = source;
      for (let each = source.first; each !== undefined && each !== terminator; each = each.next) this.instruction(each);
      const [next] = successors;
      continues = successors.length === 1 && next === order[index + 1] && next.predecessors.length === 1;
      continues &&= !this.returns(source);
      this.registers.countUses(terminator);
      if (!continues) this.terminate(source);
    }
    return this.builder.blocks;
  }

  termOf(value: Value, bits?: number): Term {
    return this.registers.termOf(value, bits);
  }

  /** What a load, a store or a `Member` reaches. */
  addressOf(access: Value): Term {
    const { terms } = this;
    let address = this.termOf(access.left, this.procedure.pointerBits);
    for (const { member, offset, record } of pathOf(access)) {
      if (member !== undefined) address = terms.member(address, member, offset, record);
      else address = terms.operation(Operator.Add, address, terms.constant(offset));
    }
    return address;
  }

  placeOf(position: Position, scope: Scope | undefined): StepLocation {
    let frame = scope;
    while (frame !== undefined && frame.opening.kind !== ScopeKind.Inlined) frame = frame.outer;
    if (frame?.opening.kind !== ScopeKind.Inlined) return { position, inlined: undefined, isWrapped: false };
    const { call } = frame.opening;
    const outer = this.placeOf(call.position, frame.outer);
    if (!this.unit.facts.inMainFile(position)) return { ...outer, isWrapped: true };
    const inlined = { name: outer.inlined?.name ?? call.callee.name, position };
    return { position: outer.position, inlined, isWrapped: false };
  }

  /** The result of a call that is not followed, which may write to the variables that it is given. */
  opaqueCall({ node, callee, values, type }: CallSite): Term {
    const { builder, terms } = this;
    if (callee !== undefined && callee.modifiers & Modifier.NoReturn) builder.stop();
    const written = values.filter((value) => baseOf(value).kind === TermKind.Local);
    for (const address of written) builder.clobber(address);
    if (type.kind === TypeKind.Void) return terms.zero;
    let result: Term;
    if (callee !== undefined && written.length === 0 && this.unit.repeats(node)) {
      const operands = values.length === 0 ? [terms.zero] : values;
      result = operands.reduce((applied, value) => terms.application(applied, value), terms.addressOf(callee));
    } else {
      result = terms.unknown(callee ? `${callee.name}()` : "");
    }
    return result.limitTo(widthOf(type));
  }

  private blockOf({ index, position }: SourceBlock): Block<Own> {
    this.blocks[index] ??= new Block(position);
    return this.blocks[index];
  }

  private instruction(instruction: Value): void {
    const { builder, registers, terms } = this;
    const { opcode, left, right, third, bits, type } = instruction;
    registers.countUses(instruction);
    switch (opcode) {
      case Opcode.Load:
        this.show(instruction);
        registers.define(instruction, registers.load(this.addressOf(instruction)));
        break;
      case Opcode.Store:
        this.show(instruction);
        this.store(instruction);
        break;
      case Opcode.Member:
        registers.define(instruction, this.addressOf(instruction));
        break;
      case Opcode.Select:
        registers.define(
          instruction,
          builder.select(this.termOf(left), this.termOf(right, bits), this.termOf(third, bits), type),
        );
        break;
      case Opcode.PhiSource:
        this.feed(instruction.phi as Value, this.termOf(left, bits));
        break;
      case Opcode.Call:
        registers.define(instruction, this.call(instruction));
        break;
      case Opcode.InlineEntry:
      case Opcode.InlinedCall:
        this.passInlineBorder(instruction);
        break;
      case Opcode.Asm:
        this.asm(instruction);
        break;
      case Opcode.Declare: {
        const variable = instruction.variable as Variable;
        this.declared.add(variable);
        if (variable.initializer === undefined)
          builder.assign(terms.addressOf(variable), terms.unknown(variable.name), variable.type);
        this.show(instruction);
        break;
      }
      case Opcode.Context:
      case Opcode.Annotation:
      case Opcode.Discard:
        this.show(instruction);
        break;
      default:
        if (isPure(opcode))
          registers.define(instruction, operationTerm(terms, instruction, registers.termOf.bind(registers)));
    }
  }

  private show(instruction: Value): void {
    if (!encloses(instruction.scope, ScopeKind.Uncomputed)) this.client.instruction?.(instruction);
  }

  private store(store: Value): void {
    const { left, right, bits, type, origin, detail } = store;
    const address = this.addressOf(store);
    const value = detail.shown ? this.termOf(detail.shown[0], type?.plain.bits) : this.termOf(right, bits);
    const { variable } = left;
    const isParameter = origin === undefined && variable?.name && !this.declared.has(variable);
    if (isParameter && !(variable.modifiers & (Modifier.Assigned | Modifier.Addressable)) && !isRecord(variable.type)) {
      this.registers.bind(variable, value);
    } else if (
      origin === undefined ||
      address.kind === TermKind.Local ||
      !encloses(store.scope, ScopeKind.Uncomputed)
    ) {
      this.registers.save();
      this.builder.assign(address, value, type);
    }
  }

  private feed(phi: Value, value: Term): void {
    const { builder, registers } = this;
    if (phi === this.returned) builder.assign(this.terms.result, value, phi.type);
    else if (phi.operands.length === 1) registers.define(phi, value);
    else builder.assign(registers.temporaryOf(phi), value, phi.type);
  }

  private siteOf({ origin, scope }: Value, values: readonly Term[]): CallSite {
    const node = origin as Call | InlinedCall;
    const isPlain = node.kind === ExpressionKind.Call;
    const place = this.placeOf(isPlain ? node.callee.position : node.position, scope);
    return { node, callee: isPlain ? directCallee(node) : node.callee, values, type: node.type, scope, place };
  }

  private call(call: Value): Term {
    const { terms, registers } = this;
    const { operands, detail, origin, scope } = call;
    if (detail.intrinsic === Intrinsic.CompareExchange) {
      const [address, , value] = operands.map((operand) => this.termOf(operand));
      registers.save();
      this.builder.store(address, value);
      return terms.one;
    }
    if (detail.intrinsic !== undefined) return terms.unknown();
    const values = argumentsOf(origin as Call | InlinedCall).map(({ type }, index) =>
      this.termOf(operands[index], width(type)),
    );
    const site = this.siteOf(call, values);
    registers.save();
    return encloses(scope, ScopeKind.Uncomputed) ? this.opaqueCall(site) : this.client.call(site);
  }

  private passInlineBorder(mark: Value): void {
    const { client, registers, terms } = this;
    const { parameters, type } = mark.origin as InlinedCall;
    const isEntry = mark.opcode === Opcode.InlineEntry;
    if (!encloses(mark.scope, ScopeKind.Uncomputed)) {
      const values = parameters.map((parameter) => registers.load(terms.addressOf(parameter)));
      if (isEntry) client.enter?.(this.siteOf(mark, values));
      else client.leave?.(this.siteOf(mark, values), this.termOf((mark.detail.shown as Value[])[0], width(type)));
    }
    if (!isEntry) for (const parameter of parameters) registers.unbind(parameter);
  }

  private asm({ operands, detail: { asm } }: Value): void {
    const first = asm?.inputs.length ?? 0;
    const outputs = operands.slice(first, first + (asm?.outputs.filter(({ inMemory }) => inMemory).length ?? 0));
    const written = outputs.map((output) => this.termOf(output)).filter((term) => baseOf(term).kind === TermKind.Local);
    if (written.length > 0) this.registers.save();
    for (const address of written) this.builder.clobber(address);
  }

  /** All `return` statements jump to one block, but an analysis wants to know which of them a path has taken. */
  private returns({ terminator }: SourceBlock): boolean {
    const { detail, scope } = terminator;
    return terminator.opcode === Opcode.Return || (detail.return !== undefined && !encloses(scope, ScopeKind.Inlined));
  }

  private terminate(source: SourceBlock): void {
    const { builder, terms } = this;
    const { opcode, left, bits, detail, position, scope } = source.terminator;
    const value = this.termOf(left, bits);
    this.registers.save();
    if (this.returns(source)) {
      builder.current.returnsAt = detail.return?.position ?? this.procedure.body.end;
      return;
    }
    const successors = source.successors.map((successor) => this.blockOf(successor));
    const isOwn = !encloses(scope, ScopeKind.Inlined);
    if (opcode === Opcode.Branch) {
      builder.branch(value, successors, isOwn, position);
    } else if (opcode === Opcode.Switch && detail.asm === undefined) {
      for (const [index, { low, high }] of (detail.cases ?? []).entries()) {
        const range = caseRange(constantTerm(terms, low, bits), constantTerm(terms, high, bits));
        const next = new Block<Own>(position);
        builder.branch(range ? terms.test(value, range) : terms.unknown(), [successors[index], next], isOwn, position);
        builder.start(next);
      }
      if (source.successors[successors.length - 1].predecessors.length > 1) this.client.noCase?.(value, position);
      builder.current.successors = successors.slice(-1);
    } else {
      builder.current.successors = successors;
    }
  }
}

/** Undefined where a bound is too large to be exact. */
function caseRange(low: Term, high: Term): Range | undefined {
  if (low.kind !== TermKind.Constant || high.kind !== TermKind.Constant) return undefined;
  return low.number <= high.number ? [low.number, high.number] : [-Infinity, high.number, low.number, Infinity];
}
