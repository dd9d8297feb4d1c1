/** Reads the `check-` tags of a C file in the format of sparse's validation suite. */

/** How many lines of the output must match. */
export interface LineCount {
  /** The tag as it is written. */
  readonly tag: string;
  readonly pattern: RegExp;
  readonly least: number;
  readonly most: number;
}

export interface TestCase {
  readonly name: string;
  readonly command: readonly string[];
  readonly exitValue: number;
  readonly timeoutSeconds: number | undefined;
  readonly isKnownToFail: boolean;
  /** Undefined where it is not compared. */
  readonly output: string | undefined;
  readonly error: string | undefined;
  readonly counts: readonly LineCount[];
  /** C text that must give no error for the case to apply. */
  readonly preconditions: readonly string[];
  readonly onlyArchitectures: RegExp | undefined;
  readonly ignoredArchitectures: RegExp | undefined;
}

export const DEFAULT_COMMAND = "sparse $file";

const TAG = /check-([a-z-]+)(?:\(([^)]*)\))?(?::(.*))?$/;

interface Tag {
  readonly text: string;
  readonly name: string;
  readonly argument: string;
  readonly value: string;
}

/** Undefined for a file without `check-name`. `file` is what `$file` stands for. */
export function parseTestCase(source: string, file: string): TestCase | undefined {
  const lines = source.split(/\r?\n/);
  const tags = lines.flatMap((line): Tag[] => {
    const match = TAG.exec(line);
    return match === null
      ? []
      : [{ text: match[0], name: match[1], argument: match[2] ?? "", value: (match[3] ?? "").trim() }];
  });
  const values = (name: string): string[] => tags.filter((tag) => tag.name === name).map((tag) => tag.value);
  const last = (name: string): string | undefined => values(name).at(-1);
  const names = (name: string): RegExp | undefined => (last(name) ? new RegExp(last(name) as string) : undefined);
  const expected = (stream: string): string | undefined =>
    last(`${stream}-ignore`) === undefined ? block(lines, stream) : undefined;
  const name = last("name");
  if (name === undefined) return undefined;
  return {
    name,
    command: splitWords(last("command") ?? DEFAULT_COMMAND).map((word) => word.replaceAll("$file", () => file)),
    exitValue: Number(last("exit-value") ?? 0),
    timeoutSeconds: last("timeout") === undefined ? undefined : Number(last("timeout") || 1),
    isKnownToFail: last("known-to-fail") !== undefined,
    output: expected("output"),
    error: expected("error"),
    counts: tags.flatMap(lineCounts),
    preconditions: [
      ...values("assert").map((condition) => `_Static_assert(${condition}, "");\n`),
      ...values("cpp-if").map((condition) => `#if !(${condition})\n#error\n#endif\n`),
    ],
    onlyArchitectures: names("arch-only"),
    ignoredArchitectures: names("arch-ignore"),
  };
}

function block(lines: readonly string[], stream: string): string {
  let text = "";
  let isInside = false;
  for (const line of lines) {
    if (line.includes(`check-${stream}-start`)) isInside = true;
    else if (line.includes(`check-${stream}-end`)) isInside = false;
    else if (isInside) text += `${line}\n`;
  }
  return text;
}

function lineCounts({ text: tag, name, argument, value }: Tag): LineCount[] {
  const count = (source: string, least: number, most: number): LineCount => ({
    tag,
    pattern: new RegExp(source),
    least,
    most,
  });
  const bound = (text: string, open: number): number => (text.trim() === "-" ? open : Number(text));
  switch (name) {
    case "output-contains":
      return [count(fromGrep(value), 1, Infinity)];
    case "output-excludes":
      return [count(fromGrep(value), 0, 0)];
    case "output-pattern": {
      const [least, most = least] = argument.split(",");
      return [count(fromGrep(value), bound(least, 0), bound(most, Infinity))];
    }
    // Every instruction of the kind, of which there must be one, has the operand.
    case "output-match":
    case "output-returns": {
      const instruction = `^\\t${name === "output-match" ? argument : "ret"}\\b`;
      const operand = name === "output-match" ? fromGrep(value) : `\\s\\$?${fromGrep(value)}$`;
      return [count(instruction, 1, Infinity), count(`${instruction}(?!.*${operand})`, 0, 0)];
    }
    default:
      return [];
  }
}

/** A pattern loses one level of backslashes, as in the shell, and is then one of grep's basic expressions. */
function fromGrep(written: string): string {
  const basic = written.replace(/\\(.)/g, "$1");
  return basic.replace(/\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|\\.|[(){}|+?]|\$(?!$|\\[|)])|(?<!^|\\[|(])\^|^\*/g, (piece) => {
    if (piece.startsWith("["))
      return piece.replaceAll("\\", "\\\\").replace(/\[:(\w+):\]/g, (_, name: string) => CLASSES[name]);
    if (piece.length === 1) return `\\${piece}`;
    if ("<>".includes(piece[1])) return "\\b";
    return "(){}|+?".includes(piece[1]) ? piece[1] : piece;
  });
}

const CLASSES: Readonly<Record<string, string>> = {
  alnum: "A-Za-z0-9",
  alpha: "A-Za-z",
  blank: " \\t",
  digit: "0-9",
  lower: "a-z",
  space: "\\s",
  upper: "A-Z",
  xdigit: "0-9A-Fa-f",
};

/** Splits as a shell would, but expands nothing. */
export function splitWords(command: string): string[] {
  const words = command.match(/(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s'"\\])+/g) ?? [];
  return words.map((word) =>
    word.replace(
      /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)/g,
      (_, single?: string, double?: string, escaped?: string) =>
        single ?? double?.replace(/\\(["\\$])/g, "$1") ?? escaped ?? "",
    ),
  );
}
