import { readFileSync } from "node:fs";
import type { Edit, Finding, Fix } from "../checker.ts";
import { takesNoArguments, tokensAndComments, tokensOf } from "../support/c-tokens.ts";
import { narrowed, type Replacement, replaced, ToolText } from "../support/edits.ts";

/**
 * checkpatch goes by patterns, so a fix that changes code is safe only if no match of its pattern can change the
 * meaning. `x = p != NULL` would become `x = p`, so COMPARISON_TO_NULL is not among these.
 */
const SAME_MEANING = new Set([
  "INITIALISED_STATIC",
  "INLINE_LOCATION",
  "ONE_SEMICOLON",
  "UNNECESSARY_INT",
  "UNSPECIFIED_INT",
]);

function completesDefinition({ start, end }: Replacement, text: string): boolean {
  const name = /(\w+)\s*\($/.exec(text.slice(text.lastIndexOf("\n", start) + 1, start))?.[1];
  return name !== undefined && /^\)\s*\{/.test(text.slice(end)) && takesNoArguments(name, tokensOf(text));
}

function fixOf(type: string, edit: Edit, source: ToolText): Fix | undefined {
  const title = `Apply checkpatch's fix for ${type}`;
  const lines = source.replacementOfLines(edit);
  if (type === "DOS_LINE_ENDINGS") {
    const exact = { start: source.positionAt(lines.start), end: source.positionAt(lines.end), text: lines.text };
    return { title, isSafe: false, edits: [exact] };
  }
  const change = narrowed(source.text, lines);
  if (change.start === change.end && change.text === "") return undefined;
  const isSafe =
    type === "FUNCTION_WITHOUT_ARGS"
      ? completesDefinition(change, source.text)
      : SAME_MEANING.has(type) || source.keepsCode([change]);
  return { title, isSafe, edits: [source.edit(change)] };
}

/** The operator, and the side of it, that a finding about blanks means. */
const ABOUT_OPERATOR = /(before|after|around) that '(.+)' \(ctx:/;

/** For each finding, the line with only its own blanks changed. Undefined unless that accounts for every change. */
function linesByOperator(old: string, fixed: string, findings: readonly Finding[]): string[] | undefined {
  const [before, after] = [tokensAndComments(old), tokensAndComments(fixed)];
  if (before.length !== after.length) return undefined;
  const gaps = new Map<number, Replacement>();
  for (let index = 0; index <= before.length; index++) {
    const [start, end] = [before[index - 1]?.end ?? 0, before[index]?.start ?? old.length];
    const text = fixed.slice(after[index - 1]?.end ?? 0, after[index]?.start);
    if (text !== old.slice(start, end)) gaps.set(index, { start, end, text });
  }
  const lines = findings.map(({ message }) => {
    const [, side, operator] = ABOUT_OPERATOR.exec(message) ?? [];
    const beside = (index: number): number[] =>
      [side === "after" ? [] : index, side === "before" ? [] : index + 1].flat();
    const index = before.findIndex(({ text }, at) => text === operator && beside(at).some((gap) => gaps.has(gap)));
    const own = index < 0 ? [] : beside(index);
    const line = replaced(
      old,
      own.flatMap((gap) => gaps.get(gap) ?? []),
    );
    for (const gap of own) gaps.delete(gap);
    return line;
  });
  return gaps.size === 0 ? lines : undefined;
}

/** checkpatch changes the blanks around all operators of a line at once, and the last finding comes with that. */
function divideOperators(findings: readonly Finding[], source: ToolText): Finding[] {
  const divided = [...findings];
  for (const [last, { edits: [edit] = [], line }] of findings.entries()) {
    const isOfLine = (finding: Finding | undefined): boolean =>
      finding?.line === line && ABOUT_OPERATOR.test(finding.message);
    let first = last;
    while (edit !== undefined && isOfLine(findings[last]) && isOfLine(findings[first - 1])) first--;
    if (first === last) continue;
    const { start, end, text } = source.replacementOfLines(edit);
    const alike = findings.slice(first, last + 1);
    const lines = linesByOperator(source.text.slice(start, end), text, alike);
    for (const [index, { edits: _, ...finding }] of alike.entries()) {
      divided[first + index] = lines
        ? { ...finding, edits: [{ ...edit, added: source.bytesOf(lines[index]) }] }
        : finding;
    }
  }
  return divided;
}

/** Turns checkpatch's changes of whole lines into fixes. Findings keep the lines too under `--fix-inplace`. */
export function withFixes(findings: readonly Finding[], file: string, keepsLines: boolean): Finding[] {
  if (findings.every(({ edits }) => edits === undefined)) return [...findings];
  const source = new ToolText(readFileSync(file));
  return divideOperators(findings, source).map((finding) => {
    const { edits, ...bare } = finding;
    if (edits === undefined) return finding;
    const fix = fixOf(finding.type, edits[0], source);
    return { ...(keepsLines ? finding : bare), ...(fix && { fix }) };
  });
}
