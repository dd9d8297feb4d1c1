/** The escape sequences of C's literals. */

/** By the letter after the backslash. `\e` and `\E` are GNU C's. */
export const SIMPLE_ESCAPES: Readonly<Record<string, number>> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  e: 27,
  E: 27,
};

const SHOWN_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\t": "\\t", '"': '\\"', "\\": "\\\\" };

/** As diagnostics and dumps show a string. */
export function quoted(text: string): string {
  const escaped = text.replace(/[^ -~]|["\\]/g, (character, index: number) => {
    const digits = /\d/.test(text.charAt(index + 1)) ? 3 : 1;
    return SHOWN_ESCAPES[character] ?? `\\${character.charCodeAt(0).toString(8).padStart(digits, "0")}`;
  });
  return `"${escaped}"`;
}
