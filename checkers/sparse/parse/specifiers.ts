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
const enum Word {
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
const WORDS: (readonly [Word, number] | undefined)[] = [];
WORDS[Keyword.Char] = [Word.Char, Word.Core | Word.Short | Word.Long];
WORDS[Keyword.Short] = [Word.Short, (Word.Core & ~Word.Int) | Word.Short | Word.Long];
WORDS[Keyword.Int] = [Word.Int, Word.Core];
WORDS[Keyword.Long] = [Word.Long, (Word.Core & ~(Word.Int | Word.Double)) | Word.Short | Word.LongLong];
WORDS[Keyword.Signed] = [Word.Signed, Word.Sign | Word.Float | Word.Double | Word.Whole];
WORDS[Keyword.Unsigned] = [Word.Unsigned, Word.Sign | Word.Float | Word.Double | Word.Whole];
WORDS[Keyword.Float] = [Word.Float, ~0];
WORDS[Keyword.Double] = [Word.Double, ~Word.Long];
WORDS[Keyword.Int128] = [Word.Int128, ~Word.Sign];
WORDS[Keyword.BitInt] = [Word.BitInt, ~Word.Sign];
const WHOLE = [Word.Whole, ~0] as const;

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

function builtin(key: string | Word): BuiltinType {
  let type = builtins.get(key);
  if (type === undefined) {
    type = { kind: Syntax.Builtin, name: typeof key === "string" ? key : nameOf(key) };
    builtins.set(key, type);
  }
  return type;
}

function nameOf(words: Word): string {
  if (words & Word.Float) return "float";
  if (words & Word.Double) return words & Word.Long ? "long double" : "double";
  const sign = words & Word.Unsigned ? "unsigned " : words & Word.Signed ? "signed " : "";
  if (words & Word.Char) return `${sign}char`;
  if (words & Word.Short) return `${sign}short`;
  if (words & Word.Int128) return `${sign}__int128`;
  return sign + (words & Word.LongLong ? "long long" : words & Word.Long ? "long" : "int");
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
      seen = Word.Whole;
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
    const conflict = seen & (word === Word.Long && seen & Word.Long && seen & Word.Double ? ~0 : conflicts);
    if (conflict !== 0) {
      reportConflict(parser, keyword === Keyword.Void ? Word.Int : word, conflict);
      break;
    }
    seen |= word === Word.Long && seen & Word.Long ? Word.LongLong : word;
    if (word === Word.Whole || word === Word.BitInt) specifiers.base = parseWholeType(parser, keyword, specifiers);
    else parser.advance();
  }
  if (isComplex && seen === 0) seen = Word.Double;
  specifiers.implicit = seen === 0;
  if (specifiers.modifiers & Modifier.Auto) settleAuto(parser, specifiers);
  if (specifiers.base.kind === Syntax.BitPrecise)
    specifiers.base = { ...specifiers.base, signed: !(seen & Word.Unsigned) };
  else if (seen !== 0 && seen !== Word.Whole) specifiers.base = builtin(seen);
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

/** Whether a yielding keyword is the name being declared. */
function isDeclaredName(parser: Parser, keyword: Keyword, seen: Word): boolean {
  if (keyword === Keyword.NamedType || keyword === Keyword.TypeofUnqual) return seen !== 0;
  if (keyword === Keyword.Segment || keyword === Keyword.Nullability) return false;
  if (keyword === Keyword.Alignas) return parser.peek() !== Punctuator.LeftParen;
  return !parser.isIdentifier(parser.peek());
}

function reportConflict(parser: Parser, word: Word, conflict: Word): void {
  const names: [Word, string][] = [
    [Word.LongLong, "long long"],
    [Word.Long, "long"],
    [Word.Short, "short"],
    [Word.Signed, "signed"],
    [Word.Unsigned, "unsigned"],
    [Word.Char, "char"],
    [Word.Float, "float"],
    [Word.Double, "double"],
  ];
  const earlier = names.find(([bit]) => conflict & bit)?.[1];
  const areTwoTypes = (word & Word.Core && conflict & Word.Core) || earlier === undefined;
  const text = areTwoTypes
    ? "two or more data types in declaration specifiers"
    : `impossible combination of type specifiers: ${word === Word.Long && conflict & Word.Double && conflict & Word.Long ? "long long double" : `${earlier} ${parser.show()}`}`;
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
