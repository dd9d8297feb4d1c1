import type { Position } from "../lex/position.ts";
import type { FunctionBody, Label, Variable } from "../types/tree.ts";
import type { Type } from "../types/type.ts";
import { needsRegister, Opcode } from "./opcode.ts";
import { Block, Flag, NONE, Value } from "./value.ts";

/** Steps of searching that each value adds to the function's allowance. Real code uses a small part of it. */
const SEARCH_STEPS_PER_VALUE = 400;
const SEARCH_STEPS_AT_LEAST = 2_000_000;

function isRemovable(instruction: Value): boolean {
  if (instruction.opcode === Opcode.Call) {
    return (instruction.flags & Flag.Pure) !== 0;
  }
  return instruction.opcode <= Opcode.Load && (instruction.flags & Flag.Volatile) === 0;
}

/** The IR of one function, and the edits that keep its use counts right. */
export class Procedure {
  readonly body: FunctionBody;
  readonly variable: Variable;
  readonly pointerBits: number;
  /** The first is the entry. */
  blocks: Block[] = [];
  readonly symbols = new Map<Variable, Value>();
  readonly parameters: Value[] = [];
  /** The function's own labels whose blocks have been made. */
  readonly labels = new Map<Label, Block>();
  /** The code in the scopes `Cleanup` and `Uncomputed` has blocks of its own, between these two. */
  readonly asides: { readonly before: Block; readonly after: Block }[] = [];
  /** Something in it has been reported as wrong, and has no meaning. */
  isFaulty = false;
  /** Counts edits, so that a loop can tell whether a pass did anything. */
  edits = 0;
  /** An edge has gone, so some blocks may have become unreachable. */
  edgeRemoved = true;
  dominatorsAreStale = true;
  registerCount = 0;
  blockCount = 0;
  private readonly constants = new Map<bigint, Value>();
  private readonly dying: Value[] = [];
  private valueCount = 0;
  private stampCount = 0;
  private searchSteps = 0;

  constructor(body: FunctionBody, pointerBits: number) {
    this.body = body;
    this.variable = body.variable;
    this.pointerBits = pointerBits;
  }

  /** A number that no value or block has as its `stamp` yet. */
  newStamp(): number {
    return ++this.stampCount;
  }

  /** Charges one step of a search; false once the allowance, which keeps total time linear, is spent. */
  maySearch(): boolean {
    return ++this.searchSteps < SEARCH_STEPS_AT_LEAST + SEARCH_STEPS_PER_VALUE * Math.min(this.valueCount, 250_000);
  }

  newBlock(position: Position): Block {
    return new Block(this.blockCount++, position);
  }

  newValue(opcode: Opcode, bits: number): Value {
    this.valueCount++;
    return new Value(opcode, bits, needsRegister(opcode) ? ++this.registerCount : this.valueCount, NONE);
  }

  /** An instruction that is not yet in a block. */
  newInstruction(opcode: Opcode, bits: number, left: Value, right: Value, position: Position): Value {
    const instruction = this.newValue(opcode, bits);
    instruction.position = position;
    instruction.left = left;
    instruction.right = right;
    left.addUser(instruction);
    right.addUser(instruction);
    return instruction;
  }

  /** Equal constants are one object. */
  constant(number: bigint): Value {
    let value = this.constants.get(number);
    if (value === undefined) {
      value = this.newValue(Opcode.Constant, 0);
      value.constant = number;
      this.constants.set(number, value);
    }
    return value;
  }

  symbol(variable: Variable): Value {
    let value = this.symbols.get(variable);
    if (value === undefined) {
      value = this.newValue(Opcode.Symbol, this.pointerBits);
      value.variable = variable;
      this.symbols.set(variable, value);
    }
    return value;
  }

  /** No two of these are known to be equal. */
  undefinedValue(bits: number): Value {
    return this.newValue(Opcode.Undefined, bits);
  }

  insertBefore(next: Value, opcode: Opcode, bits: number, left: Value, right: Value = NONE): Value {
    const instruction = this.newInstruction(opcode, bits, left, right, next.position);
    next.block?.insert(instruction, next);
    this.edits++;
    return instruction;
  }

  /** A phi that is not yet in a block. */
  newPhi(bits: number, type: Type | undefined, position: Position): Value {
    const phi = this.newInstruction(Opcode.Phi, bits, NONE, NONE, position);
    phi.operands = [];
    phi.type = type;
    return phi;
  }

  placePhi(phi: Value, block: Block, next: Value | undefined): void {
    phi.id = ++this.registerCount;
    block.insert(phi, next);
  }

  /** Makes `phi` yield `value` when control last came through `block`. */
  addPhiSource(phi: Value, block: Block, value: Value, next: Value | undefined): Value {
    const source = this.newInstruction(Opcode.PhiSource, phi.bits, value, NONE, phi.position);
    source.phi = phi;
    source.name = phi.name;
    source.uses = 1;
    phi.operands.push(source);
    block.insert(source, next);
    return source;
  }

  /** Gives an instruction a new operation and operands. Returns true, as a rule that has applied does. */
  rewrite(instruction: Value, opcode: Opcode, left: Value, right: Value = NONE, third: Value = NONE): true {
    const { left: oldLeft, right: oldRight, third: oldThird } = instruction;
    instruction.opcode = opcode;
    instruction.left = left;
    instruction.right = right;
    instruction.third = third;
    left.addUser(instruction);
    right.addUser(instruction);
    third.addUser(instruction);
    this.release(oldLeft);
    this.release(oldRight);
    this.release(oldThird);
    this.removeDying();
    this.edits++;
    return true;
  }

  /** Removes an instruction and gives its users `replacement` instead. */
  replace(instruction: Value, replacement: Value): true {
    // Only a value that is never set, or lies in code that has just become unreachable, can be its own source.
    this.redirectUsers(instruction, replacement === instruction ? this.undefinedValue(instruction.bits) : replacement);
    return this.remove(instruction);
  }

  /** Removes an instruction whatever its effects, and then whatever only it was using. */
  remove(instruction: Value): true {
    if (instruction.opcode === Opcode.PhiSource && instruction.uses > 0) {
      const sources = (instruction.phi as Value).operands;
      sources.splice(sources.lastIndexOf(instruction), 1);
      instruction.uses = 0;
    } else if (instruction.uses > 0) {
      this.redirectUsers(instruction, this.undefinedValue(instruction.bits));
    }
    this.dying.push(instruction);
    this.removeDying();
    return true;
  }

  removeIfUnused(instruction: Value): boolean {
    return instruction.uses === 0 && isRemovable(instruction) && this.remove(instruction);
  }

  private redirectUsers(old: Value, replacement: Value): void {
    for (const user of old.users) {
      if (user.block === undefined) {
        continue;
      }
      if (user.left === old) {
        user.left = replacement;
        replacement.addUser(user);
      }
      if (user.right === old) {
        user.right = replacement;
        replacement.addUser(user);
      }
      if (user.third === old) {
        user.third = replacement;
        replacement.addUser(user);
      }
      for (let index = 0; index < user.operands.length; index++) {
        if (user.operands[index] === old) {
          user.operands[index] = replacement;
          replacement.addUser(user);
        }
      }
    }
    old.forgetUsers();
  }

  private release(operand: Value): void {
    if (operand.opcode > Opcode.Constant && --operand.uses === 0 && isRemovable(operand)) {
      this.dying.push(operand);
    }
  }

  private removeDying(): void {
    for (let instruction = this.dying.pop(); instruction !== undefined; instruction = this.dying.pop()) {
      if (instruction.block === undefined) {
        continue;
      }
      instruction.block.unlink(instruction);
      this.edits++;
      this.release(instruction.left);
      this.release(instruction.right);
      this.release(instruction.third);
      for (const operand of instruction.operands) {
        this.release(operand);
      }
    }
  }
}
