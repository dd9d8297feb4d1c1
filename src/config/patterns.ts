import { describeError } from "../../checkers/support/files.ts";
import { ConfigError, type Origin } from "./rules.ts";

/** `\n`, unless its backslash is itself escaped. */
const LINE_BREAK = /(?<=(?<!\\)(?:\\\\)*)\\n|\n/;

/** A `typedef`'s pattern for each line, matched at its start. Python's spelling of named groups is taken too. */
export function compilePatterns(source: string, origin: Origin): RegExp[] {
  const ignoresCase = source.startsWith("(?i)");
  const lines = (ignoresCase ? source.slice("(?i)".length) : source).split(LINE_BREAK);
  try {
    return lines.map((line) => new RegExp(line.replaceAll("(?P<", "(?<"), ignoresCase ? "iy" : "y"));
  } catch (error) {
    const reason = describeError(error).split(": ").at(-1)?.toLowerCase();
    throw new ConfigError(origin, `bad regular expression '${source}': ${reason}`);
  }
}

export function matchesStart(pattern: RegExp, text: string): boolean {
  pattern.lastIndex = 0;
  return pattern.test(text);
}
