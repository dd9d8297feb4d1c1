/** Reads what the Perl and the Python kernel-doc print. Types come from the `typedef`s of the package's config. */
import { type Finding, UNCLASSIFIED } from "../checker.ts";
import { splitLines } from "../support/text.ts";

/** kernel-doc only ever gets file names without blanks or colons. */
const PERL_MESSAGE = /^(?<name>[^\s:]+):(?<line>\d{1,9}): (?<level>warning|error|info): ?(?<text>.*)$/s;
/** Those of the tokenizer name a file but no line, and some name neither. */
const PYTHON_MESSAGE =
  /^(?<level>Warning|Error|Info|Debug): (?:(?<name>[^\s:]+):(?:(?<line>\d{1,9}):? | CMatch: ))?(?<text>.*)$/s;
/** After these there is mostly a line of the source, which may look like a message about another file. */
const QUOTES_NEXT_LINE = /(?:on line:|kernel-doc\.rst|tracepoint format:|' on pos \d+:)$/;
/** The Python version puts the declaration before these. */
const CANNOT_PARSE = /^(?<code>.*?):? ?(?:error: )?(?<complaint>Cannot parse [\w ]+!|can't parse variable)$/s;
const COUNT = /^\d+ (errors|warnings)( as errors)?$/i;
const OLD_PYTHON = /^Python 3\.\d+ or later is required for correct results/;
/** The version check of some releases prints this bare, and exits with 0. */
const TOO_OLD_PYTHON = /^Python 3\.\d+ or later is required by/;

export interface Message {
  /** The file, as kernel-doc was given it. */
  readonly name: string | undefined;
  /** As printed. */
  readonly line: number | undefined;
  readonly isFromPython: boolean;
  /** In lower case. */
  readonly level: string;
  readonly lines: string[];
}

export interface KernelDocOutput {
  readonly messages: readonly Message[];
  /** An error about no place in a file. kernel-doc exits with 0 after those, though it has checked nothing. */
  readonly failure: string | undefined;
  readonly remarks: readonly string[];
}

function messageStartedBy(text: string): Message | undefined {
  const fromPython = PYTHON_MESSAGE.exec(text)?.groups;
  const parts = fromPython ?? PERL_MESSAGE.exec(text)?.groups;
  if (parts === undefined) return undefined;
  const line = parts.line === undefined ? undefined : Number(parts.line);
  return {
    name: parts.name,
    line,
    isFromPython: Boolean(fromPython),
    level: parts.level.toLowerCase(),
    lines: [parts.text],
  };
}

export function parseKernelDoc(output: string): KernelDocOutput {
  const all: Message[] = [];
  for (const text of splitLines(output).map((line) => line.trimEnd())) {
    const last = all.at(-1);
    const isQuoted = last?.lines.length === 1 && QUOTES_NEXT_LINE.test(last.lines[0]);
    const started = messageStartedBy(text);
    if (started !== undefined && (!isQuoted || started.name === last.name)) all.push(started);
    else if (!isQuoted && (text === "" || COUNT.test(text))) continue;
    else if (last !== undefined) last.lines.push(text);
    else {
      const level = TOO_OLD_PYTHON.test(text) ? "error" : "warning";
      all.push({ name: undefined, line: undefined, isFromPython: false, level, lines: [text] });
    }
  }
  const messages = new Map<string, Message>();
  const remarks = new Set<string>();
  let failure: string | undefined;
  for (const message of all.filter(({ level }) => level === "warning" || level === "error")) {
    const [text] = message.lines;
    if (OLD_PYTHON.test(text)) remarks.add(text);
    else if (message.level === "error" && message.name === undefined) failure ??= text.replace(/^Error: /, "");
    // The Python version prints most messages twice.
    else messages.set(JSON.stringify(message), message);
  }
  return { messages: [...messages.values()], failure, remarks: [...remarks] };
}

/** `lineOffset` is added to the Python version's line numbers. */
export function findingOf(message: Message, file: string, lineOffset: number): Finding {
  const { line, isFromPython, level, lines } = message;
  const unparsed = isFromPython && !QUOTES_NEXT_LINE.test(lines[0]) && CANNOT_PARSE.exec(lines.join(" "))?.groups;
  const [first, ...rest] = unparsed ? [unparsed.complaint, unparsed.code] : lines;
  return {
    file,
    line: line === undefined ? 0 : line + (isFromPython ? lineOffset : 0),
    checker: "checkdoc",
    type: UNCLASSIFIED,
    severity: level === "error" || unparsed ? "error" : "warning",
    message: first,
    continuations: rest.filter((text) => text !== "").map((text) => ({ text })),
  };
}
