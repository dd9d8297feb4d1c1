import { DETAIL_PREFIX, type Finding } from "../../checkers/checker.ts";
import type { PlannedTask } from "../workspace/plan.ts";

export interface TypedFinding extends Finding {
  /** Further types by which it can be suppressed: those of every `typedef` that matches, and the checker's own. */
  readonly otherTypes?: readonly string[];
}

/** One stage on the way from a checker to the report. It lives for one run and sees the tasks in the plan's order. */
export type PipelineStep = (
  findings: readonly TypedFinding[],
  task: PlannedTask,
) => readonly TypedFinding[] | Promise<readonly TypedFinding[]>;

export function hasType(finding: TypedFinding, type: string): boolean {
  return finding.type === type || (finding.otherTypes?.includes(type) ?? false);
}

/** Equal for findings that would print the same. */
export function findingKey({ file, line, column, checker, message, continuations }: Finding): string {
  const following = continuations.map(({ text }) => text).filter((text) => !text.startsWith(DETAIL_PREFIX));
  return [file, line, column, checker, message, ...following].join("\0");
}

/** `SPARSE:NO_DEREF`. */
export function tagOf(finding: { readonly checker: string; readonly type: string }): string {
  return `${finding.checker.toUpperCase()}:${finding.type}`;
}
