import { error, warning } from "./diagnostic.ts";

const same = (text: string): string => text;
const shouldBeStatic = (name: string): string => `symbol '${name}' was not declared. Should it be static?`;
const variableLengthUsed = (): string => "Variable length array is used.";

/** What is reported of types, declarations and initializers. */
export const declarationDiagnostics = {
  badType: error("BAD_DECLARATION", same),
  doubtfulType: warning("BAD_DECLARATION", same),
  badAttribute: error("BAD_ATTRIBUTE", same),
  doubtfulAttribute: warning("BAD_ATTRIBUTE", same),
  multipleSpaces: error(
    "ADDRESS_SPACE",
    (first: string, second: string) => `multiple address spaces given: ${first} & ${second}`,
  ),
  assertionFailed: error("STATIC_ASSERT", (message: string | undefined) =>
    message === undefined ? "static assertion failed" : `static assertion failed: ${message}`,
  ),
  notConstant: error("NOT_CONSTANT", "bad constant expression"),
  notIntegerConstant: error("NOT_CONSTANT", "bad integer constant expression"),
  notConstantType: error("NOT_CONSTANT", "bad constant expression type"),
  variableLength: warning("VLA", variableLengthUsed, "vla"),
  measuredVariableLength: warning("VLA", variableLengthUsed, "vla-sizeof"),

  badBitfield: error("BAD_BITFIELD", same),
  oneBitSigned: error("ONE_BIT_SIGNED", "dubious one-bit signed bitfield", "one-bit-signed-bitfield"),
  bitfieldSign: warning(
    "BITFIELD_SIGN",
    "dubious bitfield without explicit `signed' or `unsigned'",
    "default-bitfield-sign",
  ),
  mixedBitwiseness: warning("BITWISE", "mixed bitwiseness"),
  mixedRestricted: error("BITWISE", "incompatible restricted type"),

  flexibleNotLast: error("FLEXIBLE_ARRAY", (name: string) => `flexible array member '${name}' is not last`),
  flexibleInUnion: error("FLEXIBLE_ARRAY", (name: string) => `flexible array member '${name}' in a union`),
  nestedFlexible: warning("FLEXIBLE_ARRAY", "nested flexible array", "flexible-array-nested"),
  arrayOfFlexible: warning("FLEXIBLE_ARRAY", "array of flexible structures", "flexible-array-array"),

  notDeclared: warning("DECL", shouldBeStatic, "decl"),
  keptButNotDeclared: warning("DECL", shouldBeStatic, "decl-used"),
  redeclared: error(
    "FUNCTION_REDECL",
    (name: string, difference: string) => `symbol '${name}' redeclared with different type (${difference}):`,
  ),
  conflicting: error(
    "FUNCTION_REDECL",
    (name: string, origin: string, conflict: string) =>
      `symbol '${name}' redeclared with different type (originally declared at ${origin}) - ${conflict}`,
  ),
  repeatedTypedef: warning("REDEFINITION", (name: string) => `redefinition of typedef '${name}'`),
  multipleInitializers: error(
    "REDEFINITION",
    (name: string, origin: string) =>
      `symbol '${name}' has multiple initializers (originally initialized at ${origin})`,
  ),
  multipleDefinitions: warning("REDEFINITION", (name: string) => `multiple definitions for function '${name}'`),
  redefinition: error("REDEFINITION", (what: string) => `redefinition of ${what}`),

  badInitializer: error("BAD_INITIALIZER", same),
  doubtfulInitializer: warning("BAD_INITIALIZER", same),
  missingBraces: warning("INITIALIZER_BRACES", "missing braces around initializer"),
  extraBraces: warning("INITIALIZER_BRACES", "braces around scalar initializer"),
  pastDeepDesignator: warning("DEEP_DESIGNATOR", "advancing past deep designator", "past-deep-designator"),
  positionalInitializer: warning(
    "DESIGNATED_INIT",
    (object: string, record: string) =>
      `${object === "" ? "" : `in initializer for ${object}: `}positional init of field in ${record}, ` +
      "declared with attribute designated_init",
    "designated-init",
  ),
  parenthesizedString: warning("PAREN_STRING", "array initialized from parenthesized string constant", "paren-string"),
  longString: warning("INIT_CSTRING", "too long initializer-string for array of char"),
  unterminatedString: warning(
    "INIT_CSTRING",
    "too long initializer-string for array of char(no space for nul char)",
    "init-cstring",
  ),
  nonConstantInitializer: warning(
    "CONSTEXPR_NOT_CONST",
    "non-constant initializer for static object",
    "constexpr-not-const",
  ),
  initializedTwice: warning("OVERRIDE_INIT", "Initializer entry defined twice", "override-init"),
};
