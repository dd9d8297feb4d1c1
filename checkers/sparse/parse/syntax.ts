/**
 * The syntax tree. It never changes and holds nothing of a unit, so the parse of a header serves every unit that
 * includes it. Names with block scope point at their declarations; the others are looked up in the unit.
 */

import type { Real } from "../language/real.ts";
import type { Position } from "../lex/position.ts";
import type { Punctuator, Token } from "../lex/token.ts";
import type { Modifier, Trait } from "../types/type.ts";

export const NO_NAME: Token = 0;

export const enum Syntax {
  Missing,
  Integer,
  Float,
  String,
  Name,
  Prefix,
  Postfix,
  Binary,
  Assignment,
  Conditional,
  Cast,
  CompoundLiteral,
  Measure,
  Member,
  Index,
  Call,
  StatementExpression,
  LabelAddress,
  Generic,
  OffsetOf,
  TypesCompatible,
  TypeValue,
  Part,
  Imaginary,
  Braces,

  ExpressionStatement,
  Declaration,
  StaticAssertion,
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

  Declarator,
  Enumerator,
  Builtin,
  TypedefName,
  Tagged,
  TypeOf,
  BitPrecise,
  Inferred,
  Alignment,
  Qualified,
  Pointer,
  Array,
  Function,
}

interface Node<Kind extends Syntax> {
  readonly kind: Kind;
  readonly position: Position;
}

// Expressions

/** Has been reported already. */
export type Missing = Node<Syntax.Missing>;

export interface IntegerLiteral extends Node<Syntax.Integer> {
  readonly value: bigint;
  /** A builtin type's name, or "wchar_t". */
  readonly typeName: string;
  /** A plain character constant, whose value is that of a `char`. */
  readonly isCharacter: boolean;
}

export interface FloatLiteral extends Node<Syntax.Float> {
  /** Exactly as it is written. */
  readonly value: Real;
  readonly typeName: string;
}

/** A number with the suffix `i` or `j`. */
export interface ImaginaryLiteral extends Node<Syntax.Imaginary> {
  readonly value: IntegerLiteral | FloatLiteral;
}

export interface StringLiteral extends Node<Syntax.String> {
  /** One character per element. */
  readonly value: string;
  /** Of a wide string, whose elements a character may be too narrow for. */
  readonly elements?: readonly number[];
  /** Of the elements: a builtin type's name, or "wchar_t". */
  readonly typeName: string;
  readonly parenthesized: boolean;
}

export interface Name extends Node<Syntax.Name> {
  readonly name: Token;
  readonly local: Local | undefined;
}

export interface UnaryOperation extends Node<Syntax.Prefix | Syntax.Postfix> {
  readonly operator: Punctuator;
  readonly operand: Expression;
}

export interface BinaryOperation extends Node<Syntax.Binary | Syntax.Assignment> {
  readonly operator: Punctuator;
  readonly left: Expression;
  readonly right: Expression;
  /** Only on an assignment, where it shows that `==` was not meant. */
  readonly parenthesized?: boolean;
}

export interface Conditional extends Node<Syntax.Conditional> {
  readonly condition: Expression;
  readonly whenTrue: Expression | undefined;
  readonly whenFalse: Expression;
}

export interface Cast extends Node<Syntax.Cast> {
  readonly type: Declarator;
  readonly operand: Expression;
}

export interface CompoundLiteral extends Node<Syntax.CompoundLiteral> {
  readonly type: Declarator;
  readonly initializer: Braces;
}

/** `sizeof`, `_Alignof` and their like; `targetSize` is sparse's `__sizeof_ptr__`. */
export interface Measure extends Node<Syntax.Measure> {
  readonly what: "size" | "alignment" | "targetSize" | "preferredAlignment" | "count" | "maximum" | "minimum";
  readonly operand: Expression | Declarator;
}

/** `__real__` or `__imag__`. */
export interface Part extends Node<Syntax.Part> {
  readonly isImaginary: boolean;
  readonly operand: Expression;
}

export interface MemberAccess extends Node<Syntax.Member> {
  readonly base: Expression;
  readonly name: Token;
  readonly throughPointer: boolean;
}

export interface Index extends Node<Syntax.Index> {
  readonly base: Expression;
  readonly index: Expression;
}

export interface Call extends Node<Syntax.Call> {
  readonly callee: Expression;
  readonly arguments: readonly Expression[];
}

export interface StatementExpression extends Node<Syntax.StatementExpression> {
  readonly body: Block;
}

export interface LabelAddress extends Node<Syntax.LabelAddress> {
  readonly label: Label;
}

export interface Generic extends Node<Syntax.Generic> {
  readonly control: Expression | Declarator;
  /** `type` is absent for `default`. */
  readonly associations: readonly { readonly type: Declarator | undefined; readonly value: Expression }[];
}

export interface OffsetOf extends Node<Syntax.OffsetOf> {
  readonly type: Declarator;
  readonly path: readonly Designator[];
}

export interface TypesCompatible extends Node<Syntax.TypesCompatible> {
  readonly left: Declarator;
  readonly right: Declarator;
}

/** `[type]`, which sparse lets a program compare with another; or a type as the argument of a builtin. */
export interface TypeValue extends Node<Syntax.TypeValue> {
  readonly type: Declarator;
}

/** `.name`, `[first]` or `[first ... last]`. */
export interface Designator {
  readonly position: Position;
  readonly name: Token;
  readonly first: Expression | undefined;
  readonly last: Expression | undefined;
}

export interface Braces extends Node<Syntax.Braces> {
  readonly values: readonly Initializer[];
  /** By the index of the value; absent where no value has any. */
  readonly designators: ReadonlyMap<number, readonly Designator[]> | undefined;
}

/** `groupPosition` is that of the parentheses around the whole, where there are some. */
export type Initializer = (Expression | Braces) & { readonly groupPosition?: Position };

export type Expression =
  | Missing
  | IntegerLiteral
  | FloatLiteral
  | StringLiteral
  | Name
  | UnaryOperation
  | BinaryOperation
  | Conditional
  | Cast
  | CompoundLiteral
  | Measure
  | MemberAccess
  | Index
  | Call
  | StatementExpression
  | LabelAddress
  | Generic
  | OffsetOf
  | TypesCompatible
  | TypeValue
  | Part
  | ImaginaryLiteral;

// Types and declarations

export interface ContextAttribute {
  readonly lock: string;
  /** An annotation has either words or counts; see `ContextAnnotation`. */
  readonly words: readonly string[];
  readonly entry: Expression | undefined;
  readonly exit: Expression | undefined;
}

export interface Alignment extends Node<Syntax.Alignment> {
  /** Absent where the largest alignment is asked for. */
  readonly operand: Expression | Declarator | undefined;
  /** `_Alignas` rather than an attribute. */
  readonly isKeyword: boolean;
}

/** What is checked even if nothing uses it. A declarator here is a bit-field, or a type name with a storage class. */
export type EagerCheck = Declarator | TaggedType | StaticAssertion | Alignment | ContextChange;

export interface VectorAttribute {
  readonly position: Position;
  /** `vector_size` counts bytes; the others count lanes. */
  readonly attribute: string;
  readonly size: Expression;
}

/** The attributes that few declarations have. */
export interface RareAttributes {
  position: Position;
  space: string;
  alignments: Alignment[];
  contexts: ContextAttribute[];
  mode: string;
  vector: VectorAttribute | undefined;
  cleanup: Expression | undefined;
  /** Only where code is compiled: the argument of `alias`, `section` and their like, and the name after `asm`. */
  linkage: Map<string, string> | undefined;
  traits: Trait;
}

/** Qualifiers, storage classes and attributes. */
export interface Attributes {
  modifiers: Modifier;
  rare: RareAttributes | undefined;
  /**
   * The name of every attribute, each after a blank; for `counted_by` also its argument, as in " packed counted_by
   * (n)".
   */
  attributeNames: string;
}

export interface BuiltinType {
  readonly kind: Syntax.Builtin;
  readonly name: string;
}

export interface TypedefName {
  readonly kind: Syntax.TypedefName;
  readonly name: Token;
  readonly local: Declarator | undefined;
}

export type TagKeyword = "struct" | "union" | "enum";

/** A tag with block scope. */
export interface LocalTag {
  definition: TagDefinition | undefined;
}

export interface TaggedType extends Node<Syntax.Tagged> {
  readonly keyword: TagKeyword;
  readonly tag: Token;
  readonly local: LocalTag | undefined;
  /** Nothing has declared `local` yet, so a tag with file scope, if there is one, is meant. */
  readonly tentative: boolean;
  readonly definition: TagDefinition | undefined;
}

export interface TagDefinition extends Attributes {
  readonly keyword: TagKeyword;
  readonly tag: Token;
  readonly position: Position;
  /** Of the opening brace. */
  readonly bodyPosition: Position;
  endPosition: Position;
  readonly members: Declarator[];
  readonly enumerators: Enumerator[];
  /** `enum e : type`. */
  fixedType: Declarator | undefined;
  /** What `#pragma pack` says at its closing brace, if anything. */
  packing: number | undefined;
}

export interface Enumerator extends Node<Syntax.Enumerator> {
  readonly endPosition: Position;
  readonly name: Token;
  readonly value: Expression | undefined;
  readonly owner: TaggedType;
}

export interface TypeOf extends Node<Syntax.TypeOf> {
  readonly operand: Expression | Declarator;
  readonly unqualified: boolean;
}

export interface BitPrecise extends Node<Syntax.BitPrecise> {
  readonly width: Expression;
  readonly signed: boolean;
}

/** `__auto_type`, or C23's `auto`. */
export interface Inferred {
  readonly kind: Syntax.Inferred;
}

export type BaseType = BuiltinType | TypedefName | TaggedType | TypeOf | BitPrecise | Inferred;

export interface Specifiers extends Attributes {
  readonly position: Position;
  base: BaseType;
  /** No type was written, and `base` is `int`. */
  implicit: boolean;
  isTypedef: boolean;
}

export interface PointerDerivation extends Attributes {
  /** `Qualified` is no pointer, only attributes at the start of a parenthesized declarator. */
  readonly kind: Syntax.Pointer | Syntax.Qualified;
  readonly position: Position;
  endPosition: Position;
  readonly next: Derivation | undefined;
}

export interface ArrayDerivation extends Node<Syntax.Array> {
  endPosition: Position;
  readonly length: Expression | undefined;
  /** Those within the brackets of a parameter. */
  readonly qualifiers: Modifier;
  readonly next: Derivation | undefined;
}

export interface FunctionDerivation extends Node<Syntax.Function> {
  endPosition: Position;
  parameters: readonly Declarator[];
  readonly variadic: boolean;
  /** `()` and a list of names say nothing of the parameters' types. */
  readonly style: "prototype" | "empty" | "names";
  readonly next: Derivation | undefined;
}

/** The first of a chain is nearest to the name; the last applies to the specifiers. */
export type Derivation = PointerDerivation | ArrayDerivation | FunctionDerivation;

export interface BitfieldWidth {
  readonly value: Expression;
  readonly colonPosition: Position;
  /** Of the token after it. */
  readonly widthEnd: Position;
}

/** One declared name, member or parameter, or a type name. Its own attributes are those after it. */
export interface Declarator extends Node<Syntax.Declarator>, Attributes {
  /** Where it begins, which for a parameter is with its specifiers. */
  position: Position;
  readonly specifiers: Specifiers;
  name: Token;
  namePosition: Position;
  endPosition: Position;
  derivation: Derivation | undefined;
  isParameter: boolean;
  width: BitfieldWidth | undefined;
  initializer: Initializer | undefined;
  body: FunctionDefinition | undefined;
  /** With block scope: the declaration of the same name earlier in the same block. */
  earlier: Declarator | undefined;
}

export interface FunctionDefinition {
  /** Absent for an inline function until it is used; `bodyOf` fills it in. */
  block: Block | undefined;
  /** The tokens of the body, braces included. */
  readonly tokens: Int32Array;
  readonly positions: Int32Array;
}

export type Local = Declarator | Enumerator;

// Statements

export interface Label {
  readonly name: Token;
  readonly position: Position;
  /** Where it is defined; 0 if it is not. */
  definedAt: Position;
  used: boolean;
  /** A use of it has been reported, and no jump to it is followed. */
  isFaulty: boolean;
}

export interface ExpressionStatement extends Node<Syntax.ExpressionStatement> {
  readonly expression: Expression;
}

export interface Declaration extends Node<Syntax.Declaration> {
  readonly specifiers: Specifiers;
  readonly declarators: readonly Declarator[];
}

export interface StaticAssertion extends Node<Syntax.StaticAssertion> {
  readonly condition: Expression;
  /** As it is printed, in quotes. */
  readonly message: string | undefined;
}

export interface Block extends Node<Syntax.Block> {
  readonly statements: readonly Statement[];
  /** Of the closing brace, where there is one. */
  readonly end?: Position;
}

/** A whole chain of `else if`, so that its length costs no stack. */
export interface If extends Node<Syntax.If> {
  readonly branches: readonly {
    readonly position: Position;
    readonly condition: Expression;
    readonly body: Statement;
  }[];
  readonly otherwise: Statement | undefined;
}

export interface Loop extends Node<Syntax.Loop> {
  readonly setup: Statement | undefined;
  readonly condition: Expression | undefined;
  readonly testsFirst: boolean;
  readonly step: Expression | undefined;
  readonly body: Statement;
}

export interface Switch extends Node<Syntax.Switch> {
  readonly value: Expression;
  readonly body: Statement;
}

export interface Case extends Node<Syntax.Case> {
  readonly low: Expression | undefined;
  readonly high: Expression | undefined;
  readonly body: Statement;
}

export interface Labelled extends Node<Syntax.Labelled> {
  readonly label: Label;
  readonly body: Statement;
}

export interface Goto extends Node<Syntax.Goto> {
  readonly label: Label;
}

export interface ComputedGoto extends Node<Syntax.ComputedGoto> {
  readonly address: Expression;
  readonly targets: readonly Label[];
}

export type LoopExit = Node<Syntax.Break | Syntax.Continue>;

export interface Return extends Node<Syntax.Return> {
  readonly value: Expression | undefined;
}

export interface AsmOperand {
  readonly name: string;
  readonly constraint: string;
  readonly position: Position;
  readonly value: Expression;
}

export interface Asm extends Node<Syntax.Asm> {
  readonly template: Pick<StringLiteral, "value">;
  /** It has no colon. */
  readonly isBasic: boolean;
  readonly outputs: readonly AsmOperand[];
  readonly inputs: readonly AsmOperand[];
  readonly clobbers: readonly string[];
  readonly labels: readonly Label[];
}

export interface ContextChange extends Node<Syntax.Context> {
  readonly lock: Expression | undefined;
  readonly lockText: string;
  readonly words: readonly string[];
  readonly change: Expression;
}

export interface RangeCheck extends Node<Syntax.Range> {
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
  | LoopExit
  | Return
  | Asm
  | ContextChange
  | RangeCheck;
