import { error, warning } from "./diagnostic.ts";

const same = (text: string): string => text;
const untypedParameter = (name: string): string => `missing type declaration for parameter '${name}'`;

/** What can be told from the tokens alone. */
export const parserDiagnostics = {
  syntax: error("SYNTAX", same),
  expected: error("SYNTAX", (token: string, where: string) => `Expected ${token} ${where}`),
  got: error("SYNTAX", (token: string) => `got ${token}`),
  reservedWord: error("SYNTAX", (word: string) => `Trying to use reserved word '${word}' as identifier`),
  tooDeep: error("LIMIT", (limit: number) => `code is nested more than ${limit} levels deep`),

  invalidNumber: error("BAD_CONSTANT", (text: string) => `constant ${text} is not a valid number`),
  hugeNumber: error("OVERFLOW", (text: string) => `constant ${text} is too big even for unsigned long long`),
  bigNumber: warning(
    "OVERFLOW",
    (text: string, type: string) => `constant ${text} is so big it is ${type}`,
    "constant-suffix",
  ),
  bigDecimal: warning("OVERFLOW", (text: string) => `decimal constant ${text} is too big for long long`),
  ambiguousDecimal: warning(
    "OVERFLOW",
    (text: string) =>
      `decimal constant ${text} is between LONG_MAX and ULONG_MAX. For C99 that means long long, ` +
      "C90 compilers are very likely to produce unsigned long (and a warning) here",
  ),
  escapeOutOfRange: warning("ESCAPE_SEQUENCE", (base: string) => `${base} escape sequence out of range`),
  unknownEscape: warning("ESCAPE_SEQUENCE", (letter: string) => `unknown escape sequence: '\\${letter}'`),
  multiCharacter: warning("MULTI_CHARACTER", "multi-character character constant"),
  emptyCharacter: error("BAD_CONSTANT", "empty character constant"),
  longString: warning(
    "STRING_CONCAT",
    (length: number, limit: number) => `trying to concatenate ${length}-character string (${limit} bytes max)`,
    "string-concat",
  ),

  duplicateSpecifier: warning("DUPLICATE_SPECIFIER", (word: string) => `duplicate ${word}`),
  duplicateAsmModifier: warning("DUPLICATE_SPECIFIER", "duplicated asm modifier"),
  badSpecifiers: error("BAD_SPECIFIERS", same),
  doubtfulSpecifiers: warning("BAD_SPECIFIERS", same),
  implicitInt: warning("IMPLICIT_INT", (name: string) => `'${name}' has implicit type`, "implicit-int"),
  implicitReturnType: warning("IMPLICIT_INT", (name: string) => `'${name}()' has implicit return type`, "implicit-int"),
  badAttribute: error("BAD_ATTRIBUTE", same),
  doubtfulAttribute: warning("BAD_ATTRIBUTE", same),
  unknownAttribute: warning("UNKNOWN_ATTRIBUTE", (name: string) => `unknown attribute '${name}'`, "unknown-attribute"),
  transparentUnion: warning("TRANSPARENT_UNION", "attribute __transparent_union__", "transparent-union"),
  multipleSpaces: error(
    "ADDRESS_SPACE",
    (first: string, second: string) => `multiple address spaces given: ${first} & ${second}`,
  ),

  badDeclaration: error("BAD_DECLARATION", same),
  doubtfulDeclaration: warning("BAD_DECLARATION", same),
  emptyParameters: warning(
    "NON_ANSI",
    (name: string) => `non-ANSI function declaration of function '${name}'`,
    "strict-prototypes",
  ),
  oldStyleDefinition: warning(
    "NON_ANSI",
    (name: string) => `non-ANSI definition of function '${name}'`,
    "old-style-definition",
  ),
  namesOutsideDefinition: warning("NON_ANSI", "identifier list not in definition"),
  missingParameterType: error("NON_ANSI", untypedParameter, "implicit-int"),
  undeclaredParameter: warning("NON_ANSI", untypedParameter, "implicit-int"),
  externalDefinition: warning(
    "EXT_LINK_DEF",
    (name: string) => `function '${name}' with external linkage has definition`,
    "external-function-has-definition",
  ),
  externalInitializer: warning("EXT_LINK_DEF", "symbol with external linkage has initializer"),
  shadow: warning("SHADOW", (name: string) => `symbol '${name}' shadows an earlier one`, "shadow"),
  oldInitializer: warning(
    "OLD_INITIALIZER",
    (what: string) => `obsolete ${what} initializer, use C99 syntax`,
    "old-initializer",
  ),

  mixedDeclarations: warning(
    "DECLARATION_AFTER_STATEMENT",
    "mixing declarations and code",
    "declaration-after-statement",
  ),
  bareDoWhile: warning("DO_WHILE", "do-while statement is not a compound statement", "do-while"),
  misplacedJump: error("BAD_JUMP", same),
  emptySwitch: warning("EMPTY_SWITCH", "switch with no cases"),
  noGotoTargets: warning("BAD_JUMP", (name: string) => `function '${name}' has computed goto but no targets?`),
  badLabel: error("BAD_LABEL", same),
  labelWithoutStatement: warning("LABEL_PLACEMENT", (label: string) => `statement expected after ${label}`),
  unusedLabel: warning("UNUSED_LABEL", (name: string) => `unused label '${name}'`),
};
