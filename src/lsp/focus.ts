/**
 * A first answer to an edit in a large unit. Most of a check's time goes to functions that the edit has not touched, so
 * their bodies are emptied and their findings taken from the last whole check. That is nearly always what a whole check
 * gives, but not when a change to one function alters the findings of another; so a whole check follows.
 */
import type { Finding } from "../../checkers/checker.ts";
import { splitLines } from "../../checkers/support/text.ts";
import { findingKey } from "../findings/step.ts";
import { type LineMap, lineMap, movedFindings } from "./moved.ts";

/** With fewer lines to spare, a whole check is about as quick. The checks of a header, which are spared too, count as one. */
const LEAST_LINES = 100;
/** How far down the calls of an edited function are followed, for their locks and for inlining. */
const CALL_DEPTH = 2;
const KEYWORD =
  /^(?:static|extern|const|inline|struct|union|enum|typedef|unsigned|signed|void|char|short|int|long|bool|define)$/;

/** Lines count from 1. The body lies between `open` and `close`. */
interface Definition {
  readonly first: number;
  readonly open: number;
  readonly close: number;
  readonly names: readonly string[];
  readonly body: string;
}

/** Goes by braces in the first column, which is quick and is not misled by half-typed code. */
function functionsIn(lines: readonly string[]): Definition[] {
  const found: Definition[] = [];
  let [first, open] = [1, 0];
  for (const [index, text] of lines.entries()) {
    const line = index + 1;
    if (open === 0 && /^(?:\{|\w[^=]*\) *\{)\s*$/.test(text)) open = line;
    else if (open > 0 && text.startsWith("}")) {
      const names = Array.from(
        lines
          .slice(first - 1, open)
          .join(" ")
          .matchAll(/(\w+) *\(/g),
        ([, name]) => name,
      );
      if (names.length > 0 && /^\}\s*$/.test(text))
        found.push({ first, open, close: line, names, body: lines.slice(open, index).join("\n") });
      [first, open] = [line + 1, 0];
    } else if (open === 0 && /^\s*$|^#|;\s*$|\*\/\s*$/.test(text)) first = line + 1;
  }
  return found;
}

function wordsIn(text: string): string[] {
  return text.match(/[A-Za-z_]\w*/g) ?? [];
}

/** The changed lines that are in no body and are no comments. */
function changedAtTop(lines: readonly string[], functions: readonly Definition[], map: LineMap): string[] {
  const isInBody = (line: number): boolean => functions.some(({ open, close }) => open < line && line < close);
  return lines.filter(
    (text, index) => map(index + 1) === undefined && !isInBody(index + 1) && !/^\s*(?:\/[*/]|\* )/.test(text),
  );
}

function mentioning(functions: readonly Definition[], words: readonly string[]): Definition[] {
  const pattern = new RegExp(`\\b(?:${[...new Set(words)].join("|")})\\b`);
  return words.length === 0 ? [] : functions.filter(({ body }) => pattern.test(body));
}

export interface Focus {
  /** The file with some bodies emptied. All lines are where they were. */
  readonly text: string;
  /** From the findings of the last whole check and of `text`. Undefined where the emptying seems to have done harm. */
  readonly merge: (whole: readonly Finding[], focused: readonly Finding[]) => Finding[] | undefined;
}

/** Undefined where only a whole check will do, or would be as quick. `then` is the text of the last one. */
export function focusOn(file: string, then: string, now: string, headers = 0): Focus | undefined {
  const [oldLines, lines] = [splitLines(then), splitLines(now)];
  const [forward, back] = [lineMap(then, now), lineMap(now, then)];
  const functions = functionsIn(lines);
  const atTop = [...changedAtTop(lines, functions, back), ...changedAtTop(oldLines, functionsIn(oldLines), forward)];
  if (atTop.some((text) => /^\s*#(?!\s*define\b)/.test(text))) return undefined;

  const isEdited = ({ first, close }: Definition): boolean => {
    const shift = (back(first) ?? Number.NaN) - first;
    for (let line = first; line <= close; line++) if (back(line) !== line + shift) return true;
    return false;
  };
  const declared = atTop.flatMap((text) => wordsIn(text.replace(/[(=].*/, ""))).filter((word) => !KEYWORD.test(word));
  const fresh = new Set([...functions.filter(isEdited), ...mentioning(functions, declared)]);
  // The lock analysis judges a function by its callers too.
  const kept = new Set([
    ...fresh,
    ...mentioning(
      functions,
      [...fresh].flatMap(({ names }) => names),
    ),
  ]);
  for (let depth = 0, level = [...fresh]; depth < CALL_DEPTH; depth++) {
    const called = new Set(level.flatMap(({ body }) => wordsIn(body)));
    level = functions.filter(({ names }) => names.some((name) => called.has(name)));
    for (const callee of level) kept.add(callee);
  }

  // A directive in a body holds beyond it.
  const emptied = functions.filter((each) => !kept.has(each) && !/^\s*#\s*(?:define|undef|include)/m.test(each.body));
  if (emptied.reduce((sum, { open, close }) => sum + close - open, 0) + headers < LEAST_LINES) return undefined;
  const text = [...lines];
  for (const { open, close } of emptied) {
    for (let index = open; index < close - 1; index++) if (!/^\s*#/.test(text[index])) text[index] = "";
  }

  const owner = ({ file: where, line }: Finding): Definition | undefined =>
    where === file ? functions.find(({ first, close }) => first <= line && line <= close) : undefined;
  const isTakenOver = (finding: Finding): boolean => {
    const definition = owner(finding);
    return finding.file !== file || (definition !== undefined && !fresh.has(definition));
  };
  return {
    text: text.join("\n"),
    merge(whole, focused) {
      if (focused.some((finding) => finding.hidesCode && isTakenOver(finding))) return undefined;
      const moved = movedFindings(whole, (where) => (where === file ? forward : (line) => line)).filter(isTakenOver);
      const all = [...moved, ...focused.filter((finding) => finding.file !== file || !isTakenOver(finding))];
      return [...new Map(all.map((finding) => [findingKey(finding), finding])).values()];
    },
  };
}
