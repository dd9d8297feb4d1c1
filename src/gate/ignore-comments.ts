import type { Outline } from "../workspace/outline.ts";

export const INLINE_MARKER = "runchecks-ignore";

/** One `CHECKER:TYPE` of a `runchecks-ignore` comment. */
export interface InlineIgnore {
  /** In capitals. */
  readonly tag: string;
  /** Where the comment says it. */
  readonly line: number;
  readonly firstCovered: number;
  readonly lastCovered: number;
  readonly isBesideCode: boolean;
}

export interface InlineIgnores {
  readonly ignores: readonly InlineIgnore[];
  /** Lines where the marker is not followed by a `CHECKER:TYPE`. */
  readonly malformed: readonly number[];
}

const DIRECTIVE = /(?<![\w-])runchecks-ignore(?![\w-]):?((?:[ \t,]+[\w.+-]+:[\w-]+)*)/g;

/** A comment covers its own lines. One that stands alone covers the next too, looking past other such comments. */
export function inlineIgnoresOf({ comments, hasCode }: Outline): InlineIgnores {
  const ignores: InlineIgnore[] = [];
  const malformed: number[] = [];
  /** From the first line of a comment that stands alone to the line it is about. */
  const targets = new Map<number, number>();
  for (const { text, firstLine, lastLine } of comments.filter(({ text }) => text.includes(INLINE_MARKER)).reverse()) {
    const standsAlone = !hasCode[firstLine] && !hasCode[lastLine];
    const lastCovered = standsAlone ? (targets.get(lastLine + 1) ?? lastLine + 1) : lastLine;
    if (standsAlone) targets.set(firstLine, lastCovered);
    for (const [offset, content] of text.split("\n").entries()) {
      for (const [, list] of content.matchAll(DIRECTIVE)) {
        const line = firstLine + offset;
        const tags = list.toUpperCase().match(/[^\s,]+/g) ?? [];
        if (tags.length === 0) malformed.push(line);
        for (const tag of tags)
          ignores.push({ tag, line, firstCovered: firstLine, lastCovered, isBesideCode: !standsAlone });
      }
    }
  }
  return { ignores: ignores.sort((left, right) => left.line - right.line), malformed: malformed.reverse() };
}
