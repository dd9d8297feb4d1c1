/** Structs, unions and enums. */
import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import { Punctuator } from "../lex/token.ts";
import { Modifier, Trait } from "../types/type.ts";
import { noAttributes, parseAttributes } from "./attributes.ts";
import { parseStaticAssertion } from "./declarations.ts";
import { parseDeclarator, parseTypeName } from "./declarators.ts";
import { expectExpression, parseConditional } from "./expressions.ts";
import { Keyword } from "./keywords.ts";
import type { Parser } from "./parser.ts";
import { parseSpecifiers } from "./specifiers.ts";
import {
  type Declarator,
  type Enumerator,
  type Expression,
  NO_NAME,
  Syntax,
  type TagDefinition,
  type TaggedType,
  type TagKeyword,
} from "./syntax.ts";

/** After the keyword: attribute* identifier? (':' type-name)? ('{' body '}' attribute*)? */
export function parseTagged(parser: Parser, keyword: TagKeyword): TaggedType {
  const attributes = noAttributes();
  parseAttributes(parser, attributes);
  let position = parser.position;
  let tag = NO_NAME;
  if (parser.isIdentifier(parser.token)) {
    tag = parser.token;
    if (parser.isReserved(tag)) parser.report(say.reservedWord, position, parser.show());
    parser.advance();
  }
  let fixedType: Declarator | undefined;
  if (keyword === "enum" && parser.token === Punctuator.Colon && parser.beginsType(parser.peek())) {
    parser.advance();
    fixedType = parseTypeName(parser);
  }
  const isLocal = parser.labels !== undefined && tag !== NO_NAME;
  if (parser.settings.listsMentions && parser.labels === undefined && tag !== NO_NAME) {
    parser.output.entries.push({
      kind: Syntax.Tagged,
      position,
      keyword,
      tag,
      local: undefined,
      tentative: false,
      definition: undefined,
    });
  }
  const hasBody = parser.token === Punctuator.LeftBrace;
  if (!hasBody && fixedType === undefined) {
    if (tag === NO_NAME) parser.complain("expected declaration");
    if (isLocal && parser.token === Punctuator.Semicolon) parser.scope.declareTag(tag);
    const mention = isLocal ? parser.scope.mentionTag(tag) : undefined;
    const tentative = mention?.tentative ?? false;
    return { kind: Syntax.Tagged, position, keyword, tag, local: mention?.tag, tentative, definition: undefined };
  }

  if (tag !== NO_NAME) position = parser.positions[parser.index - 1];
  const definition: TagDefinition = {
    modifiers: attributes.modifiers,
    rare: attributes.rare,
    attributeNames: attributes.attributeNames,
    packing: undefined,
    keyword,
    tag,
    position,
    bodyPosition: parser.position,
    endPosition: position,
    members: [],
    enumerators: [],
    fixedType,
  };
  const local = isLocal ? parser.scope.declareTag(tag) : undefined;
  const type: TaggedType = { kind: Syntax.Tagged, position, keyword, tag, local, tentative: false, definition };
  if (local?.definition !== undefined && local.definition.fixedType === undefined) {
    parser.report(say.badDeclaration, parser.position, `redefinition of ${keyword} ${parser.spellings.text(tag)}`);
  }
  if (local !== undefined) local.definition = definition;
  if (hasBody) parseBody(parser, type, definition);
  if (parser.labels === undefined && !(hasBody && keyword === "enum")) parser.output.entries.push(type);
  return type;
}

function parseBody(parser: Parser, type: TaggedType, definition: TagDefinition): void {
  parser.advance();
  parser.descend();
  if (type.keyword === "enum") parseEnumerators(parser, type, definition);
  else parseMembers(parser, definition);
  parser.ascend();
  definition.packing = parser.packChanges.findLast(({ index }) => index <= parser.index)?.limit;
  parser.expect(Punctuator.RightBrace, "at end of specifier");
  parseAttributes(parser, definition);
  definition.endPosition = parser.position;
  const { rare } = definition;
  if (rare === undefined) return;
  if (rare.traits & Trait.DesignatedInit && type.keyword !== "struct") {
    parser.report(say.doubtfulAttribute, rare.position, "attribute designated_init applied to non-structure type");
  }
  if (rare.traits & Trait.Transparent && type.keyword !== "union") {
    parser.report(say.doubtfulAttribute, rare.position, "attribute __transparent_union__ applied to non-union type");
  }
}

/**
 * Whether a value has only numbers, names and operators. An enum with any other is checked even if it is never used.
 */
function isPlain(value: Expression | undefined): boolean {
  let left = value;
  for (; left?.kind === Syntax.Binary; left = left.left) {
    if (!isPlain(left.right)) return false;
  }
  if (left?.kind === Syntax.Prefix) return isPlain(left.operand);
  return left === undefined || left.kind === Syntax.Integer || left.kind === Syntax.Name;
}

/** (identifier attribute* ('=' constant)? ','?)+ */
function parseEnumerators(parser: Parser, owner: TaggedType, definition: TagDefinition): void {
  while (parser.isIdentifier(parser.token)) {
    const { token: name, position } = parser;
    parser.advance();
    parseAttributes(parser, noAttributes());
    const value = parser.accept(Punctuator.Assign)
      ? (parseConditional(parser) ?? parser.complain("bad enum definition", position))
      : undefined;
    const enumerator: Enumerator = {
      kind: Syntax.Enumerator,
      position,
      endPosition: parser.position,
      name,
      value,
      owner,
    };
    definition.enumerators.push(enumerator);
    parser.declare(enumerator);
    if (!parser.accept(Punctuator.Comma)) break;
  }
  if (definition.enumerators.length === 0) parser.report(say.badDeclaration, parser.position, "empty enum definition");
  if (parser.labels !== undefined) return;
  parser.output.entries.push(owner);
  if (!definition.enumerators.every(({ value }) => isPlain(value))) parser.requestCheck(owner);
}

/** (specifiers (declarator? (':' constant)? attribute* ','?)* ';' | static-assertion)* */
function parseMembers(parser: Parser, definition: TagDefinition): void {
  while (parser.token !== Punctuator.RightBrace) {
    if (parser.accept(Punctuator.Semicolon)) continue;
    if (parser.keywordOf(parser.token) === Keyword.StaticAssert) {
      parser.requestCheck(parseStaticAssertion(parser));
      continue;
    }
    const specifiers = parseSpecifiers(parser);
    if (specifiers.modifiers & Modifier.Storage)
      parser.report(say.badSpecifiers, specifiers.position, "storage specifier in structure definition'");
    do {
      const member = parseDeclarator(parser, specifiers, "named");
      const colonPosition = parser.position;
      if (parser.accept(Punctuator.Colon)) {
        // A named one without a width is reported as having none.
        const value =
          member.name === NO_NAME
            ? expectExpression(parser, parseConditional)
            : (parseConditional(parser) ?? parser.missing());
        member.width = { value, colonPosition, widthEnd: parser.position };
        if (!isPlainBitfield(member)) parser.requestCheck(member);
      }
      parseAttributes(parser, member);
      member.endPosition = parser.position;
      definition.members.push(member);
    } while (parser.accept(Punctuator.Comma));
    if (!parser.accept(Punctuator.Semicolon)) {
      parser.complain("expected ; at end of declaration");
      return;
    }
  }
}

/** Such as `unsigned flag : 1`, which can be at no fault, and so need not be checked unless it is used. */
function isPlainBitfield({ specifiers: { base }, width, derivation }: Declarator): boolean {
  const isUnsigned = base.kind === Syntax.Builtin && base.name.startsWith("unsigned") && derivation === undefined;
  return isUnsigned && width?.value.kind === Syntax.Integer && width.value.value > 0n && width.value.value <= 8n;
}
