/** Where each line of a unified diff belongs. */

export interface DiffLine {
  readonly text: string;
  /** `preamble` is all before the first file, such as the message, and `other` what follows a hunk or a binary file. */
  readonly kind: "preamble" | "header" | "hunk" | "context" | "added" | "removed" | "other";
  /** From the top of the repository, by its new name; empty in the preamble. */
  readonly file: string;
  /** In the new file; 0 outside a hunk. A removed line has the number of the line before it. */
  readonly line: number;
}

const HUNK = /^@@ -\d+(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/;
const ESCAPES: Readonly<Record<string, string>> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

function unquote(name: string): string {
  if (!name.startsWith('"')) return name.replace(/\t.*/s, "");
  const bytes = Buffer.from(name.slice(1, name.lastIndexOf('"')))
    .toString("latin1")
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
  return Buffer.from(bytes, "latin1").toString();
}

/** Without a rename, the two names after `diff --git` are equally long. */
function fileOf(headers: readonly string[]): string {
  const after = (start: string): string | undefined =>
    headers.find((text) => text.startsWith(start) && !text.startsWith(`${start}/dev/null`))?.slice(start.length);
  const renamed = after("rename to ") ?? after("copy to ");
  if (renamed !== undefined) return unquote(renamed);
  const both = after("diff --git ") ?? "";
  return unquote(after("+++ ") ?? after("--- ") ?? both.slice((both.length + 1) / 2)).replace(/^[^/]*\//, "");
}

/** One for each line of `text`. Nothing in its first `preambleLength` lines is taken for a diff. */
export function diffLines(text: string, preambleLength = 0): DiffLine[] {
  const texts = text.replace(/\n$/, "").split("\n");
  const lines: DiffLine[] = [];
  let [file, line, oldLeft, newLeft] = ["", 0, 0, 0];
  const startsFile = (index: number): boolean =>
    texts[index].startsWith("diff --git ") ||
    (texts[index].startsWith("--- ") && /^\+\+\+ /.test(texts[index + 1] ?? ""));
  const add = (kind: DiffLine["kind"], place = 0): void =>
    void lines.push({ text: texts[lines.length], kind, file, line: place });
  while (lines.length < texts.length) {
    const start = lines.length;
    const [sign = " "] = texts[start];
    const hunk = file === "" ? null : HUNK.exec(texts[start]);
    if (oldLeft + newLeft > 0 && " +-".includes(sign)) {
      if (sign !== "+") oldLeft--;
      if (sign !== "-") [newLeft, line] = [newLeft - 1, line + 1];
      add(sign === "+" ? "added" : sign === "-" ? "removed" : "context", line);
    } else if (hunk !== null) {
      [oldLeft, newLeft] = [Number(hunk[1] ?? 1), Number(hunk[3] ?? 1)];
      line = Math.max(Number(hunk[2]) - 1, 0);
      add("hunk");
    } else if (start >= preambleLength && startsFile(start)) {
      let end = start + 1;
      while (end < texts.length && !/^(@@|diff --git |$)/.test(texts[end]) && !texts[end - 1].startsWith("+++ ")) end++;
      [file, oldLeft, newLeft] = [fileOf(texts.slice(start, end)), 0, 0];
      while (lines.length < end) add("header");
    } else {
      add(file === "" ? "preamble" : "other");
    }
  }
  return lines;
}
