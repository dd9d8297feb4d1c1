// biome-ignore-all lint/suspicious/noDuplicateEnumValues: unrelated limits may be equal
/** Bounds on the input, far above real code. Past one, the unit is refused with an error that names it. */
export const enum Limit {
  FileBytes = 128 * 1024 * 1024,
  IncludeDepth = 200,
  InclusionsPerUnit = 200_000,
  /** Bytes of all the files of one unit, each counted as often as it is included. */
  SourceBytesPerUnit = 256 * 1024 * 1024,
  TokensPerUnit = 12_000_000,
  /** As many as `Mark.Token` can number. */
  Spellings = 32 * 1024 * 1024,
  /** Macro calls inside the arguments of macro calls, and operators inside operators in an `#if`. */
  Nesting = 1024,
  /** Tokens held at once while one macro call is expanded. */
  ExpansionTokens = 10_000_000,
  /** Tokens made, whether kept or not, while one macro call is expanded. */
  ExpansionSteps = 120_000_000,
  ExpansionStepsPerUnit = 600_000_000,
  /** Also those that no flag asks for. */
  DiagnosticsPerUnit = 2_000_000,
  /** Bytes of the tokens that `#` and `##` make while one macro call is expanded. */
  ExpansionBytes = 16 * 1024 * 1024,
  /** How many links of a chain of `?:` or `=` count as one level of nesting. */
  ChainLinksPerLevel = 12,
  /** Calls inlined into one function. */
  InlinedCalls = 500_000,
}

/** For a limit that is passed at no one place in the source. */
export class PastLimit extends Error {
  constructor(what: string, limit: Limit) {
    super(`${what} (the limit is ${limit})`);
  }
}
