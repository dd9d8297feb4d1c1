/** GNU and C23 attributes. Those that bear on checking are kept; the rest are skipped. */
import { cannotCompile } from "../diagnostics/back-end.ts";
import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import { ATTRIBUTE_NAMES, NEWER_ATTRIBUTE_NAMES, plainAttributeName } from "../language/attribute-names.ts";
import { machineMode } from "../language/modes.ts";
import type { Position } from "../lex/position.ts";
import { Punctuator, TokenKind } from "../lex/token.ts";
import { modifierWords } from "../types/print.ts";
import { Modifier, Trait } from "../types/type.ts";
import { parseTypeName } from "./declarators.ts";
import { parseAssignment, parseConditional, parseEnclosed } from "./expressions.ts";
import { Keyword } from "./keywords.ts";
import { parseLockAttribute } from "./lock-annotations.ts";
import { parseNumber } from "./numbers.ts";
import type { Parser } from "./parser.ts";
import {
  type Alignment,
  type Attributes,
  type Declarator,
  type Expression,
  type RareAttributes,
  Syntax,
} from "./syntax.ts";

const MODIFIER_ATTRIBUTES = new Map<string, Modifier>([
  ["bitwise", Modifier.Bitwise],
  ["force", Modifier.Force],
  ["nocast", Modifier.NoCast],
  ["noderef", Modifier.NoDeref],
  ["safe", Modifier.Safe],
  ["weak", Modifier.Weak],
  ["nonstring", Modifier.NonString],
  ["unused", Modifier.Unused],
  ["maybe_unused", Modifier.Unused],
  ["externally_visible", Modifier.ExternallyVisible | Modifier.Addressable],
  ["noreturn", Modifier.NoReturn],
  ["_Noreturn", Modifier.NoReturn],
  ["pure", Modifier.Pure],
  ["const", Modifier.Pure],
  ["gnu_inline", Modifier.GnuInline],
]);

const TRAIT_ATTRIBUTES = new Map<string, Trait>([
  ["packed", Trait.Packed],
  ["designated_init", Trait.DesignatedInit],
  ["transparent_union", Trait.Transparent],
]);

/** These change what code does, in ways that neither the types nor the back end know. */
const UNCOMPILED_ATTRIBUTES = `segment ms_abi regcall vectorcall preserve_most preserve_all interrupt naked ms_struct
  no_caller_saved_registers scalar_storage_order hardbool overloadable pass_object_size pass_dynamic_object_size
  ifunc symver copy`.split(/\s+/);

export function noAttributes(): Attributes {
  return { modifiers: Modifier.None, rare: undefined, attributeNames: "" };
}

export function hasAttribute({ specifiers, attributeNames }: Declarator, name: string): boolean {
  return `${specifiers.attributeNames}${attributeNames} `.includes(` ${name} `);
}

const NOT_TO_BE_REPEATED = Modifier.Inherited | Modifier.Safe | Modifier.Bitwise | Modifier.Inline;

export function addModifier(parser: Parser, into: Attributes, modifier: Modifier): void {
  if (into.modifiers & modifier & NOT_TO_BE_REPEATED)
    parser.report(say.duplicateSpecifier, parser.position, modifierWords(modifier)[0]);
  into.modifiers |= modifier;
}

function rareOf(attributes: Attributes, position: Position): RareAttributes {
  attributes.rare ??= {
    position,
    space: "",
    alignments: [],
    contexts: [],
    mode: "",
    vector: undefined,
    cleanup: undefined,
    linkage: undefined,
    traits: Trait.None,
  };
  return attributes.rare;
}

export function noteLinkage(into: Attributes, position: Position, name: string, argument: string): void {
  const rare = rareOf(into, position);
  rare.linkage = (rare.linkage ?? new Map()).set(name, argument);
}

export function atAttribute(parser: Parser): boolean {
  if (parser.token === Punctuator.LeftBracket) return parser.peek() === Punctuator.LeftBracket;
  return parser.keywordOf(parser.token) === Keyword.Attribute;
}

/** ('__attribute__' '((' attribute-list '))' | '[[' attribute-list ']]')* */
export function parseAttributes(parser: Parser, into: Attributes): void {
  while (atAttribute(parser)) {
    const isStandard = parser.token === Punctuator.LeftBracket;
    if (!isStandard) parser.advance();
    const open = isStandard ? Punctuator.LeftBracket : Punctuator.LeftParen;
    const close = isStandard ? Punctuator.RightBracket : Punctuator.RightParen;
    parser.expect(open, "after attribute");
    parser.expect(open, "after attribute");
    do {
      if (isStandard && parser.peek() === Punctuator.Colon && parser.peek(2) === Punctuator.Colon) {
        parser.moveTo(parser.index + 3);
      }
      if (parser.isIdentifier(parser.token)) parseAttribute(parser, into);
    } while (parser.accept(Punctuator.Comma));
    parser.expect(close, "after attribute");
    parser.expect(close, "after attribute");
  }
}

function parseAttribute(parser: Parser, into: Attributes): void {
  const position = parser.position;
  const spelling = parser.show();
  const name = plainAttributeName(spelling);
  parser.advance();
  into.attributeNames += ` ${name}`;
  switch (name) {
    case "vector_size":
    case "ext_vector_type":
    case "neon_vector_type":
    case "neon_polyvector_type": {
      const size = parser.at(Punctuator.LeftParen) ? parseArgument(parser) : undefined;
      if (size === undefined)
        parser.report(say.badAttribute, position, `an argument is expected for attribute '${name}'`);
      else rareOf(into, position).vector = { position, attribute: name, size };
      return;
    }
    case "aligned": {
      const operand = parser.at(Punctuator.LeftParen) ? parseArgument(parser) : undefined;
      rareOf(into, position).alignments.push({
        kind: Syntax.Alignment,
        position: parser.position,
        operand,
        isKeyword: false,
      });
      return;
    }
    case "cleanup":
      parseCleanup(parser, into, position);
      return;
    case "address_space":
      parseAddressSpace(parser, into);
      return;
    case "context":
      parseContext(parser, rareOf(into, position));
      return;
    case "lock_annotation":
      rareOf(into, position).contexts.push(...parseLockAttribute(parser));
      return;
    case "reentrant_capability":
      rareOf(into, position).traits |= Trait.Reentrant;
      return;
    case "mode":
      parseMode(parser, rareOf(into, position));
      return;
    case "transparent_union":
      parser.report(say.transparentUnion, parser.position);
      break;
  }
  addModifier(parser, into, MODIFIER_ATTRIBUTES.get(name) ?? Modifier.None);
  const trait = TRAIT_ATTRIBUTES.get(name);
  if (trait !== undefined) rareOf(into, parser.position).traits |= trait;
  if (!ATTRIBUTE_NAMES.has(name) && !NEWER_ATTRIBUTE_NAMES.has(name) && !MODIFIER_ATTRIBUTES.has(name)) {
    parser.report(say.unknownAttribute, position, spelling);
  }
  const start = parser.index;
  if (parser.token === Punctuator.LeftParen) parser.skipGroup();
  if (name === "counted_by") into.attributeNames += ` ${parser.textFrom(start)}`;
  if (!parser.settings.compiles) return;
  if (UNCOMPILED_ATTRIBUTES.includes(name)) parser.report(cannotCompile, position, `the attribute '${name}'`);
  if (/^(?:alias|weakref|section|visibility|constructor|destructor)$/.test(name))
    noteLinkage(into, position, name, parser.textFrom(start).replace(/[()"]/g, ""));
}

function parseArgument(parser: Parser, where = "in attribute"): Expression | undefined {
  parser.advance();
  const argument = parseAssignment(parser);
  parser.expect(Punctuator.RightParen, where);
  return argument;
}

function parseCleanup(parser: Parser, into: Attributes, position: Position): void {
  const hasList = parser.at(Punctuator.LeftParen);
  const start = hasList ? parser.positions[parser.index + 1] : parser.position;
  const argument = hasList ? parseArgument(parser, "after attribute's argument'") : undefined;
  if (argument?.kind === Syntax.Name) rareOf(into, position).cleanup = argument;
  else if (argument !== undefined) parser.report(say.badAttribute, argument.position, "argument is not an identifier");
  else parser.report(say.badAttribute, start, "an argument is expected for attribute 'cleanup'");
}

/** '_Alignas' '(' (type-name | constant) ')' */
export function parseAlignas(parser: Parser, into: Attributes): void {
  parser.advance();
  const position = parser.position;
  if (!parser.accept(Punctuator.LeftParen)) {
    parser.complain("expected '(' after _Alignas");
    return;
  }
  const operand = parser.beginsType(parser.token) ? parseTypeName(parser) : parseEnclosed(parser, parseConditional);
  parser.expect(Punctuator.RightParen, "after _Alignas(...");
  const alignment: Alignment = { kind: Syntax.Alignment, position: parser.position, operand, isKeyword: true };
  rareOf(into, position).alignments.push(alignment);
  into.attributeNames += " aligned";
  if (parser.labels === undefined) parser.requestCheck(alignment);
}

/** '(' (identifier | number) ')' */
function parseAddressSpace(parser: Parser, into: Attributes): void {
  parser.expect(Punctuator.LeftParen, "after address_space attribute");
  const position = parser.position;
  let space = "";
  if (parser.spellings.kind(parser.token) === TokenKind.Number) {
    const number = parseNumber(parser);
    if (number.kind === Syntax.Integer && number.value !== 0n) space = `<asn:${number.value}>`;
  } else if (!parser.derailed) {
    if (parser.isIdentifier(parser.token)) space = parser.show();
    else parser.report(say.doubtfulAttribute, position, "invalid address space name");
    parser.advance();
  }
  if (space !== "") addSpace(parser, into, space, position);
  parser.expect(Punctuator.RightParen, "after address_space attribute");
}

export function addSpace(parser: Parser, into: Attributes, space: string, position: Position): void {
  const rare = rareOf(into, position);
  if (rare.space !== "" && rare.space !== space) parser.report(say.multipleSpaces, position, rare.space, space);
  rare.space = space;
}

/** '(' (lock ',')? entry ',' exit ')' */
function parseContext(parser: Parser, into: RareAttributes): void {
  const argument = (): Expression => parseConditional(parser) ?? parser.missing();
  parser.expect(Punctuator.LeftParen, "after context attribute");
  const start = parser.index;
  const { events } = parser.output;
  const earlierEvents = events.length;
  const first = argument();
  // The lock is only a name: what it mentions need not be in scope.
  events.push(...events.splice(earlierEvents).filter(({ kind }) => kind !== "check"));
  const lock = parser.textFrom(start);
  parser.expect(Punctuator.Comma, "after context 1st argument");
  const second = argument();
  if (parser.accept(Punctuator.Comma)) {
    into.contexts.push({ lock, words: [], entry: second, exit: argument() });
    parser.expect(Punctuator.RightParen, "after context 3rd argument");
  } else {
    into.contexts.push({ lock: "", words: [], entry: first, exit: second });
    parser.expect(Punctuator.RightParen, "after context 2nd argument");
  }
}

function parseMode(parser: Parser, into: RareAttributes): void {
  parser.expect(Punctuator.LeftParen, "after mode attribute");
  if (parser.isIdentifier(parser.token)) {
    const mode = plainAttributeName(parser.show());
    if (machineMode(mode) !== undefined) into.mode = mode;
    else parser.report(say.badAttribute, parser.position, `unknown mode attribute ${parser.show()}`);
    parser.advance();
  } else {
    parser.complain("expect attribute mode symbol");
  }
  parser.expect(Punctuator.RightParen, "after mode attribute");
}
