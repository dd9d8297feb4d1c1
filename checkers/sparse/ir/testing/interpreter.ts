/** Runs the integer part of the IR, so that tests can compare a function before and after a pass. */
import { chooseCase, computeBinary, computeComparison, computeConversion, mask } from "../arithmetic.ts";
import { isConversion, isIntegerBinary, isIntegerComparison, Opcode } from "../opcode.ts";
import type { Procedure } from "../procedure.ts";
import { type Block, Flag, NONE, type Value } from "../value.ts";

const MOST_STEPS = 20_000;
/** Each symbol gets this many bytes of address space. */
const SYMBOL_SPACING = 256;

/** The program divided by zero, shifted too far or did not end. */
class UndefinedBehaviour extends Error {}

class Interpreter {
  /** All that can be seen from outside, in order. */
  readonly events: string[] = [];
  private readonly registers = new Map<Value, bigint>();
  private readonly phiInputs = new Map<Value, bigint>();
  private readonly memory = new Map<number, bigint>();
  private readonly addresses = new Map<unknown, number>();
  private readonly globalBytes: number;

  constructor(
    private readonly values: readonly bigint[],
    globals: readonly string[],
  ) {
    for (const name of globals) {
      this.addressOf(name);
    }
    this.globalBytes = (globals.length + 1) * SYMBOL_SPACING;
  }

  run(entry: Block): void {
    let block: Block | undefined = entry;
    for (let steps = 0; block !== undefined; steps++) {
      if (steps > MOST_STEPS) {
        throw new UndefinedBehaviour();
      }
      for (let instruction = block.first; instruction !== undefined; instruction = instruction.next) {
        this.registers.set(instruction, this.execute(instruction) & mask(instruction.bits));
      }
      block = this.successorOf(block);
    }
  }

  private addressOf(key: unknown): number {
    const address = this.addresses.get(key) ?? (this.addresses.size + 1) * SYMBOL_SPACING;
    this.addresses.set(key, address);
    return address;
  }

  private read(value: Value): bigint {
    switch (value.opcode) {
      case Opcode.None:
      case Opcode.Undefined:
        return 0n;
      case Opcode.Constant:
        return value.constant;
      case Opcode.Argument:
        return BigInt.asUintN(value.bits, this.values[value.offset - 1]);
      case Opcode.Symbol:
        return BigInt(this.addresses.get(value.variable?.name) ?? this.addressOf(value));
      default:
        return this.lookUp(this.registers, value);
    }
  }

  private lookUp(table: Map<Value, bigint>, value: Value): bigint {
    const number = table.get(value);
    if (number === undefined) {
      throw new Error(`%r${value.id} is read before it is set`);
    }
    return number;
  }

  private globalState(): string {
    const bytes = [...this.memory].filter(([address, byte]) => address < this.globalBytes && byte !== 0n);
    return bytes.sort(([one], [other]) => one - other).join(" ");
  }

  private access({ opcode, offset, bits, flags }: Value, base: bigint, stored: bigint): bigint {
    const address = Number(base) + offset;
    let loaded = 0n;
    for (let byte = 0; byte * 8 < bits; byte++) {
      if (opcode === Opcode.Store) {
        this.memory.set(address + byte, (stored >> BigInt(byte * 8)) & 0xffn);
      }
      loaded |= (this.memory.get(address + byte) ?? 0n) << BigInt(byte * 8);
    }
    if (flags & Flag.Volatile) {
      this.events.push(`volatile ${opcode === Opcode.Store ? "store" : "load"} ${loaded}`);
    }
    return loaded;
  }

  /** An external function sees its arguments and the globals, and changes the first global. */
  private call({ operands }: Value): bigint {
    this.events.push(`call ${operands.map((operand) => this.read(operand))} with ${this.globalState()}`);
    this.memory.set(SYMBOL_SPACING, BigInt(this.events.length & 0xff));
    return BigInt(this.events.length % 3);
  }

  private execute(instruction: Value): bigint {
    const { opcode, bits, sourceBits } = instruction;
    const left = this.read(instruction.left);
    const right = this.read(instruction.right);
    if (isIntegerBinary(opcode)) {
      const result = computeBinary(opcode, bits, left, right);
      if (result === undefined) {
        throw new UndefinedBehaviour();
      }
      return result;
    }
    if (isIntegerComparison(opcode)) {
      return BigInt(computeComparison(opcode, sourceBits, left & mask(sourceBits), right));
    }
    if (isConversion(opcode)) {
      return computeConversion(opcode, bits, sourceBits, left);
    }
    switch (opcode) {
      case Opcode.Not:
        return ~left;
      case Opcode.Negate:
        return -left;
      case Opcode.SymbolAddress:
        return left;
      case Opcode.Select:
        return left === 0n ? this.read(instruction.third) : right;
      case Opcode.PhiSource:
        this.phiInputs.set(instruction.phi as Value, left);
        return 0n;
      case Opcode.Phi:
        return this.lookUp(this.phiInputs, instruction);
      case Opcode.Load:
      case Opcode.Store:
        return this.access(instruction, left, right);
      case Opcode.Call:
        return this.call(instruction);
      case Opcode.Context:
        this.events.push(`context ${instruction.offset}`);
        return 0n;
      case Opcode.Return:
        this.events.push(`return ${instruction.left === NONE ? "" : left} with ${this.globalState()}`);
        return 0n;
      default:
        if (opcode < Opcode.Entry) {
          throw new Error(`cannot interpret opcode ${opcode}`);
        }
        return 0n;
    }
  }

  private successorOf(block: Block): Block | undefined {
    const { opcode, left, bits, detail } = block.terminator;
    if (opcode === Opcode.Branch) {
      return block.successorWhen(this.read(left) !== 0n);
    }
    return block.successors[opcode === Opcode.Switch ? chooseCase(detail.cases ?? [], bits, this.read(left)) : 0];
  }
}

/** What a call does, as a list of events; absent if that is undefined. Memory starts out as zeros. */
export function interpret(
  procedure: Procedure,
  values: readonly bigint[],
  globals: readonly string[],
): string[] | undefined {
  const interpreter = new Interpreter(values, globals);
  try {
    interpreter.run(procedure.blocks[0]);
  } catch (error) {
    if (error instanceof UndefinedBehaviour) {
      return undefined;
    }
    throw error;
  }
  return interpreter.events;
}
