/** The syntax of `runchecks.cfg`: a directive and its words on each line. */
import { splitLines } from "../../checkers/support/text.ts";
import type { Directive } from "./directives.ts";
import { ConfigError, type Origin } from "./rules.ts";

/** A quote counts only at the start of a word, so that `it's.c` and `-DNAME="x"` need none. */
const WORD = /\s*(?:(#.*)|"((?:[^"\\]|\\.)*)"(?!\S)|'([^']*)'(?!\S)|(\S+))/gsy;

function splitWords(text: string, origin: Origin): string[] {
  const words: string[] = [];
  for (const [, comment, doubleQuoted, singleQuoted, bare] of text.matchAll(WORD)) {
    if (comment !== undefined) break;
    if (/^["']/.test(bare ?? ""))
      throw new ConfigError(origin, "a quote is not closed, or text follows it without a blank");
    words.push(doubleQuoted?.replace(/\\(["\\])/g, "$1") ?? singleQuoted ?? bare);
  }
  return words;
}

/** The pattern is the rest of the line, quotes included. Only a `#` that stands alone starts a comment in it. */
function typedefWords(text: string, origin: Origin): string[] {
  const [name] = text.split(/\s/, 1);
  const pattern = text
    .slice(name.length)
    .split(/\s#(?!\S)/, 1)[0]
    .trim();
  return [...splitWords(name, origin), ...(pattern === "" ? [] : [pattern])];
}

export function* parseCfg(text: string, file: string): Generator<Directive> {
  for (const [index, rawLine] of splitLines(text).entries()) {
    const line = rawLine.trim();
    if (line === "" || line.startsWith("#")) continue;
    const origin = { file, line: index + 1 };
    const [word] = line.split(/\s/, 1);
    const name = word.toLowerCase();
    const rest = line.slice(word.length).trimStart();
    yield { name, words: name === "typedef" ? typedefWords(rest, origin) : splitWords(rest, origin), origin };
  }
}

/** A word as a config must spell it. */
export function quoteWord(word: string): string {
  return /^$|\s|^["'#]/.test(word) ? `"${word.replace(/["\\]/g, "\\$&")}"` : word;
}
