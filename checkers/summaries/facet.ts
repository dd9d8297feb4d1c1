/** What the index holds. All of it is plain JSON, since it is stored and crosses threads and sockets. */

/** A function's name; for a static one `NAME:FILE`; or `->TAG.MEMBER` for whatever a call through that member reaches. */
export type FunctionKey = string;

export function memberKey(tag: string, member: string): FunctionKey {
  return `->${tag}.${member}`;
}

export function isMemberKey(key: FunctionKey): boolean {
  return key.startsWith("->");
}

/** Among the targets of a member: a value that is no known function. */
export const UNKNOWN_TARGET = "";

export type ByFunction<Value> = Readonly<Record<FunctionKey, Value>>;

/** A function may be called `constructor`. */
export function entryFor<Value>(table: ByFunction<Value> | undefined, key: FunctionKey): Value | undefined {
  return table !== undefined && Object.hasOwn(table, key) ? table[key] : undefined;
}

/** One facet of some functions. */
export interface FacetPart<Summary = unknown> {
  /** None for a function of which there is nothing to say. */
  readonly summaries: ByFunction<Summary>;
  /** Words in which callers say how they use a function. */
  readonly remarks?: ByFunction<readonly string[]>;
}

/** By the name of the facet. */
export type Facets = Readonly<Record<string, FacetPart>>;

/** What one file contributes. */
export interface FileSummaries {
  /** Its functions that are not static, have their address taken, or have a draft. */
  readonly defines: readonly FunctionKey[];
  /** The functions and variables of other files that it names, and the members that it calls through. */
  readonly uses: readonly FunctionKey[];
  /** For each member, the functions that the file stores there. */
  readonly targets: ByFunction<readonly FunctionKey[]>;
  /** The summaries are drafts. */
  readonly facets: Facets;
}

/**
 * One side of what functions do, such as their locking. A file gives a draft for each of its functions, which may leave
 * open what depends on other files; the index links the drafts into summaries without reading any source.
 */
export interface Facet<Draft = unknown, Summary = unknown> {
  readonly name: string;
  /** The functions and members whose summaries `link` asks for. */
  needs(draft: Draft): readonly FunctionKey[];
  /** In a recursion `summaryOf` first gives undefined, and `link` is called again a few times. */
  link(draft: Draft, summaryOf: (key: FunctionKey) => Summary | undefined): Summary | undefined;
  /** For a call that reaches any one of several functions, at least one of which has a summary. */
  merge(summaries: readonly (Summary | undefined)[]): Summary | undefined;
  /**
   * For the few functions that `link` cannot account for: the files that use one are summarised again, and given what
   * `link` makes of its draft alone.
   */
  changesCallers?(draft: Draft): boolean;
}
