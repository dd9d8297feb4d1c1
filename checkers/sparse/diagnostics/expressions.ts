import { error, warning } from "./diagnostic.ts";

const same = (text: string): string => text;
const incorrectType = (where: string, difference: string): string => `incorrect type in ${where} (${difference})`;
const incomparable = (difference: string): string => `incompatible types in comparison expression (${difference}):`;

/** What is reported of expressions and statements. */
export const expressionDiagnostics = {
  undefinedIdentifier: error("UNDEFINED", (name: string) => `undefined identifier '${name}'`),
  undeclaredLabel: error("BAD_LABEL", (name: string) => `label '${name}' was not declared`),
  badOperand: error("BAD_OPERAND", same),
  doubtfulOperand: warning("BAD_OPERAND", same),
  badMember: error("BAD_MEMBER", same),
  badCall: error("BAD_CALL", same),
  notAFunction: error("CALL_NO_TYPE", (name: string) => `not a function ${name}`),
  inlineWithoutBody: error("BAD_CALL", "marked inline, but without a definition"),
  badGeneric: error("BAD_GENERIC", same),
  constAssignment: error("CONST_ASSIGNMENT", "assignment to const expression"),
  badReturn: error("BAD_RETURN", same),
  returnVoid: warning("RETURN_VOID", "returning void-valued expression", "return-void"),
  badAsm: error("BAD_ASM", same),
  doubtfulAsm: warning("BAD_ASM", same),

  differentBaseTypes: warning("PTR_INHERIT", incorrectType),
  differentSpaces: warning("ADDRESS_SPACE", incorrectType),
  differentModifiers: warning("ARG_TYPE_MOD", incorrectType),
  differentSignedness: warning("TYPESIGN", incorrectType),
  differentArgument: warning("ARG_TYPE_COMP", incorrectType),
  differentTypes: warning("INCORRECT_TYPE", incorrectType),
  badComparison: error("CMP_TYPE", incomparable),
  comparedSpaces: error("ARG_AS_COMP", incomparable),
  badConditional: error(
    "CONDITIONAL_TYPE",
    (difference: string) => `incompatible types in conditional expression (${difference}):`,
  ),
  plainIntegerAsNull: warning("NON_POINTER_NULL", "Using plain integer as NULL pointer", "non-pointer-null"),
  mixedEnums: warning("ENUM_MISMATCH", "mixing different enum types:", "enum-mismatch"),
  noCast: warning("NOCAST", (direction: string) => `implicit cast ${direction} nocast type`),
  testsSafe: warning("SAFE_TEST", "testing a 'safe expression'"),

  degrades: warning("BOOL_CAST_RESTRICTED", (type: string) => `${type} degrades to integer`),
  restrictedCast: warning("BITWISE", (direction: string, type: string) => `cast ${direction} ${type}`),
  restrictedAssignment: warning("BITWISE", same),
  restrictedPointerCast: warning(
    "BITWISE_POINTER",
    (direction: string, type: string) => `cast ${direction} ${type}`,
    "bitwise-pointer",
  ),
  nonScalarCast: warning("NONSCALAR_CAST", (direction: string) => `cast ${direction} non-scalar`),
  unionCast: warning("UNION_CAST", "cast to union type", "union-cast"),
  castRemovesSpace: warning("CAST_FROM_AS", (space: string) => `cast removes address space '${space}' of expression`),
  castChangesSpace: warning(
    "CAST_FROM_AS",
    (from: string, to: string) => `cast between address spaces (${from} -> ${to})`,
  ),
  castAddsSpace: warning(
    "CAST_TO_AS",
    (space: string) => `cast adds address space '${space}' to expression`,
    "cast-to-as",
  ),

  dubiousNot: warning("DUBIOUS_NOT", (shape: string) => `dubious: ${shape}`),
  assignmentInCondition: warning("ASSIGNMENT_IN_CONDITION", "assignment expression in conditional"),
  addressIsTrue: warning(
    "COND_ADDRESS_ARRAY",
    (what: string) => `the address of ${what} will always evaluate as true`,
    "address",
  ),
  functionArithmetic: error("FUNC_ARITH", "arithmetics on pointers to functions"),
  functionSubtraction: error("FUNC_SUB", "subtraction of functions? Share your drugs"),
  costlySubtraction: warning(
    "PTR_SUBTRACTION_BLOWS",
    "potentially expensive pointer subtraction",
    "ptr-subtraction-blows",
  ),
  sizeOfVoid: warning("POINTER_ARITH", "expression using sizeof(void)", "pointer-arith"),
  sizeOfFunction: warning("POINTER_ARITH", "expression using sizeof on a function", "pointer-arith"),
  sizeOfBool: warning("SIZEOF_BOOL", "expression using sizeof _Bool", "sizeof-bool"),
  sizeOfFlexible: warning("FLEXIBLE_SIZEOF", "using sizeof on a flexible structure", "flexible-array-sizeof"),

  truncation: warning(
    "CAST_TRUNC",
    (from: bigint, to: bigint) =>
      `cast truncates bits from constant value (${from.toString(16)} becomes ${to.toString(16)})`,
    "cast-truncate",
  ),
  divisionByZero: warning("DIVISION_BY_ZERO", "division by zero"),
  overflow: warning("OVERFLOW", "constant integer operation overflow"),
  noDeref: warning("NO_DEREF", "dereference of noderef expression"),
  notConstant: error("NOT_CONSTANT", (where: string) => `Expected constant expression in ${where}`),
  requestedWarning: warning("BUILTIN_WARNING", same),
  compoundSize: {
    ...warning(
      "COMPOUND_SIZE",
      (type: string, size: number, alignment: number) => `${type}: compound size ${size}, alignment ${alignment}`,
    ),
    severity: "info" as const,
  },
  tooMuchInlining: error("LIMIT", (limit: number) => `inlining makes this function larger than ${limit} calls`),
};
