/** Declaration specifiers: storage classes, qualifiers and the base type. */
import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import { Punctuator } from "../lex/token.ts";
import { modifierWords } from "../types/print.ts";
import { Modifier } from "../types/type.ts";
import { addModifier, addSpace, atAttribute, parseAlignas, parseAttributes } from "./attributes.ts";
import { parseTypeName } from "./declarators.ts";
import { parseExpression, parseParenthesized } from "./expressions.ts";
import { Keyword, NAMED_TYPES } from "./keywords.ts";
import type { Parser } from "./parser.ts";
import {
  type Attributes,
  type BaseType,
  type BuiltinType,
  type Declarator,
  type Specifiers,
  Syntax,
} from "./syntax.ts";
import { parseTagged } from "./tags.ts";

/** The words that combine into an arithmetic type, as a set of bits. */
const enum TypeWord {
  None = 0,
  Char = 1 << 0,
  Short = 1 << 1,
  Int = 1 << 2,
  Long = 1 << 3,
  LongLong = 1 << 4,
  Signed = 1 << 5,
  Unsigned = 1 << 6,
  Float = 1 << 7,
  Double = 1 << 8,
  Int128 = 1 << 9,
  BitInt = 1 << 10,
  /** A type that combines with nothing. */
  Whole = 1 << 11,
  Sign = Signed | Unsigned,
  Core = Char | Int | Float | Double | Int128 | BitInt | Whole,
}

/** Each word, and those that cannot stand with it. */
const WORDS: (readonly [TypeWord, number] | undefined)[] = [];
WORDS[Keyword.Char] = [TypeWord.Char, TypeWord.Core | TypeWord.Short | TypeWord.Long];
WORDS[Keyword.Short] = [TypeWord.Short, (TypeWord.Core & ~TypeWord.Int) | TypeWord.Short | TypeWord.Long];
WORDS[Keyword.Int] = [TypeWord.Int, TypeWord.Core];
WORDS[Keyword.Long] = [
  TypeWord.Long,
  (TypeWord.Core & ~(TypeWord.Int | TypeWord.Double)) | TypeWord.Short | TypeWord.LongLong,
];
WORDS[Keyword.Signed] = [TypeWord.Signed, TypeWord.Sign | TypeWord.Float | TypeWord.Double | TypeWord.Whole];
WORDS[Keyword.Unsigned] = [TypeWord.Unsigned, TypeWord.Sign | TypeWord.Float | TypeWord.Double | TypeWord.Whole];
WORDS[Keyword.Float] = [TypeWord.Float, ~0];
WORDS[Keyword.Double] = [TypeWord.Double, ~TypeWord.Long];
WORDS[Keyword.Int128] = [TypeWord.Int128, ~TypeWord.Sign];
WORDS[Keyword.BitInt] = [TypeWord.BitInt, ~TypeWord.Sign];
const WHOLE = [TypeWord.Whole, ~0] as const;

const MODIFIERS: (Modifier | undefined)[] = [];
MODIFIERS[Keyword.Extern] = Modifier.Extern;
MODIFIERS[Keyword.Static] = Modifier.Static;
MODIFIERS[Keyword.Auto] = Modifier.Auto;
MODIFIERS[Keyword.Register] = Modifier.Register;
MODIFIERS[Keyword.ThreadLocal] = Modifier.ThreadLocal;
MODIFIERS[Keyword.Inline] = Modifier.Inline;
MODIFIERS[Keyword.NoReturn] = Modifier.NoReturn;
MODIFIERS[Keyword.Const] = Modifier.Const;
MODIFIERS[Keyword.Volatile] = Modifier.Volatile;
MODIFIERS[Keyword.Restrict] = Modifier.Restrict;
MODIFIERS[Keyword.Atomic] = Modifier.Atomic;

const builtins = new Map<string | number, BuiltinType>();

function builtin(key: string | TypeWord): BuiltinType {
  let type = builtins.get(key);
  if (type === undefined) {
    type = { kind: Syntax.Builtin, name: typeof key === "string" ? key : nameOf(key) };
    builtins.set(key, type);
  }
  return type;
}

function nameOf(words: TypeWord): string {
  if (words & TypeWord.Float) return "float";
  if (words & TypeWord.Double) return words & TypeWord.Long ? "long double" : "double";
  const sign = words & TypeWord.Unsigned ? "unsigned " : words & TypeWord.Signed ? "signed " : "";
  if (words & TypeWord.Char) return `${sign}char`;
  if (words & TypeWord.Short) return `${sign}short`;
  if (words & TypeWord.Int128) return `${sign}__int128`;
  return sign + (words & TypeWord.LongLong ? "long long" : words & TypeWord.Long ? "long" : "int");
}

const INT = builtin("int");

export function implicitSpecifiers(parser: Parser): Specifiers {
  const position = parser.position;
  return { position, modifiers: 0, rare: undefined, attributeNames: "", base: INT, implicit: true, isTypedef: false };
}

export function parseSpecifiers(parser: Parser): Specifiers {
  const specifiers = implicitSpecifiers(parser);
  let seen = 0;
  let isComplex = false;
  for (;;) {
    const token = parser.token;
    if (!parser.isIdentifier(token)) {
      if (!atAttribute(parser)) break;
      parseAttributes(parser, specifiers);
      continue;
    }
    const keyword = parser.keywordOf(token);
    if (keyword === Keyword.None) {
      if (seen !== 0 || !parser.isTypedefName(token)) break;
      specifiers.base = { kind: Syntax.TypedefName, name: token, local: parser.scope.local(token) as Declarator };
      seen = TypeWord.Whole;
      parser.advance();
      continue;
    }
    if (keyword > Keyword.LastSpecifier || (!parser.isReserved(token) && isDeclaredName(parser, keyword, seen))) break;
    const isAtomicType =
      keyword === Keyword.Atomic && parser.peek() === Punctuator.LeftParen && parser.beginsType(parser.peek(2));
    if (keyword < Keyword.Void && !isAtomicType) {
      parseNonTypeSpecifier(parser, specifiers, keyword);
      continue;
    }
    if (keyword === Keyword.Complex) {
      isComplex = true;
      parser.advance();
      continue;
    }
    const [word, conflicts] = WORDS[keyword] ?? WHOLE;
    const conflict = seen & (word === TypeWord.Long && seen & TypeWord.Long && seen & TypeWord.Double ? ~0 : conflicts);
    if (conflict !== 0) {
      reportConflict(parser, keyword === Keyword.Void ? TypeWord.Int : word, conflict);
      break;
    }
    seen |= word === TypeWord.Long && seen & TypeWord.Long ? TypeWord.LongLong : word;
    if (word === TypeWord.Whole || word === TypeWord.BitInt)
      specifiers.base = parseWholeType(parser, keyword, specifiers);
    else parser.advance();
  }
  if (isComplex && seen === 0) seen = TypeWord.Double;
  specifiers.implicit = seen === 0;
  if (specifiers.modifiers & Modifier.Auto) settleAuto(parser, specifiers);
  if (specifiers.base.kind === Syntax.BitPrecise)
    specifiers.base = { ...specifiers.base, signed: !(seen & TypeWord.Unsigned) };
  else if (seen !== 0 && seen !== TypeWord.Whole) specifiers.base = builtin(seen);
  if (isComplex) specifiers.base = complexVersion(parser, specifiers);
  return specifiers;
}

/** Beside another storage class, `auto` only asks for the type to be inferred. */
function settleAuto(parser: Parser, specifiers: Specifiers): void {
  if ((specifiers.modifiers & Modifier.Storage) === Modifier.Auto) return;
  specifiers.modifiers &= ~Modifier.Auto;
  if (specifiers.implicit) specifiers.base = { kind: Syntax.Inferred };
  else parser.report(say.badSpecifiers, parser.position, "multiple storage classes");
  specifiers.implicit = false;
}

function complexVersion(parser: Parser, { base, position }: Specifiers): BaseType {
  if (base.kind === Syntax.Builtin && !/^(?:void|bool)/.test(base.name)) return builtin(`${base.name} _Complex`);
  parser.report(say.badSpecifiers, position, "_Complex needs the keywords of an integer or a floating type");
  return base;
}

/** Whether a word that is a keyword only until it is declared is being declared here, as in `typedef int bool;`. */
function isDeclaredName(parser: Parser, keyword: Keyword, seen: TypeWord): boolean {
  if (keyword === Keyword.NamedType || keyword === Keyword.TypeofUnqual) return seen !== 0;
  if (keyword === Keyword.Segment || keyword === Keyword.Nullability) return false;
  if (keyword === Keyword.Alignas) return parser.peek() !== Punctuator.LeftParen;
  return !parser.isIdentifier(parser.peek());
}

function reportConflict(parser: Parser, word: TypeWord, conflict: TypeWord): void {
  const names: [TypeWord, string][] = [
    [TypeWord.LongLong, "long long"],
    [TypeWord.Long, "long"],
    [TypeWord.Short, "short"],
    [TypeWord.Signed, "signed"],
    [TypeWord.Unsigned, "unsigned"],
    [TypeWord.Char, "char"],
    [TypeWord.Float, "float"],
    [TypeWord.Double, "double"],
  ];
  const earlier = names.find(([bit]) => conflict & bit)?.[1];
  const areTwoTypes = (word & TypeWord.Core && conflict & TypeWord.Core) || earlier === undefined;
  const text = areTwoTypes
    ? "two or more data types in declaration specifiers"
    : `impossible combination of type specifiers: ${word === TypeWord.Long && conflict & TypeWord.Double && conflict & TypeWord.Long ? "long long double" : `${earlier} ${parser.show()}`}`;
  parser.report(say.badSpecifiers, parser.position, text);
}

function parseNonTypeSpecifier(parser: Parser, specifiers: Specifiers, keyword: Keyword): void {
  if (keyword === Keyword.Attribute || keyword === Keyword.Alignas) {
    (keyword === Keyword.Attribute ? parseAttributes : parseAlignas)(parser, specifiers);
    return;
  }
  if (keyword === Keyword.Segment) addSpace(parser, specifiers, parser.show(), parser.position);
  const modifier = MODIFIERS[keyword] ?? Modifier.None;
  parser.advance();
  if (keyword <= Keyword.Register) {
    const earlier = specifiers.modifiers & Modifier.Storage;
    const isRepeated = keyword === Keyword.Typedef ? specifiers.isTypedef : earlier === modifier;
    // In C23 `auto` may join another storage class, as in `static auto n = 1`; see `settleAuto`.
    const mayJoin =
      parser.settings.standard >= 2023 &&
      keyword !== Keyword.Typedef &&
      (earlier === Modifier.Auto || (modifier === Modifier.Auto && !(earlier & Modifier.Auto)));
    if (isRepeated || (earlier !== 0 && !mayJoin) || specifiers.isTypedef) {
      const text = isRepeated ? `duplicate ${storageClassOf(specifiers)}` : "multiple storage classes";
      parser.report(say.badSpecifiers, parser.position, text);
      return;
    }
  }
  addModifier(parser, specifiers, modifier);
  if (keyword === Keyword.Typedef) specifiers.isTypedef = true;
  if (keyword === Keyword.Constexpr) specifiers.modifiers |= Modifier.Const | Modifier.Constexpr;
  if (
    specifiers.modifiers & Modifier.ThreadLocal &&
    (specifiers.isTypedef || specifiers.modifiers & (Modifier.Auto | Modifier.Register))
  ) {
    parser.report(say.badSpecifiers, parser.position, `__thread cannot be used with '${storageClassOf(specifiers)}'`);
    specifiers.modifiers &= ~Modifier.ThreadLocal;
  }
}

function storageClassOf({ isTypedef, modifiers }: Specifiers): string {
  return modifierWords(isTypedef ? Modifier.UserType : modifiers & Modifier.Storage)[0];
}

/** (type-qualifier | attribute)* */
export function parseQualifiers(parser: Parser, into: Attributes): void {
  for (;;) {
    const keyword = parser.keywordOf(parser.token);
    if (keyword >= Keyword.Const && keyword <= Keyword.Nullability) {
      if (keyword === Keyword.Segment) addSpace(parser, into, parser.show(), parser.position);
      parser.advance();
      addModifier(parser, into, MODIFIERS[keyword] ?? Modifier.None);
    } else if (atAttribute(parser)) {
      parseAttributes(parser, into);
    } else {
      return;
    }
  }
}

function parseWholeType(parser: Parser, keyword: Keyword, specifiers: Specifiers): BaseType {
  const position = parser.position;
  const text = parser.show();
  parser.advance();
  switch (keyword) {
    case Keyword.Void:
      return builtin("void");
    case Keyword.NamedType:
      return builtin(NAMED_TYPES[text] ?? text);
    case Keyword.AutoType:
      return { kind: Syntax.Inferred };
    case Keyword.BitInt:
      return { kind: Syntax.BitPrecise, position, width: parseParenthesized(parser, "after _BitInt"), signed: true };
    case Keyword.Struct:
      return parseTagged(parser, "struct");
    case Keyword.Union:
      return parseTagged(parser, "union");
    case Keyword.Enum:
      return parseTagged(parser, "enum");
    default:
      if (keyword === Keyword.Atomic) specifiers.modifiers |= Modifier.Atomic;
      return parseTypeOf(parser, keyword === Keyword.TypeofUnqual);
  }
}

/** '(' (type-name | expression) ')' */
function parseTypeOf(parser: Parser, unqualified: boolean): BaseType {
  const position = parser.position;
  if (!parser.accept(Punctuator.LeftParen)) {
    return { kind: Syntax.TypeOf, position, operand: parser.complain("expected '(' after typeof"), unqualified };
  }
  parser.descend();
  const operand = parser.beginsType(parser.token)
    ? parseTypeName(parser)
    : (parseExpression(parser) ?? parser.complain("expected expression after the '(' token"));
  parser.ascend();
  parser.expect(Punctuator.RightParen, "after typeof");
  return { kind: Syntax.TypeOf, position, operand, unqualified };
}
