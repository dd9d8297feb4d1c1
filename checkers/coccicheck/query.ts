/**
 * The words that a file must hold for a rule to match. spatch works these out and prints them for the glimpse
 * indexer as `{a;{b,c}}`, which means a and (b or c).
 */
export type Query = string | { readonly needs: "all" | "any"; readonly of: readonly Query[] };

const ALWAYS: Query = { needs: "all", of: [] };
const DEEPEST_QUERY = 100;

/** The query in the output of `spatch --use-glimpse --parse-cocci`; empty where the rule can match any file. */
export function extractQuery(output: string): string {
  return /^Glimpse query\n(.*)/m.exec(output)?.[1] ?? "";
}

/** Whatever is not understood gives a query that every file meets, so that no rule is skipped on a guess. */
export function parseQuery(text: string): Query {
  const tokens = text.match(/\w+|\S/g) ?? [];
  let next = 0;
  const term = (depth: number): Query | undefined => {
    const token = tokens[next++] ?? "";
    if (/^\w/.test(token)) return /^\d/.test(token) ? ALWAYS : token;
    if (token !== "{" || depth > DEEPEST_QUERY) return undefined;
    const parts = [term(depth + 1)];
    const operator = tokens[next];
    while (tokens[next] === operator && (operator === ";" || operator === ",")) {
      next++;
      parts.push(term(depth + 1));
    }
    if (tokens[next++] !== "}" || !parts.every((part) => part !== undefined)) return undefined;
    return { needs: operator === ";" ? "all" : "any", of: parts };
  };
  const query = term(0);
  return query !== undefined && next === tokens.length ? query : ALWAYS;
}

export function wordsOf(source: string): Set<string> {
  return new Set(source.match(/\w+/g));
}

export function meets(query: Query, words: ReadonlySet<string>): boolean {
  if (typeof query === "string") return words.has(query);
  return query.needs === "all"
    ? query.of.every((part) => meets(part, words))
    : query.of.some((part) => meets(part, words));
}

/** The weaker test for a rule that reads headers too, where the other words may be. */
export function mentions(query: Query, words: ReadonlySet<string>): boolean {
  if (typeof query === "string") return words.has(query);
  return query.of.length === 0 || query.of.some((part) => mentions(part, words));
}
