/** The end of a top-level definition, or the start of a function's body. */
const END = /^\}.*|(?<=\)\n)\{/gm;

/**
 * All that kernel-doc can look at: each of its comments, and at least the declaration that follows. Two texts with the
 * same parts have the same findings, on whatever lines.
 */
export function documentedParts(text: string): string[] {
  return Array.from(text.matchAll(/^\/\*\*/gm), ({ index }) => {
    const close = text.indexOf("*/", index + "/**".length);
    END.lastIndex = close < 0 ? text.length : close;
    return text.slice(index, END.test(text) ? END.lastIndex : undefined);
  });
}
