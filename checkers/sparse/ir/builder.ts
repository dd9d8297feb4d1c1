/** Appends instructions to a procedure: blocks, conversions and memory accesses. It does not walk the tree. */

import type { DiagnosticList } from "../diagnostics/diagnostic.ts";
import { irDiagnostics } from "../diagnostics/ir.ts";
import { type Real, realOf } from "../language/real.ts";
import type { Position } from "../lex/position.ts";
import { type Dereference, type Expression, Operator, type StringLiteral, type Variable } from "../types/tree.ts";
import { Modifier, roundUp, Trait, type Type, TypeKind, targetOf, valueType } from "../types/type.ts";
import { mask } from "./arithmetic.ts";
import { MNEMONICS } from "./mnemonics.ts";
import { Opcode } from "./opcode.ts";
import { conversionOf, isComposite, isRealOrPointer, isSigned, opcodeOf, resizingOf, width } from "./operations.ts";
import type { Procedure } from "./procedure.ts";
import type { Opening, Scope } from "./scope.ts";
import { type Block, type Detail, Flag, Intrinsic, isZero, NONE, type Value } from "./value.ts";

/** An lvalue: `offset` bytes from the address `base`. */
export interface Place {
  readonly base: Value;
  readonly offset: number;
  readonly type: Type;
  /** Absent in an initializer. */
  readonly origin: Dereference | undefined;
}

export interface LoweringSettings {
  readonly pointerBits: number;
  /** Takes the warnings on conversions between pointers and integers. */
  readonly diagnostics?: DiagnosticList;
  /**
   * Asks for a "whole graph", with all that the function does: cleanup calls, scopes, the jumps of `asm goto` and more.
   * Without it, only what sparse's checks look at is built. Documentation/ir.md lists the differences.
   */
  readonly isWhole?: boolean;
  readonly marksLostSigns?: boolean;
  /** A bit-field is reached through just the bytes that hold it, since another thread may own those beside them. */
  readonly narrowsBitfields?: boolean;
}

/** The width of the access to an object. For a packed bit-field it is just the bytes that hold it. */
export function accessWidth(type: Type): number {
  if (type.kind !== TypeKind.Bitfield) {
    return width(type);
  }
  const { bitOffset, bits, target, traits } = type.plain;
  const needed = (bitOffset + bits + 7) & ~7;
  return traits & Trait.Packed || target === undefined ? needed : Math.max(width(target), needed);
}

export class Builder {
  readonly procedure: Procedure;
  readonly isWhole: boolean;
  protected diagnostics: DiagnosticList | undefined;
  /** Absent after a jump, until the next label. What is emitted meanwhile is dropped. */
  block: Block | undefined = undefined;
  /** Of the node visited last. As in sparse, an operation thus takes the position of its last operand. */
  position: Position = 0;
  protected scope: Scope | undefined = undefined;
  /** What the loads that are emitted now get. */
  protected loadFlags = Flag.None;
  /** The addresses of the variable-length arrays. */
  protected readonly allocations = new Map<Variable, Value>();
  /** Marks do not count as the first instruction of a block. This is the last one that has only marks before it. */
  private leadingMark = NONE;
  private readonly narrowsBitfields: boolean;

  constructor(procedure: Procedure, { diagnostics, isWhole = false, narrowsBitfields = false }: LoweringSettings) {
    this.procedure = procedure;
    this.diagnostics = diagnostics;
    this.isWhole = isWhole;
    this.narrowsBitfields = narrowsBitfields;
  }

  emit(opcode: Opcode, bits: number, left: Value = NONE, right: Value = NONE): Value {
    if (this.block === undefined) {
      return this.procedure.undefinedValue(bits);
    }
    const instruction = this.procedure.newInstruction(opcode, bits, left, right, this.position);
    instruction.scope = this.scope;
    this.block.insert(instruction, undefined);
    return instruction;
  }

  protected mark(opcode: Opcode, detail: Detail, origin?: Expression): Value {
    const isLeading = this.isAtBlockStart();
    const mark = this.emit(opcode, 0);
    mark.detail = detail;
    mark.origin = origin;
    if (isLeading) this.leadingMark = mark;
    return mark;
  }

  /** Records which expression a value is computed for, unless it is that of an inner one. */
  describe(value: Value, origin: Expression): Value {
    if (value.origin === undefined && value.block !== undefined) {
      value.origin = origin;
      value.type ??= origin.type;
    }
    return value;
  }

  protected open(opening: Opening): void {
    const outer = this.scope;
    this.scope = { opening, outer, depth: (outer?.depth ?? 0) + 1 };
  }

  /** The address of a variable. */
  objectOf(variable: Variable): Value {
    return (variable.size && this.allocations.get(variable)) ?? this.procedure.symbol(variable);
  }

  /** For what the source has no variable for. */
  newSymbol(name: string, type: Type, modifiers: Modifier, initializer?: StringLiteral): Value {
    return this.procedure.symbol({
      name,
      position: initializer?.position ?? this.position,
      type,
      modifiers,
      initializer,
      contexts: [],
      annotatedTypes: undefined,
      cleanup: undefined,
    });
  }

  emitThree(opcode: Opcode, bits: number, left: Value, right: Value, third: Value): Value {
    const instruction = this.emit(opcode, bits, left, right);
    if (this.block !== undefined) {
      instruction.third = third;
      third.addUser(instruction);
    }
    return instruction;
  }

  emitMany(opcode: Opcode, bits: number, left: Value, operands: Value[]): Value {
    const instruction = this.emit(opcode, bits, left);
    if (this.block !== undefined) {
      instruction.operands = operands;
      for (const operand of operands) {
        operand.addUser(instruction);
      }
    }
    return instruction;
  }

  /** For a conversion, comparison or slice. */
  emitFrom(opcode: Opcode, bits: number, sourceBits: number, left: Value, right: Value = NONE): Value {
    const instruction = this.emit(opcode, bits, left, right);
    instruction.sourceBits = sourceBits;
    return instruction;
  }

  integer(number: number | bigint, bits: number): Value {
    return this.procedure.constant(BigInt.asUintN(bits, BigInt(number)));
  }

  float(number: Real, type: Type): Value {
    const instruction = this.emit(Opcode.FloatConstant, width(type));
    instruction.detail = { float: number };
    instruction.type = type;
    return instruction;
  }

  /** A whole number as a value of any type. */
  number(number: number, type: Type): Value {
    return type.kind === TypeKind.Float ? this.float(realOf(BigInt(number)), type) : this.integer(number, width(type));
  }

  terminate(opcode: Opcode, bits: number, operand: Value, successors: Block[]): Value {
    const { block } = this;
    const instruction = this.emit(opcode, bits, operand);
    if (block !== undefined) {
      block.successors = successors;
      for (const successor of successors) {
        successor.predecessors.push(block);
      }
    }
    this.block = undefined;
    return instruction;
  }

  jump(target: Block): void {
    if (this.block !== undefined) {
      this.terminate(Opcode.Jump, 0, NONE, [target]);
    }
  }

  /** Goes on in `block`, into which the current block falls. */
  enter(block: Block): void {
    this.jump(block);
    this.block = block;
    this.procedure.blocks.push(block);
  }

  /** Notes that a statement begins: a block stands where the last statement before its first instruction does. */
  beginAt(position: Position): void {
    this.position = position;
    this.placeBlockAt(position);
  }

  protected placeBlockAt(position: Position): void {
    if (this.block !== undefined && this.isAtBlockStart()) {
      this.block.position = position;
    }
  }

  protected isAtBlockStart(): boolean {
    return this.block !== undefined && (this.block.last === undefined || this.block.last === this.leadingMark);
  }

  /** Hands `value` to `phi` from the current block. A phi without a width stands for a void result. */
  feed(phi: Value, value: Value): Value {
    if (this.block === undefined || phi.bits === 0) {
      return NONE;
    }
    const given = value === NONE ? this.procedure.undefinedValue(phi.bits) : value;
    return this.procedure.addPhiSource(phi, this.block, given, undefined);
  }

  /** Enters the block where the paths that fed `phi` meet, and gives their value. */
  enterJoin(block: Block, phi: Value): Value {
    this.enter(block);
    if (phi.operands.length === 0) {
      return phi.bits === 0 ? NONE : this.procedure.undefinedValue(phi.bits);
    }
    this.procedure.placePhi(phi, block, undefined);
    return phi;
  }

  intrinsic(name: string, bits: number, operands: Value[], detail: Detail): Value {
    const callee = this.newSymbol(name, this.procedure.variable.type, Modifier.Extern | Modifier.TopLevel);
    const call = this.emitMany(Opcode.Call, bits, callee, operands);
    call.detail = detail;
    return call;
  }

  /** An intrinsic on complex numbers or vectors of `type`. */
  opaque(operation: string, type: Type, bits: number, operands: Value[], detail: Detail): Value {
    const name = `${type.kind === TypeKind.Complex ? "complex" : "vector"}.${operation}`;
    const call = this.intrinsic(name, bits, operands, detail);
    call.flags = Flag.Pure;
    return call;
  }

  composite(operator: Operator, bits: number, operands: Value[], types: readonly Type[]): Value {
    const name = MNEMONICS[opcodeOf(operator, targetOf(types[0]))] as string;
    return this.opaque(name, types[0], bits, operands, { intrinsic: Intrinsic.Operate, operator, types });
  }

  binary(operator: Operator, type: Type, left: Value, right: Value): Value {
    const instruction = isComposite(type)
      ? this.composite(operator, width(type), [left, right], [type, type])
      : this.emit(opcodeOf(operator, type), width(type), left, right);
    instruction.type = type;
    return instruction;
  }

  /** `type` is that of the operands. */
  compare(operator: Operator, type: Type, bits: number, left: Value, right: Value): Value {
    if (isComposite(type)) return this.composite(operator, bits, [left, right], [type, type]);
    const sourceBits = isRealOrPointer(type) ? width(type) : this.procedure.pointerBits;
    const comparison = this.emitFrom(opcodeOf(operator, type), bits, sourceBits, left, right);
    if (type.kind === TypeKind.Float) comparison.detail = { types: [type] };
    return comparison;
  }

  compareWithZero(operator: Operator, value: Value, type: Type, bits: number): Value {
    if (!isComposite(type)) return this.compare(operator, type, bits, value, this.number(0, type));
    const detail = { intrinsic: Intrinsic.Operate, operator, types: [type] };
    return this.opaque(operator === Operator.Equal ? "zero" : "nonzero", type, bits, [value], detail);
  }

  /** One bit that tells whether `value` is not zero. */
  truth(value: Value, type: Type): Value {
    return type.kind === TypeKind.Bool ? value : this.compareWithZero(Operator.NotEqual, value, type, 1);
  }

  resize(value: Value, fromBits: number, toBits: number, signed: boolean): Value {
    const opcode = resizingOf(fromBits, toBits, signed);
    return opcode === Opcode.None ? value : this.emitFrom(opcode, toBits, fromBits, value);
  }

  convert(value: Value, from: Type, to: Type): Value {
    if (to.kind === TypeKind.Void) {
      return NONE;
    }
    if (value === NONE || from.kind === TypeKind.Bad) {
      return this.procedure.undefinedValue(width(to));
    }
    if (from.plain !== to.plain && (isComposite(from) || isComposite(to))) {
      const detail = { intrinsic: Intrinsic.Convert, types: [from, to] };
      return this.opaque("convert", isComposite(to) ? to : from, width(to), [value], detail);
    }
    if (from === to || isComposite(to) || !isRealOrPointer(to) || from.kind >= TypeKind.Struct) {
      return value;
    }
    if (valueType(to).kind === TypeKind.Bool) {
      return this.resize(this.truth(value, from), 1, width(to), false);
    }
    const { pointerBits } = this.procedure;
    const opcode = conversionOf(from, to);
    switch (opcode) {
      case Opcode.None:
        return value;
      case Opcode.IntegerToPointer:
        if (width(from) !== pointerBits && !isZero(value)) {
          this.diagnostics?.report(irDiagnostics.integerToPointer, this.position);
        }
        return this.emitFrom(
          opcode,
          pointerBits,
          pointerBits,
          this.resize(value, width(from), pointerBits, isSigned(from)),
        );
      case Opcode.PointerToInteger:
        if (width(to) !== pointerBits) {
          this.diagnostics?.report(irDiagnostics.pointerToInteger, this.position);
        }
        return this.resize(this.emitFrom(opcode, pointerBits, pointerBits, value), pointerBits, width(to), false);
      default: {
        const converted = this.emitFrom(opcode, width(to), isRealOrPointer(from) ? width(from) : pointerBits, value);
        converted.type = to;
        if (from.kind === TypeKind.Float) converted.detail = { types: [from] };
        return converted;
      }
    }
  }

  load(place: Place): Value {
    const unit = this.access(Opcode.Load, place, NONE);
    unit.flags |= this.loadFlags;
    if (place.type.kind !== TypeKind.Bitfield) {
      return unit;
    }
    const { bits } = place.type.plain;
    const bitOffset = place.type.plain.bitOffset - (unit.offset - place.offset) * 8;
    const shifted =
      bitOffset === 0 ? unit : this.emit(Opcode.ShiftRightLogical, unit.bits, unit, this.integer(bitOffset, 32));
    const field = this.resize(shifted, unit.bits, bits, false);
    return place.origin === undefined ? field : this.describe(field, place.origin);
  }

  store(place: Place, value: Value): void {
    if (value === NONE) {
      return;
    }
    if (place.type.kind !== TypeKind.Bitfield) {
      this.access(Opcode.Store, place, value);
      return;
    }
    const { bits } = place.type.plain;
    const unit = this.access(Opcode.Load, place, NONE);
    const bitOffset = place.type.plain.bitOffset - (unit.offset - place.offset) * 8;
    const widened = this.resize(value, bits, unit.bits, false);
    const field =
      bitOffset === 0 ? widened : this.emit(Opcode.ShiftLeft, unit.bits, widened, this.integer(bitOffset, 32));
    const others = this.emit(Opcode.And, unit.bits, unit, this.integer(~(mask(bits) << BigInt(bitOffset)), unit.bits));
    const store = this.access(Opcode.Store, place, this.emit(Opcode.Or, unit.bits, others, field));
    if (this.isWhole) {
      unit.flags |= Flag.Speculative;
      store.detail = { shown: [value] };
    }
  }

  private access(opcode: Opcode, { base, offset, type, origin }: Place, value: Value): Value {
    const instruction = this.emit(opcode, accessWidth(type), base, value);
    instruction.offset = offset;
    if (this.narrowsBitfields && type.kind === TypeKind.Bitfield && !(type.modifiers & Modifier.Volatile)) {
      instruction.offset += type.plain.bitOffset >> 3;
      instruction.bits = roundUp((type.plain.bitOffset & 7) + type.plain.bits, 8);
    }
    instruction.type = type;
    instruction.origin = origin;
    instruction.flags =
      (type.modifiers & Modifier.Volatile ? Flag.Volatile : Flag.None) |
      (type.modifiers & Modifier.Atomic && this.isWhole ? Flag.Volatile | Flag.Atomic : Flag.None) |
      (type.kind === TypeKind.Float ? Flag.Float : Flag.None);
    return instruction;
  }
}
