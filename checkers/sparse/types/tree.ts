/**
 * The typed tree. `evaluate` builds it; `fold` copies it with constants folded and calls of inline functions
 * replaced by their bodies. Every conversion is an explicit `Cast`, pointer arithmetic is scaled to bytes, and
 * an object is read only by a `Dereference` of its address: `x` is `*&x` and `p->m` is `*(p + offset)`.
 */

import type { Real } from "../language/real.ts";
import type { Position } from "../lex/position.ts";
import type { ContextAnnotation, Member, Modifier, Type } from "./type.ts";

export type { ContextAnnotation };

/** An object or a function. All declarations of one entity in a unit share one `Variable`. */
export interface Variable {
  /** Empty for a compound literal or a string. */
  readonly name: string;
  readonly position: Position;
  type: Type;
  /** Storage class and attributes. `Addressable` means that the source takes the address with `&`. */
  modifiers: Modifier;
  /** Absent where there is none; an aggregate has an `Aggregate`, a `StringLiteral` or a value of its own type. */
  initializer: Expression | undefined;
  contexts: readonly ContextAnnotation[];
  /** For a function with linkage: the types of its declarations that have `contexts`, that of the definition first. */
  annotatedTypes: (() => readonly Type[]) | undefined;
  /** What the lock analysis has made of those. In a `WeakMap` this would keep the whole unit alive. */
  annotations?: object;
  /** The call that `__attribute__((cleanup))` asks for. Absent unless `needsWholeGraph`, like the next. */
  cleanup: Expression | undefined;
  /** Of a variable-length array, in bytes. */
  size?: Expression | undefined;
}

/** Labels are told apart by identity. */
export interface Label {
  readonly position: Position;
}

export const enum Operator {
  Add,
  Subtract,
  Multiply,
  /** Signed or not as the type of the operation is; so too for the remainder, right shift and comparisons. */
  Divide,
  Remainder,
  ShiftLeft,
  ShiftRight,
  And,
  Or,
  Xor,
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  LogicalAnd,
  LogicalOr,
  Negate,
  Complement,
  LogicalNot,
}

export const enum ExpressionKind {
  Invalid,
  Integer,
  Float,
  String,
  Address,
  MemberAddress,
  LabelAddress,
  CompoundLiteral,
  Dereference,
  Slice,
  Unary,
  Increment,
  Binary,
  Compare,
  Logical,
  Comma,
  Conditional,
  Assignment,
  Cast,
  Call,
  InlinedCall,
  Statements,
  Aggregate,
  Composition,
}

interface Node<Kind extends ExpressionKind> {
  readonly kind: Kind;
  readonly position: Position;
  readonly type: Type;
}

/** Has been reported already. */
export type Invalid = Node<ExpressionKind.Invalid>;

/** Of integer or pointer type. */
export interface IntegerConstant extends Node<ExpressionKind.Integer> {
  /** The bits of the value, never negative: an `int` -1 is 0xffffffff. */
  readonly value: bigint;
}

export interface FloatConstant extends Node<ExpressionKind.Float> {
  /** Rounded to the format of the type. */
  readonly value: Real;
}

/** Only as an initializer. A string in an expression is the `Address` of a nameless static that this initialises. */
export interface StringLiteral extends Node<ExpressionKind.String> {
  /** One character per element, without the final zero. */
  readonly value: string;
  /** Of a wide string, whose elements a character may be too narrow for. */
  readonly elements?: readonly number[];
}

export interface Address extends Node<ExpressionKind.Address> {
  readonly variable: Variable;
}

export interface MemberAddress extends Node<ExpressionKind.MemberAddress> {
  /** The address of the struct or union. */
  readonly base: Expression;
  readonly member: Member;
  /** In bytes, through any anonymous members. */
  readonly offset: number;
}

export interface LabelAddress extends Node<ExpressionKind.LabelAddress> {
  readonly label: Label;
}

/** Runs the initializer of `variable` and gives its address. */
export interface CompoundLiteral extends Node<ExpressionKind.CompoundLiteral> {
  readonly variable: Variable;
}

/** The object at an address. Its type may be a `Bitfield`, or carry `Volatile`. */
export interface Dereference extends Node<ExpressionKind.Dereference> {
  readonly address: Expression;
}

/** A member of a struct value, or a part of a complex one, that has no address, such as the result of a call. */
export interface Slice extends Node<ExpressionKind.Slice> {
  readonly base: Expression;
  readonly bitOffset: number;
}

/** `Negate`, `Complement` or `LogicalNot`. The complement of a complex number is its conjugate. */
export interface Unary extends Node<ExpressionKind.Unary> {
  readonly operator: Operator;
  readonly operand: Expression;
}

export interface Increment extends Node<ExpressionKind.Increment> {
  readonly target: Dereference;
  /** Negative for `--`; in bytes for a pointer. It goes to the real part of a complex number, or to every lane. */
  readonly step: number;
  readonly postfix: boolean;
}

/**
 * Both operands have the node's type, but for a shift count, and for a pointer plus or minus a byte count,
 * where the pointer is on the left. Vectors are combined lane by lane.
 */
export interface Binary extends Node<ExpressionKind.Binary> {
  readonly operator: Operator;
  readonly left: Expression;
  readonly right: Expression;
}

/** The operands have one type; the result is an `int`, or for vectors one whose lanes are -1 or 0. */
export interface Compare extends Node<ExpressionKind.Compare> {
  readonly operator: Operator;
  readonly left: Expression;
  readonly right: Expression;
}

/** The operands keep their own scalar types; the result is an `int`. */
export interface Logical extends Node<ExpressionKind.Logical> {
  readonly operator: Operator;
  readonly left: Expression;
  readonly right: Expression;
  /** The right side is cheap and has no effects, so both sides may be computed without a branch. */
  readonly eager: boolean;
}

export interface Comma extends Node<ExpressionKind.Comma> {
  readonly left: Expression;
  readonly right: Expression;
}

export interface Conditional extends Node<ExpressionKind.Conditional> {
  readonly condition: Expression;
  /** Absent in `a ?: b`, where the condition has the node's type. */
  readonly whenTrue: Expression | undefined;
  readonly whenFalse: Expression;
  /** Both sides are cheap and have no effects, so a select will do. */
  readonly eager: boolean;
  /** The condition has effects, which the sides may depend on. */
  readonly isOrdered?: boolean;
}

export interface Assignment extends Node<ExpressionKind.Assignment> {
  /** For `op=`: the old value is converted to the type of `value`, combined with it, and converted back. */
  readonly operator: Operator | undefined;
  readonly target: Dereference;
  readonly value: Expression;
}

export const enum CastKind {
  Implicit,
  Explicit,
  Forced,
}

/** To or from a vector it keeps the bits. A real number gains a zero imaginary part, and a complex one loses its own. */
export interface Cast extends Node<ExpressionKind.Cast> {
  readonly how: CastKind;
  readonly operand: Expression;
}

/** A direct call has the function's `Address` as its callee; so has a builtin that did not fold away. */
export interface Call extends Node<ExpressionKind.Call> {
  readonly callee: Expression;
  readonly arguments: readonly Expression[];
  /** Of the function, or of the pointer or member called through. */
  readonly contexts: readonly ContextAnnotation[];
  /** The callee is declared inline, so `fold` puts its body here. */
  readonly inlines?: boolean;
  /** The callee is `htons()` or the like, and was given a plain integer. */
  readonly givesOtherByteOrder?: boolean;
}

/** Made by `fold`. A `Return` within `body` leaves this node. Locals and labels are this instance's own. */
export interface InlinedCall extends Node<ExpressionKind.InlinedCall> {
  readonly callee: Variable;
  /** Each has its argument as its initializer; extra arguments of a variadic function follow, nameless. */
  readonly parameters: readonly Variable[];
  readonly body: Block;
}

/** `({ ... })`: unless the type is void, the value is that of the last statement, which may be labelled. */
export interface StatementExpression extends Node<ExpressionKind.Statements> {
  readonly body: Block;
}

export interface AggregateEntry {
  /** In bytes from the start of the whole object. */
  readonly offset: number;
  /** Of the member or element; may be a `Bitfield`. */
  readonly type: Type;
  /** Never an `Aggregate`: nested braces are flattened. */
  readonly value: Expression;
  /** Above 1 for `[first ... last] =`, whose elements follow each other. */
  readonly count: number;
}

/** A braced initializer. What it does not name is zero. */
export interface Aggregate extends Node<ExpressionKind.Aggregate> {
  readonly entries: readonly AggregateEntry[];
  /** Pairs of entries that initialise the same thing, which `fold` reports. */
  readonly overlaps?: readonly (readonly [Position, Position])[];
}

/** Each with the operands that it takes. */
export const enum Composing {
  /** The real and the imaginary part. With constant parts it is how a complex constant is held. */
  Complex,
  /** The value of every lane. */
  Splat,
  /** A vector, each lane of which is converted to the new type of lane. */
  Convert,
  /** One or two vectors, then for each new lane a constant that counts through theirs; -1 stands for any value. */
  Shuffle,
  /** One or two vectors, then a vector of such counts, which wrap around. */
  Permute,
  /** A mask and two vectors. A lane comes from the first where the mask's is negative. */
  Select,
}

/** A complex number or a vector that is made from other values. */
export interface Composition extends Node<ExpressionKind.Composition> {
  readonly how: Composing;
  /** A real constant that was made complex for an operator, which is to leave its imaginary part out. */
  readonly wasReal?: boolean;
  readonly operands: readonly Expression[];
}

export type Expression =
  | Invalid
  | IntegerConstant
  | FloatConstant
  | StringLiteral
  | Address
  | MemberAddress
  | LabelAddress
  | CompoundLiteral
  | Dereference
  | Slice
  | Unary
  | Increment
  | Binary
  | Compare
  | Logical
  | Comma
  | Conditional
  | Assignment
  | Cast
  | Call
  | InlinedCall
  | StatementExpression
  | Aggregate
  | Composition;

export const enum StatementKind {
  Expression,
  Declaration,
  Block,
  If,
  Loop,
  Switch,
  Case,
  Labelled,
  Goto,
  ComputedGoto,
  Break,
  Continue,
  Return,
  Asm,
  Context,
  Range,
}

interface Step<Kind extends StatementKind> {
  readonly kind: Kind;
  readonly position: Position;
}

export interface ExpressionStatement extends Step<StatementKind.Expression> {
  readonly expression: Expression;
}

/** Block-scope objects, static ones too. */
export interface Declaration extends Step<StatementKind.Declaration> {
  readonly variables: readonly Variable[];
}

/** A scope; also the empty statement. */
export interface Block extends Step<StatementKind.Block> {
  readonly statements: readonly Statement[];
}

export interface If extends Step<StatementKind.If> {
  readonly condition: Expression;
  readonly whenTrue: Statement;
  readonly whenFalse: Statement | undefined;
}

/** `for`, `while` and `do`. It is the scope of what `setup` declares. */
export interface Loop extends Step<StatementKind.Loop> {
  readonly setup: Statement | undefined;
  readonly condition: Expression | undefined;
  /** False for `do`. */
  readonly testsFirst: boolean;
  readonly step: Statement | undefined;
  readonly body: Statement;
}

export interface Switch extends Step<StatementKind.Switch> {
  readonly value: Expression;
  readonly body: Statement;
  /** The `Case` statements within `body`, in source order. */
  readonly cases: readonly Case[];
}

export interface Case extends Step<StatementKind.Case> {
  /** Both absent for `default`; the same node unless it is a range. After `fold`, integers or `Invalid`. */
  readonly low: Expression | undefined;
  readonly high: Expression | undefined;
  readonly body: Statement;
}

export interface Labelled extends Step<StatementKind.Labelled> {
  readonly label: Label;
  readonly body: Statement;
}

export interface Goto extends Step<StatementKind.Goto> {
  readonly label: Label;
}

export interface ComputedGoto extends Step<StatementKind.ComputedGoto> {
  readonly address: Expression;
  /** Every label of the function whose address is taken. */
  readonly targets: readonly Label[];
}

/** Of the innermost loop or switch. */
export type Break = Step<StatementKind.Break>;
export type Continue = Step<StatementKind.Continue>;

export interface Return extends Step<StatementKind.Return> {
  readonly value: Expression | undefined;
}

export interface AsmOperand {
  readonly name: string;
  readonly constraint: string;
  /** The operand can only be in memory, and `value` is its address. Any other output is a `Dereference`. */
  readonly inMemory: boolean;
  readonly value: Expression;
}

export interface Asm extends Step<StatementKind.Asm> {
  readonly template: string;
  /** It has no colon, so a `%` in it stands for itself. */
  readonly isBasic: boolean;
  readonly outputs: readonly AsmOperand[];
  readonly inputs: readonly AsmOperand[];
  readonly clobbers: readonly string[];
  readonly labels: readonly Label[];
  readonly labelNames: readonly string[];
}

/** `__context__(lock, change)`. */
export interface ContextChange extends Step<StatementKind.Context> {
  /** Never computed. Absent where none is named or it is no valid expression, as with `RCU`. */
  readonly lock: Expression | undefined;
  /** The lock as it is written, less blanks. */
  readonly lockText: string;
  /** For one of the statements that Linux has for clang, what it says in place of `change`. Else empty. */
  readonly words: readonly string[];
  readonly change: Expression;
}

/** `__range__(value, low, high)`. */
export interface RangeCheck extends Step<StatementKind.Range> {
  readonly value: Expression;
  readonly low: Expression;
  readonly high: Expression;
}

export type Statement =
  | ExpressionStatement
  | Declaration
  | Block
  | If
  | Loop
  | Switch
  | Case
  | Labelled
  | Goto
  | ComputedGoto
  | Break
  | Continue
  | Return
  | Asm
  | ContextChange
  | RangeCheck;

export interface FunctionBody {
  readonly variable: Variable;
  readonly returnType: Type;
  /** Of the closing brace. */
  readonly end: Position;
  readonly parameters: readonly Variable[];
  readonly body: Block;
}
