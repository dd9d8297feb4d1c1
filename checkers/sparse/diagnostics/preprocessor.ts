import { error, warning } from "./diagnostic.ts";

const same = (text: string): string => text;

/** What the lexer and the preprocessor report. */
export const preprocessorDiagnostics = {
  noFinalNewline: warning("NEWLINE_EOF", "no newline at end of file", "newline-eof"),
  finalSplice: warning("NEWLINE_EOF", "backslash-newline at end of file"),
  unterminatedComment: warning("UNTERMINATED", "End of file in the middle of a comment"),
  unterminatedAtEnd: warning("UNTERMINATED", "End of file in middle of string"),
  unterminatedLiteral: warning("UNTERMINATED", (quote: string) => `missing terminating ${quote} character`),
  emptyHexEscape: warning("ESCAPE_SEQUENCE", "\\x used with no following hex digits"),

  cannotOpen: error("MISSING_INCLUDE", (name: string) => `unable to open '${name}'`),
  cannotRead: error("MISSING_INCLUDE", (name: string, reason: string) => `unable to open '${name}': ${reason}`),
  unterminatedHeaderName: error("BAD_DIRECTIVE", "expected '>' at end of filename"),
  missingHeaderName: error("BAD_DIRECTIVE", '#include expects "FILENAME" or <FILENAME>'),
  includeInArguments: error("BAD_DIRECTIVE", "#include in a macro's argument list"),
  expectedPath: warning("BAD_DIRECTIVE", "expected path string"),
  unknownDirective: error("BAD_DIRECTIVE", (line: string) => `unrecognized preprocessor line '${line}'`),
  expectedMacroName: error("BAD_DIRECTIVE", (directive: string) => `expected identifier to '${directive}'`),
  expectedIdentifier: error("BAD_DIRECTIVE", "expected preprocessor identifier"),
  errorDirective: error("ERROR_DIRECTIVE", same),
  warningDirective: warning("WARNING_DIRECTIVE", same),
  checkingDisabled: warning("SPARSE_OFF", same),
  directiveInArguments: warning("INARG_DIRECTIVE", "directive in macro's argument list"),
  conditionalInArguments: warning("INARG_DIRECTIVE", "directive in macro's argument list", "pedantic"),

  unmatchedBranch: error("UNBALANCED_IF", (directive: string) => `unmatched #${directive} within stream`),
  unmatchedEndif: error("UNBALANCED_IF", "unmatched #endif in stream"),
  branchAfterElse: error("UNBALANCED_IF", (directive: string) => `#${directive} after #else`),
  unterminatedConditional: error("UNBALANCED_IF", "unterminated preprocessor conditional"),

  undefinedIdentifier: warning("UNDEF", (name: string) => `undefined preprocessor identifier '${name}'`, "undef"),
  unclosedDefined: error("IF_EXPRESSION", "missing ')' after \"defined\""),
  garbageAtEnd: error("IF_EXPRESSION", (rest: string) => `garbage at end: ${rest}`),
  badCondition: error("IF_EXPRESSION", "bad constant expression"),
  badConditionType: error("IF_EXPRESSION", "bad constant expression type"),
  callInCondition: error("IF_EXPRESSION", "not a function <noident>"),
  expectedInCondition: error("IF_EXPRESSION", (what: string, where: string) => `Expected ${what} ${where}`),
  gotInCondition: error("IF_EXPRESSION", (what: string) => `got ${what}`),
  missingOperand: error("IF_EXPRESSION", (operator: string) => `No right hand side of '${operator}'-expression`),
  emptyParentheses: error("IF_EXPRESSION", "an expression is expected before ')'"),
  missingUnaryOperand: error("IF_EXPRESSION", "Syntax error in unary expression"),
  conditionConstantTooBig: error(
    "IF_EXPRESSION",
    (number: string) => `constant ${number} is too big even for unsigned long long`,
  ),
  conditionConstantUnsigned: warning(
    "OVERFLOW",
    (number: string) => `decimal constant ${number} is too big for long long`,
  ),

  redefined: warning("MACRO_REDEFINED", (name: string) => `preprocessor token ${name} redefined`),
  noSpaceBeforeBody: warning("MACRO_DEFINITION", "no whitespace before object-like macro body"),
  badParameter: error("MACRO_DEFINITION", (text: string) => `"${text}" may not appear in macro parameter list`),
  unclosedParameters: error("MACRO_DEFINITION", "missing ')' in macro parameter list"),
  missingParameter: error("MACRO_DEFINITION", "parameter name missing"),
  misplacedVariadic: error("MACRO_DEFINITION", "__VA_ARGS__ can only appear in the expansion of a C99 variadic macro"),
  pasteAtEnd: error("MACRO_DEFINITION", "'##' cannot appear at the ends of macro expansion"),
  hashWithoutParameter: error("MACRO_DEFINITION", "'#' is not followed by a macro parameter"),
  unterminatedOptional: error("MACRO_DEFINITION", "unterminated __VA_OPT__"),
  nestedOptional: error("MACRO_DEFINITION", "__VA_OPT__ may not appear in a __VA_OPT__"),
  optionalWithoutParenthesis: error("MACRO_DEFINITION", "__VA_OPT__ must be followed by an open parenthesis"),

  tooFewMacroArguments: error(
    "MACRO_ARGUMENTS",
    (name: string, wanted: number, given: number) =>
      `macro "${name}" requires ${wanted} arguments, but only ${given} given`,
  ),
  tooManyMacroArguments: error(
    "MACRO_ARGUMENTS",
    (name: string, wanted: number, given: number) =>
      `macro "${name}" passed ${given} arguments, but takes just ${wanted}`,
  ),
  unterminatedArguments: error(
    "MACRO_ARGUMENTS",
    (name: string) => `unterminated argument list invoking macro "${name}"`,
  ),
  identifierExpected: error("MACRO_ARGUMENTS", "identifier expected"),
  badPaste: error("TOKEN_PASTE", "'##' failed: concatenation is not a valid token"),

  pastLimit: error("LIMIT", (what: string, limit: number) => `${what} (the limit is ${limit})`),
};
