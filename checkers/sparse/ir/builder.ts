/** Appends instructions to a procedure: blocks, conversions and memory accesses. It knows types but not the tree. */
import type { DiagnosticList } from "../diagnostics/diagnostic.ts";
import { irDiagnostics } from "../diagnostics/ir.ts";
import type { Position } from "../lex/position.ts";
import { Operator } from "../types/tree.ts";
import { Modifier, Trait, type Type, TypeKind } from "../types/type.ts";
import { mask } from "./arithmetic.ts";
import { Opcode } from "./opcode.ts";
import { conversionOf, isComposite, isScalar, isSigned, opcodeOf, resizingOf, width } from "./operations.ts";
import type { Procedure } from "./procedure.ts";
import { type Block, Flag, isZero, NONE, type Value } from "./value.ts";

/** An object in memory. */
export interface Place {
  readonly base: Value;
  readonly offset: number;
  readonly type: Type;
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
  private readonly diagnostics: DiagnosticList;
  /** Absent after a jump, until the next label. What is emitted meanwhile is dropped. */
  block: Block | undefined = undefined;
  /** Of the node visited last. As in sparse, an operation thus takes the position of its last operand. */
  position: Position = 0;

  constructor(procedure: Procedure, diagnostics: DiagnosticList) {
    this.procedure = procedure;
    this.diagnostics = diagnostics;
  }

  emit(opcode: Opcode, bits: number, left: Value = NONE, right: Value = NONE): Value {
    if (this.block === undefined) {
      return this.procedure.undefinedValue(bits);
    }
    const instruction = this.procedure.newInstruction(opcode, bits, left, right, this.position);
    this.block.insert(instruction, undefined);
    return instruction;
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

  float(number: number, bits: number): Value {
    const instruction = this.emit(Opcode.FloatConstant, bits);
    instruction.detail = { float: number };
    return instruction;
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
    if (this.block !== undefined && this.block.first === undefined) {
      this.block.position = position;
    }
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

  /** An operation on complex numbers or vectors of `type`: a pure call, so that the optimiser assumes nothing of it. */
  opaque(operation: string, type: Type, bits: number, operands: Value[]): Value {
    const callee = this.procedure.symbol({
      name: `${type.kind === TypeKind.Complex ? "complex" : "vector"}.${operation}`,
      position: this.position,
      type,
      modifiers: Modifier.Extern | Modifier.TopLevel,
      initializer: undefined,
      contexts: [],
      annotatedTypes: undefined,
      cleanup: undefined,
    });
    const call = this.emitMany(Opcode.Call, bits, callee, operands);
    call.flags = Flag.Pure;
    return call;
  }

  compareWithZero(operator: Operator, value: Value, type: Type, bits: number): Value {
    if (isComposite(type)) return this.opaque(operator === Operator.Equal ? "zero" : "nonzero", type, bits, [value]);
    const sourceBits = isScalar(type) ? width(type) : this.procedure.pointerBits;
    const zero = type.kind === TypeKind.Float ? this.float(0, sourceBits) : this.procedure.constant(0n);
    return this.emitFrom(opcodeOf(operator, type), bits, sourceBits, value, zero);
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
      return this.opaque("convert", isComposite(to) ? to : from, width(to), [value]);
    }
    if (from === to || isComposite(to) || !isScalar(to) || from.kind >= TypeKind.Struct) {
      return value;
    }
    if (to.kind === TypeKind.Bool || (to.kind === TypeKind.Bitfield && to.plain.target?.kind === TypeKind.Bool)) {
      return this.resize(this.truth(value, from), 1, width(to), false);
    }
    const { pointerBits } = this.procedure;
    const opcode = conversionOf(from, to);
    switch (opcode) {
      case Opcode.None:
        return value;
      case Opcode.IntegerToPointer:
        if (width(from) !== pointerBits && !isZero(value)) {
          this.diagnostics.report(irDiagnostics.integerToPointer, this.position);
        }
        return this.emitFrom(
          opcode,
          pointerBits,
          pointerBits,
          this.resize(value, width(from), pointerBits, isSigned(from)),
        );
      case Opcode.PointerToInteger:
        if (width(to) !== pointerBits) {
          this.diagnostics.report(irDiagnostics.pointerToInteger, this.position);
        }
        return this.resize(this.emitFrom(opcode, pointerBits, pointerBits, value), pointerBits, width(to), false);
      default:
        return this.emitFrom(opcode, width(to), isScalar(from) ? width(from) : pointerBits, value);
    }
  }

  load(place: Place): Value {
    const unit = this.access(Opcode.Load, place, NONE);
    if (place.type.kind !== TypeKind.Bitfield) {
      return unit;
    }
    const { bitOffset, bits } = place.type.plain;
    const shifted =
      bitOffset === 0 ? unit : this.emit(Opcode.ShiftRightLogical, unit.bits, unit, this.integer(bitOffset, 32));
    return this.resize(shifted, unit.bits, bits, false);
  }

  store(place: Place, value: Value): void {
    if (value === NONE) {
      return;
    }
    if (place.type.kind !== TypeKind.Bitfield) {
      this.access(Opcode.Store, place, value);
      return;
    }
    const { bitOffset, bits } = place.type.plain;
    const unit = this.access(Opcode.Load, place, NONE);
    const widened = this.resize(value, bits, unit.bits, false);
    const field =
      bitOffset === 0 ? widened : this.emit(Opcode.ShiftLeft, unit.bits, widened, this.integer(bitOffset, 32));
    const others = this.emit(Opcode.And, unit.bits, unit, this.integer(~(mask(bits) << BigInt(bitOffset)), unit.bits));
    this.access(Opcode.Store, place, this.emit(Opcode.Or, unit.bits, others, field));
  }

  private access(opcode: Opcode, { base, offset, type }: Place, value: Value): Value {
    const instruction = this.emit(opcode, accessWidth(type), base, value);
    instruction.offset = offset;
    instruction.flags =
      (type.modifiers & Modifier.Volatile ? Flag.Volatile : Flag.None) |
      (type.kind === TypeKind.Float ? Flag.Float : Flag.None);
    return instruction;
  }
}
