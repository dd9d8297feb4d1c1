/** Declarations and function definitions, at file scope and in blocks. */

import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import { quoted } from "../language/escapes.ts";
import { Punctuator } from "../lex/token.ts";
import { Modifier } from "../types/type.ts";
import { parseAsmName, parseAsmStatement } from "./asm.ts";
import { parseAttributes } from "./attributes.ts";
import { isPlainVoid, parseDeclarator } from "./declarators.ts";
import { expectExpression, parseConditional } from "./expressions.ts";
import { parseFunctionDefinition } from "./functions.ts";
import { parseInitializer } from "./initializers.ts";
import { Keyword } from "./keywords.ts";
import { atLockStatement, parseLockStatement } from "./lock-annotations.ts";
import type { Parser } from "./parser.ts";
import { parseSpecifiers } from "./specifiers.ts";
import { atString, expectString } from "./strings.ts";
import {
  type Asm,
  type Declaration,
  type Declarator,
  NO_NAME,
  type Specifiers,
  type StaticAssertion,
  Syntax,
} from "./syntax.ts";

/** external-declaration: declaration | function-definition | static-assertion | asm-statement | ';' */
export function parseExternalDeclaration(parser: Parser): void {
  const start = parser.index;
  const keyword = parser.keywordOf(parser.token);
  parser.owner = parser.position;
  if (keyword === Keyword.StaticAssert) parser.requestCheck(parseStaticAssertion(parser));
  else if (keyword === Keyword.Asm) keepVerbatim(parser, parseAsmStatement(parser).template, false);
  else if (parser.settings.compiles && parser.show().startsWith("#pragma")) parsePragma(parser);
  else if (atLockStatement(parser)) parser.requestCheck(parseLockStatement(parser, parser.position));
  else if (!parser.accept(Punctuator.Semicolon)) parseDeclaration(parser);
  if (parser.derailed || parser.index === start) parser.advance();
}

function keepVerbatim({ settings, output, owner }: Parser, text: Asm["template"], isPragma: boolean): void {
  if (settings.compiles) output.events.push({ kind: "verbatim", text: text.value, isPragma, owner, horizon: 0 });
}

function parsePragma(parser: Parser): void {
  keepVerbatim(parser, { value: parser.show().trim() }, true);
  parser.advance();
}

/** '_Static_assert' '(' constant (',' string)? ')' ';' */
export function parseStaticAssertion(parser: Parser): StaticAssertion {
  parser.advance();
  parser.expect(Punctuator.LeftParen, "after _Static_assert");
  let condition = parseConditional(parser) ?? parser.complain("Expected constant expression");
  let message: string | undefined;
  if (parser.accept(Punctuator.Comma)) {
    const isString = atString(parser);
    message = quoted(expectString(parser, "_Static_assert()"));
    if (!isString) condition = parser.missing();
  }
  parser.expect(Punctuator.RightParen, "after diagnostic message in _Static_assert");
  parser.expect(Punctuator.Semicolon, "after _Static_assert()");
  return { kind: Syntax.StaticAssertion, position: condition.position, condition, message };
}

/** declaration: specifiers (declarator ('=' initializer)? ','?)* ';' */
export function parseDeclaration(parser: Parser, place?: "for" | "selection"): Declaration {
  const specifiers = parseSpecifiers(parser);
  const declarators: Declarator[] = [];
  const declaration: Declaration = { kind: Syntax.Declaration, position: specifiers.position, specifiers, declarators };
  let declarator = parseAttributedDeclarator(parser, specifiers);
  if (declarator.name === NO_NAME) {
    if ((parser.token !== Punctuator.Semicolon || declarator.derivation !== undefined) && !parser.derailed) {
      parser.report(say.doubtfulDeclaration, parser.position, "missing identifier in declaration");
    }
    parser.expect(Punctuator.Semicolon, "at the end of type declaration");
    return declaration;
  }
  const { derivation } = declarator;
  if (derivation?.kind === Syntax.Function && !specifiers.isTypedef) {
    if (parser.beginsType(parser.token) || parser.token === Punctuator.LeftBrace) {
      if (specifiers.base.kind === Syntax.Inferred) {
        parser.report(
          say.badDeclaration,
          declarator.position,
          `'${parser.spellings.text(declarator.name)}()' has __auto_type return type`,
        );
      }
      declare(parser, declarator);
      declarators.push(declarator);
      parseFunctionDefinition(parser, declarator, derivation);
      return declaration;
    }
  }
  for (;;) {
    if (place === "for" && (specifiers.modifiers & (Modifier.Static | Modifier.Extern) || isFunction(declarator))) {
      const text = `non-local var '${parser.spellings.text(declarator.name)}' in for-loop initializer`;
      parser.report(say.badDeclaration, declarator.position, text);
      specifiers.modifiers &= ~(Modifier.Static | Modifier.Extern);
    }
    completeDeclarator(parser, declarator);
    declarators.push(declarator);
    if (!parser.accept(Punctuator.Comma)) break;
    declarator = parseAttributedDeclarator(parser, specifiers);
    if (declarator.name === NO_NAME) {
      parser.complain("expected identifier name in type definition");
      return declaration;
    }
  }
  if (specifiers.base.kind === Syntax.Inferred && declarators.length > 1) {
    parser.report(say.badDeclaration, declarators[0].position, "__auto_type on declaration list");
  }
  if (place !== "selection" || !parser.at(Punctuator.RightParen))
    parser.expect(Punctuator.Semicolon, "at end of declaration");
  return declaration;
}

function isFunction({ derivation }: Declarator): boolean {
  return derivation?.kind === Syntax.Function;
}

function parseAttributedDeclarator(parser: Parser, specifiers: Specifiers): Declarator {
  const declarator = parseDeclarator(parser, specifiers, "named");
  if (parser.keywordOf(parser.token) === Keyword.Asm) parseAsmName(parser, declarator);
  parseAttributes(parser, declarator);
  declarator.endPosition = parser.position;
  return declarator;
}

/** Declares what is not a function definition, and parses its initializer. */
function completeDeclarator(parser: Parser, declarator: Declarator): void {
  const { specifiers, derivation } = declarator;
  const hasInitializer = parser.token === Punctuator.Assign && !specifiers.isTypedef;
  if (specifiers.implicit && hasInitializer && specifiers.modifiers & Modifier.Auto && derivation === undefined) {
    specifiers.base = { kind: Syntax.Inferred };
    specifiers.implicit = false;
  }
  declare(parser, declarator);
  const { base } = specifiers;
  if (
    isPlainVoid(declarator) &&
    !specifiers.isTypedef &&
    !(specifiers.modifiers & Modifier.Extern) &&
    !parser.derailed
  ) {
    parser.report(say.badDeclaration, parser.position, "void declaration");
  }
  if (hasInitializer) {
    parser.advance();
    declarator.initializer = parseInitializer(parser) ?? expectExpression(parser);
    if (specifiers.modifiers & Modifier.Extern || isFunction(declarator))
      parser.report(say.externalInitializer, declarator.position);
  }
  if (base.kind === Syntax.Inferred) checkInference(parser, declarator);
}

function checkInference(parser: Parser, { derivation, initializer, position, name }: Declarator): void {
  let fault: string | undefined;
  if (derivation !== undefined) fault = "on non-identifier";
  else if (initializer === undefined) fault = "without initializer";
  else if (initializer.kind === Syntax.Name && initializer.name === name) fault = "on self-init var";
  if (fault !== undefined) parser.report(say.badDeclaration, position, `__auto_type ${fault}`);
}

function declare(parser: Parser, declarator: Declarator): void {
  const { name, position, specifiers } = declarator;
  if (specifiers.implicit && !parser.isReserved(name)) {
    parser.report(
      isFunction(declarator) ? say.implicitReturnType : say.implicitInt,
      position,
      parser.spellings.text(name),
    );
  }
  if (parser.labels !== undefined) checkShadowing(parser, declarator);
  parser.declare(declarator);
}

function checkShadowing(parser: Parser, declarator: Declarator): void {
  const { name, position, specifiers } = declarator;
  const hidden = parser.scope.local(name);
  if (hidden !== undefined && parser.scope.isInCurrentBlock(name)) {
    if (hidden.kind === Syntax.Declarator) declarator.earlier = hidden;
    return;
  }
  if (specifiers.isTypedef) return;
  const isExtern = (specifiers.modifiers & Modifier.Extern) !== 0 || isFunction(declarator);
  if (hidden === undefined) {
    const { locals, entries, events } = parser.output;
    if (!isExtern) locals.push(name, position, entries.length, parser.owner, events.length);
  } else if (canBeShadowed(hidden)) {
    const { notes } = parser.report(say.shadow, position, parser.spellings.text(name));
    notes.push({ position: hidden.position, text: "originally declared here" });
  }
}

/** Hiding a function or a typedef is not reported. */
export function canBeShadowed(hidden: Declarator | { readonly kind: Syntax.Enumerator }): boolean {
  if (hidden.kind !== Syntax.Declarator) return true;
  return !hidden.specifiers.isTypedef && !isFunction(hidden);
}
