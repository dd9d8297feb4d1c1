/**
 * Later stages tell names apart by their tokens, so no two tokens of a unit may have one text. A placeholder can:
 *
 *     extern int id7;
 *     int PASTE(id, __COUNTER__);    // the same variable, in a unit where the counter is at 7
 *
 * Such a one is replaced by the other token, in a copy of its chunk. Only that copy has to be parsed again.
 */
import { NO_TOKEN, type Spellings } from "../lex/spellings.ts";
import type { Token } from "../lex/token.ts";
import { TokenChunk } from "./chunk.ts";

export function settleMadeNames(spellings: Spellings, chunks: readonly TokenChunk[]): readonly TokenChunk[] {
  const twins = new Map<Token, Token>();
  for (const { madeNames } of chunks) {
    for (let index = 0; index < madeNames.length; index++) {
      const name = madeNames[index];
      const twin = spellings.twinOf(name);
      if (twin !== NO_TOKEN) twins.set(name.token, twin);
      const rival = twin === NO_TOKEN ? spellings.enlist(name) : undefined;
      if (rival !== undefined) twins.set(name.token, rival.token);
    }
  }
  if (twins.size === 0) return chunks;
  return chunks.map((chunk) => {
    const { length, depthChange, madeNames } = chunk;
    if (!madeNames.some(({ token }) => twins.has(token))) return chunk;
    const words = chunk.words.map((word, index) => (index < length ? (twins.get(word) ?? word) : word));
    return new TokenChunk(words, length, depthChange, madeNames, false);
  });
}
