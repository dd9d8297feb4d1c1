import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import { Punctuator } from "../lex/token.ts";
import { Modifier } from "../types/type.ts";
import { atAttribute, noAttributes, parseAttributes } from "./attributes.ts";
import { parseAssignment } from "./expressions.ts";
import { Keyword } from "./keywords.ts";
import type { Parser } from "./parser.ts";
import { implicitSpecifiers, parseQualifiers, parseSpecifiers } from "./specifiers.ts";
import {
  type Declarator,
  type Derivation,
  type FunctionDerivation,
  NO_NAME,
  type PointerDerivation,
  type Specifiers,
  Syntax,
} from "./syntax.ts";

/** Whether the declarator should have a name, may have one, or has none. */
type Form = "named" | "parameter" | "abstract";

/** These are about what is declared, wherever they stand. */
const OF_DECLARED =
  Modifier.FunctionAttributes | Modifier.Unused | Modifier.Force | Modifier.Weak | Modifier.ExternallyVisible;
const NO_PARAMETERS: readonly Declarator[] = [];

function newDeclarator(parser: Parser, specifiers: Specifiers): Declarator {
  const position = parser.position;
  return {
    kind: Syntax.Declarator,
    position,
    modifiers: Modifier.None,
    rare: undefined,
    attributeNames: "",
    specifiers,
    name: NO_NAME,
    namePosition: position,
    endPosition: position,
    derivation: undefined,
    isParameter: false,
    width: undefined,
    initializer: undefined,
    body: undefined,
    earlier: undefined,
  };
}

function qualifiedDerivation(
  { position }: Parser,
  kind: PointerDerivation["kind"],
  next: Derivation | undefined,
): PointerDerivation {
  return { kind, position, endPosition: position, modifiers: Modifier.None, rare: undefined, attributeNames: "", next };
}

/** type-name: specifiers abstract-declarator */
export function parseTypeName(parser: Parser): Declarator {
  parser.descend();
  const specifiers = parseSpecifiers(parser);
  const type = parseDeclarator(parser, specifiers, "abstract");
  parser.ascend();
  // C23 lets a compound literal have a storage class.
  const isOfLiteral = parser.at(Punctuator.RightParen) && parser.peek() === Punctuator.LeftBrace;
  if (specifiers.isTypedef || (specifiers.modifiers & (Modifier.Storage | Modifier.ThreadLocal) && !isOfLiteral))
    parser.requestCheck(type);
  return type;
}

export function parseDeclarator(parser: Parser, specifiers: Specifiers, form: Form): Declarator {
  // Attributes after a comma are like specifiers of this declarator alone.
  const leading = atAttribute(parser) ? qualifiedDerivation(parser, Syntax.Qualified, undefined) : undefined;
  if (leading !== undefined) parseAttributes(parser, leading);
  const declarator = newDeclarator(parser, specifiers);
  declarator.derivation = parseDerivations(parser, declarator, form, undefined);
  declarator.attributeNames += leading?.attributeNames ?? "";
  if (leading !== undefined && declarator.derivation === undefined) {
    declarator.modifiers |= leading.modifiers;
    declarator.rare = leading.rare;
  } else if (leading !== undefined) {
    declarator.modifiers |= leading.modifiers & OF_DECLARED;
    joined(declarator.derivation, leading);
  }
  declarator.endPosition = parser.position;
  return declarator;
}

/** declarator: ('*' qualifier*)* (identifier | '(' declarator ')')? suffix*. Gives the chain that ends in `inner`. */
function parseDerivations(
  parser: Parser,
  declarator: Declarator,
  form: Form,
  inner: Derivation | undefined,
): Derivation | undefined {
  let chain = inner;
  while (parser.token === Punctuator.Star) {
    const pointer = qualifiedDerivation(parser, Syntax.Pointer, chain);
    parser.advance();
    parseQualifiers(parser, pointer);
    pointer.endPosition = parser.position;
    declarator.modifiers |= pointer.modifiers & OF_DECLARED;
    declarator.attributeNames += pointer.attributeNames;
    chain = pointer;
  }
  if (form !== "abstract" && parser.isIdentifier(parser.token)) {
    declarator.name = parser.token;
    declarator.namePosition = parser.position;
    parser.advance();
  } else if (parser.token === Punctuator.LeftParen && isNested(parser, form)) {
    return parseNested(parser, declarator, form, chain);
  }
  return parseSuffixes(parser, declarator, form, chain);
}

/** Whether a parenthesis opens a declarator rather than a list of parameters. */
function isNested(parser: Parser, form: Form): boolean {
  let next = parser.peek();
  if (parser.keywordOf(next) === Keyword.Attribute) {
    const start = parser.index;
    for (parser.advance(); parser.keywordOf(parser.token) === Keyword.Attribute; parser.skipGroup()) parser.advance();
    next = parser.token;
    parser.moveTo(start);
  }
  if (!parser.isIdentifier(next)) return next !== Punctuator.RightParen && next !== Punctuator.Ellipsis;
  return form === "named" || !parser.beginsType(next);
}

/** What is within the parentheses applies after the suffixes that follow them, so its chain is joined on afterwards. */
function parseNested(
  parser: Parser,
  declarator: Declarator,
  form: Form,
  chain: Derivation | undefined,
): Derivation | undefined {
  parser.advance();
  parser.descend();
  const leading = qualifiedDerivation(parser, Syntax.Qualified, undefined);
  parseAttributes(parser, leading);
  let nested = parseDerivations(parser, declarator, form, undefined);
  declarator.modifiers |= leading.modifiers & OF_DECLARED;
  if (nested !== undefined && (leading.modifiers !== Modifier.None || leading.rare !== undefined))
    nested = joined(nested, leading);
  parser.ascend();
  parser.expect(Punctuator.RightParen, "in nested declarator");
  return joined(nested, parseSuffixes(parser, declarator, nested === undefined ? form : "abstract", chain));
}

function joined(first: Derivation | undefined, rest: Derivation | undefined): Derivation | undefined {
  let last = first;
  while (last?.next !== undefined) last = last.next;
  if (last !== undefined) (last as { next: Derivation | undefined }).next = rest;
  return first ?? rest;
}

/** '(' parameters ')' | ('[' qualifier* length? ']')* */
function parseSuffixes(
  parser: Parser,
  declarator: Declarator,
  form: Form,
  chain: Derivation | undefined,
): Derivation | undefined {
  if (parser.token !== Punctuator.LeftParen) return parseArraySuffixes(parser, chain);
  parser.descend();
  const suffix = parseParameters(parser, declarator, form);
  parser.ascend();
  parser.expect(Punctuator.RightParen, "in function declarator");
  suffix.endPosition = parser.position;
  return joined(suffix, chain);
}

function parseArraySuffixes(parser: Parser, chain: Derivation | undefined): Derivation | undefined {
  if (parser.token !== Punctuator.LeftBracket || atAttribute(parser)) return chain;
  parser.descend();
  const suffix = parseArraySuffix(parser);
  parser.expect(Punctuator.RightBracket, "in abstract_array_declarator");
  suffix.endPosition = parser.position;
  const rest = parseArraySuffixes(parser, chain);
  parser.ascend();
  return joined(suffix, rest);
}

function parseArraySuffix(parser: Parser): Derivation {
  const position = parser.position;
  const qualifiers = noAttributes();
  let isStatic = false;
  parser.advance();
  for (
    parseQualifiers(parser, qualifiers);
    parser.keywordOf(parser.token) === Keyword.Static;
    parseQualifiers(parser, qualifiers)
  ) {
    if (isStatic) parser.report(say.badSpecifiers, parser.position, "duplicate array static declarator");
    isStatic = true;
    parser.advance();
  }
  if (parser.token === Punctuator.Star && parser.peek() === Punctuator.RightBracket) parser.advance();
  return {
    kind: Syntax.Array,
    position,
    endPosition: position,
    length: parseAssignment(parser),
    qualifiers: qualifiers.modifiers,
    next: undefined,
  };
}

function parseParameters(parser: Parser, declarator: Declarator, form: Form): FunctionDerivation {
  const position = parser.position;
  const derivation = (
    parameters: readonly Declarator[],
    variadic: boolean,
    style: FunctionDerivation["style"],
  ): FunctionDerivation => ({
    kind: Syntax.Function,
    position,
    endPosition: position,
    parameters,
    variadic,
    style,
    next: undefined,
  });
  parser.advance();
  const isModern = parser.settings.standard >= 2023;
  if (parser.token === Punctuator.RightParen) {
    if (isModern) return derivation(NO_PARAMETERS, false, "prototype");
    if (form !== "abstract" && parser.peek() !== Punctuator.Semicolon && parser.peek() !== Punctuator.Comma) {
      parser.report(say.emptyParameters, parser.position, parser.nameOf(declarator));
    }
    return derivation(NO_PARAMETERS, false, "empty");
  }
  if (parser.keywordOf(parser.token) === Keyword.Void && parser.peek() === Punctuator.RightParen) {
    parser.advance();
    return derivation(NO_PARAMETERS, false, "prototype");
  }
  // With Clang's `overloadable` after it, no name is needed.
  if (parser.at(Punctuator.Ellipsis) && !isModern && parser.keywordOf(parser.peek(2)) !== Keyword.Attribute) {
    parser.report(say.doubtfulDeclaration, parser.position, "variadic functions must have one named argument");
  }
  if (parser.isIdentifier(parser.token) && !parser.beginsType(parser.token)) {
    if (form !== "named") parser.report(say.namesOutsideDefinition, position);
    return derivation(parseParameterNames(parser), false, "names");
  }

  if (!parser.isIdentifier(parser.token) && !parser.at(Punctuator.Ellipsis) && !atAttribute(parser))
    return derivation(NO_PARAMETERS, false, "empty");

  const parameters: Declarator[] = [];
  let variadic = false;
  parser.scope.enter();
  do {
    variadic = parser.accept(Punctuator.Ellipsis);
    if (variadic) break;
    const parameter = parseParameter(parser);
    const isVoid = isPlainVoid(parameter);
    if (isVoid && parameters.length === 0 && parameter.name === NO_NAME) break;
    if (isVoid) parser.report(say.doubtfulDeclaration, parser.position, "void parameter");
    parameters.push(parameter);
  } while (parser.accept(Punctuator.Comma));
  parser.scope.leave();
  return derivation(parameters, variadic, "prototype");
}

export function isPlainVoid({ specifiers: { base }, derivation }: Declarator): boolean {
  return base.kind === Syntax.Builtin && base.name === "void" && derivation === undefined;
}

function parseParameter(parser: Parser): Declarator {
  const specifiers = parseSpecifiers(parser);
  const parameter = parseDeclarator(parser, specifiers, "parameter");
  parameter.position = specifiers.position;
  parseAttributes(parser, parameter);
  parameter.isParameter = true;
  parameter.endPosition = parser.position;
  if (specifiers.implicit && specifiers.rare?.mode)
    parser.report(say.badAttribute, parser.position, "don't know how to apply mode to incomplete type");
  if (parameter.name !== NO_NAME && !parser.isReserved(parameter.name)) parser.scope.bind(parameter);
  return parameter;
}

/** identifier (',' identifier)* */
function parseParameterNames(parser: Parser): Declarator[] {
  const parameters: Declarator[] = [];
  for (;;) {
    const parameter = newDeclarator(parser, implicitSpecifiers(parser));
    parameter.name = parser.token;
    parameter.isParameter = true;
    parameters.push(parameter);
    parser.advance();
    const next = parser.peek();
    if (parser.token !== Punctuator.Comma || !parser.isIdentifier(next) || parser.beginsType(next)) return parameters;
    parser.advance();
  }
}
