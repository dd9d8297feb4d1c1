import { closest, distance } from "fastest-levenshtein";

/** "; did you mean X?", or nothing where no candidate is near. */
export function suggestion(word: string, candidates: readonly string[]): string {
  if (candidates.length === 0) return "";
  const nearest = closest(word, candidates);
  return distance(word, nearest) <= Math.max(2, word.length / 2) ? `; did you mean ${nearest}?` : "";
}
