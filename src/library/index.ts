/** The library API. What is exported here stays compatible. */
export type { Continuation, Finding, Location, Severity } from "../../checkers/finding.ts";
export { type CheckOptions, type CheckResult, check } from "./check.ts";
export { type CSymbol, type Diagnostic, type ParseOptions, type ParseResult, parseC } from "./parse.ts";
