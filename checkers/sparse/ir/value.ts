/** The data of the IR: values, which are also instructions, and blocks. Documentation/ir.md is the guide to it. */
import type { Real } from "../language/real.ts";
import type { Position } from "../lex/position.ts";
import type { Asm, ContextChange, Expression, Operator, RangeCheck, Return, Variable } from "../types/tree.ts";
import type { Type } from "../types/type.ts";
import { Opcode } from "./opcode.ts";
import type { Scope } from "./scope.ts";

export const enum Flag {
  None = 0,
  /** A load or store that must happen. */
  Volatile = 1 << 0,
  /** A load or store of a floating-point value. */
  Float = 1 << 1,
  /** A call that may go if its result is unused. */
  Pure = 1 << 2,
  /** An asm statement that may write memory. */
  Clobbers = 1 << 3,
  /** A branch that takes its first successor when the condition is zero. */
  Inverted = 1 << 4,
  /** A phi that replaced a load: its sources lie anywhere above it, not one in each predecessor. */
  Distant = 1 << 5,
  /** A context instruction that asserts as well as counts. */
  Asserts = 1 << 6,
  /** A symbol whose address is only loaded from and stored to, so that nothing else can reach it. */
  Private = 1 << 7,
  /** An argument that is a `restrict` pointer. */
  Restrict = 1 << 8,
  /** Marks where a signed value is silently made unsigned; only in the IR that `-Wused-to-be-signed` looks at. */
  LostSign = 1 << 9,
  /** A load or store of an `_Atomic` object, which is `Volatile` too. Only in a whole graph, like the next. */
  Atomic = 1 << 10,
  /** A load whose value the program may not ask for: in an operand of a `select`, say, or to store a bit-field. */
  Speculative = 1 << 11,
}

/** Operations that are calls of made-up functions, so that the optimiser assumes nothing of them. */
export const enum Intrinsic {
  /** `operator` on complex numbers or vectors. The second operand may be a scalar; one without it is compared with 0. */
  Operate,
  /** To or from a complex number or a vector. */
  Convert,
  /** Its `origin` says how. */
  Compose,
  SaveStack,
  RestoreStack,
  /** Takes a number of bytes from the stack, for a variable-length array of the type `types[0]`. */
  Allocate,
  /** Takes an address, the old value and the new. Gives whether the object still had the old one, and was changed. */
  CompareExchange,
}

/** The values from `low` to `high`, as unsigned numbers that may wrap around. */
export interface CaseRange {
  readonly low: bigint;
  readonly high: bigint;
}

export interface Detail {
  /** Of a switch: one per successor but the last, which is the default. */
  readonly cases?: readonly CaseRange[];
  /** Also of the switch that follows an `asm goto`. */
  readonly asm?: Asm;
  /**
   * Of an asm statement, its outputs; of the end of an inlined call, its result and arguments; of a mark or a context,
   * its operands; of a store to a bit-field, the field's own value. These are not uses.
   */
  readonly shown?: readonly Value[];
  /** Of an `InlineEntry`: the `InlinedCall` at which the call ends. It is in no block if the call never returns. */
  readonly end?: Value;
  readonly context?: ContextChange;
  /** Of the jump that a `return` becomes. */
  readonly return?: Return;
  readonly intrinsic?: Intrinsic;
  readonly operator?: Operator;
  /** Of the operands of an intrinsic, and of a comparison or conversion of floating values. */
  readonly types?: readonly Type[];
  readonly range?: RangeCheck;
  readonly label?: Block;
  readonly float?: Real;
}

const NO_VALUES: Value[] = [];
const NO_DETAIL: Detail = {};

/**
 * An operand or an instruction; an instruction stands for its own result. All have one shape.
 * An integer value is an unsigned number below 2 ** bits. A constant has no width but that of its user.
 */
export class Value {
  opcode: Opcode;
  bits: number;
  /** Registers are numbered as they are made; all other values have a series of their own. */
  id: number;
  position: Position = 0;
  /** Absent once an instruction is removed. */
  block: Block | undefined = undefined;
  previous: Value | undefined = undefined;
  /** A removed instruction keeps its links, so that a walk can go on from it. */
  next: Value | undefined = undefined;
  /** Also the only operand, an address, a condition, or a callee. */
  left: Value;
  /** Also the value stored. */
  right: Value;
  third: Value;
  /** The arguments of a call, the sources of a phi, or the inputs and memory outputs of an asm statement. */
  operands: Value[] = NO_VALUES;
  /** Exact, except for constants, whose uses are not counted. */
  uses = 0;
  /** Every user, and perhaps some that are users no more. */
  users: Value[] = NO_VALUES;
  constant = 0n;
  /** Bytes added to an address, the first bit of a slice, the change of a context, or an argument's number. */
  offset = 0;
  /** The width of the operands of a conversion, comparison or slice. */
  sourceBits = 0;
  flags: Flag = Flag.None;
  /** The phi that a phi source feeds. */
  phi: Value | undefined = undefined;
  /** The variable that a phi stands for, for printing. */
  name = "";
  variable: Variable | undefined = undefined;
  /** Of the result, or of what is stored. Absent for a bare integer that no expression has, and for a constant. */
  type: Type | undefined = undefined;
  /** The expression that it computes, or the object that it stores to. A call has its arguments' types there. */
  origin: Expression | undefined = undefined;
  scope: Scope | undefined = undefined;
  detail: Detail = NO_DETAIL;
  /** Scratch space of the running pass; see `Procedure.newStamp`. */
  stamp = 0;

  constructor(opcode: Opcode, bits: number, id: number, none?: Value) {
    this.opcode = opcode;
    this.bits = bits;
    this.id = id;
    this.left = none ?? this;
    this.right = none ?? this;
    this.third = none ?? this;
  }

  addUser(user: Value): void {
    if (this.opcode <= Opcode.Constant) {
      return;
    }
    this.uses++;
    if (this.users === NO_VALUES) {
      this.users = [user];
    } else {
      this.users.push(user);
    }
  }

  forgetUsers(): void {
    this.uses = 0;
    this.users = NO_VALUES;
  }

  /** Whether this is a live instruction with `operand` among its operands. */
  reads(operand: Value): boolean {
    return (
      this.block !== undefined &&
      (this.left === operand || this.right === operand || this.third === operand || this.operands.includes(operand))
    );
  }
}

/** The absent operand, and the value of a void expression. It is never changed. */
export const NONE = new Value(Opcode.None, 0, 0);

export function isConstant(value: Value): boolean {
  return value.opcode === Opcode.Constant;
}

export function isZero(value: Value): boolean {
  return value.opcode === Opcode.Constant && value.constant === 0n;
}

/** Whether `value` is this operation with a constant on its right. */
export function hasConstant(value: Value, opcode: Opcode): boolean {
  return value.opcode === opcode && value.right.opcode === Opcode.Constant;
}

export class Block {
  readonly id: number;
  /** Where its first statement stands, and where a context imbalance in it is reported. */
  position: Position;
  first: Value | undefined = undefined;
  last: Value | undefined = undefined;
  /** One entry per edge, so a block may appear twice. */
  predecessors: Block[] = [];
  successors: Block[] = [];
  removed = false;
  /** The block that took over when this one was removed, for the sake of label addresses. */
  replacement: Block | undefined = undefined;
  dominator: Block | undefined = undefined;
  /** This block dominates those whose `treeStart` lies from its own up to, but not at, its `treeEnd`. */
  treeStart = 0;
  treeEnd = 0;
  /** Scratch space of the running pass; see `Procedure.newStamp`. */
  stamp = 0;
  index = 0;
  held: Value = NONE;

  constructor(id: number, position: Position) {
    this.id = id;
    this.position = position;
  }

  /** Every block has one once the function is linearised. */
  get terminator(): Value {
    return this.last ?? NONE;
  }

  /** Where the branch that ends this block goes when its condition is true, or false. */
  successorWhen(truth: boolean): Block {
    return this.successors[this.edgeWhen(truth)];
  }

  edgeWhen(truth: boolean): number {
    return truth === ((this.terminator.flags & Flag.Inverted) === 0) ? 0 : 1;
  }

  /** Links an instruction in before `next`, or at the end. */
  insert(instruction: Value, next: Value | undefined): void {
    const previous = next === undefined ? this.last : next.previous;
    instruction.block = this;
    instruction.previous = previous;
    instruction.next = next;
    this.join(previous, instruction);
    this.join(instruction, next);
  }

  unlink(instruction: Value): void {
    this.join(instruction.previous, instruction.next);
    instruction.block = undefined;
  }

  private join(previous: Value | undefined, next: Value | undefined): void {
    if (previous === undefined) {
      this.first = next;
    } else {
      previous.next = next;
    }
    if (next === undefined) {
      this.last = previous;
    } else {
      next.previous = previous;
    }
  }
}

/** The block at which a label's code now begins. */
export function currentBlock(label: Block): Block {
  let block = label;
  while (block.replacement !== undefined) {
    block = block.replacement;
  }
  return block;
}
