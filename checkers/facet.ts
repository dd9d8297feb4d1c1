/** What the index holds. All of it is plain JSON, since it is stored and crosses threads and sockets. */

/**
 * A function's name, or for a static one `NAME:FILE`. A key that starts with `->` stands for whatever a call through a
 * pointer reaches: `->TAG.MEMBER` for a member, and `->N.FUNCTION` for a parameter.
 */
export type FunctionKey = string;

export function memberKey(tag: string, member: string): FunctionKey {
  return `->${tag}.${member}`;
}

export function parameterKey(callee: FunctionKey, index: number): FunctionKey {
  return `->${index + 1}.${callee}`;
}

/** What a message calls it. */
export function nameInKey(key: FunctionKey): string {
  const [, parameter, name] = /^(?:->(?:(\d+)|[^.]+)\.)?([^:]*)/.exec(key) as RegExpExecArray;
  return parameter === undefined ? name : `argument ${parameter} of ${name}`;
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
  /** Words in which callers say how they use a function. The index adds the key of each member that points to it. */
  readonly remarks?: ByFunction<readonly string[]>;
  /** With drafts: words for what the file leaves unexplained; see `Facet.bearingOn`. */
  readonly looseEnds?: readonly string[];
}

/** By the name of the facet. */
export type Facets = Readonly<Record<string, FacetPart>>;

/** What one file contributes. */
export interface FileSummaries {
  /** Its functions that are not static, are among its `targets`, or have a draft. */
  readonly defines: readonly FunctionKey[];
  /** The functions and variables of other files that it names, and the pointers that it calls through. */
  readonly uses: readonly FunctionKey[];
  /** The functions among those that it only takes the address of. */
  readonly uncalled: readonly FunctionKey[];
  /** For each member and parameter, the functions and pointers that the file puts there. */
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
   * `link` makes of its draft alone. Only such facets are made anew then.
   */
  changesCallers?(draft: Draft): boolean;
  /** With `changesCallers`: what the summary of such a function can do for a file that uses it. */
  bearingOn?(summary: Summary, looseEnds: readonly string[]): Bearing;
}

/**
 * A summary that `explains` a loose end may take drafts away, so its users are read before others rely on those. One of
 * `none` spares them the reading.
 */
export type Bearing = "explains" | "changes" | "none";
