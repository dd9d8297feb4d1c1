import type { FindingType } from "../checker.ts";

/** What `explain`, `--list` and the reports say of a type. Texts may be indented like the code around them. */
export interface Explanation {
  readonly summary: string;
  /** Why it matters, and what to do. Line breaks do not count. */
  readonly why: string;
  /** A whole file that has the finding. */
  readonly bad: string;
  /** The same file put right. */
  readonly good: string;
}

export type Explanations = Readonly<Record<string, Explanation>>;

function dedented(code: string): string {
  const margin = /^\n( *)/.exec(code)?.[1] ?? "";
  return `${code.replaceAll(`\n${margin}`, "\n").trim()}\n`;
}

export function describeType(name: string, { summary, why, bad, good }: Explanation): Required<FindingType> {
  return { name, summary, explanation: why.replace(/\s+/g, " ").trim(), bad: dedented(bad), good: dedented(good) };
}
