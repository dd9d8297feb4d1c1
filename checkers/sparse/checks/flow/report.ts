/** Findings, each with the path that leads to it. */
import type { PathStep } from "../../../summaries/flow/ways.ts";
import type { Decision } from "../../dataflow/state.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import type { Note } from "../../diagnostics/diagnostic.ts";
import type { Position } from "../../lex/position.ts";

export const FLOW_TYPES = ["ERROR_POINTER", "SLEEP_IN_ATOMIC", "UNINITIALISED", "USE_AFTER_FREE"] as const;

export interface Fault {
  readonly type: (typeof FLOW_TYPES)[number];
  readonly position: Position;
  readonly text: string;
  /** In the order in which they happen. */
  readonly path: readonly Note[];
}

const MOST_BRANCHES = 8;

/** The steps within a callee. */
export function notesOf(trail: readonly PathStep[], position: Position): Note[] {
  return trail.map(({ text, ...location }) => ({ position, text, location }));
}

/** The branches that a path has taken since `start`, less those within one line, which are a macro's. */
export function branchesBetween(unit: UnitCode, start: Decision | undefined, end: Decision | undefined): Note[] {
  const notes: Note[] = [];
  const lineOf = (position: Position): number => unit.facts.locate(position).line;
  let later = 0;
  for (let each = end; each !== undefined && each !== start; each = each.previous) {
    const { position, targets } = each.branch;
    // A test that begins with an inline function has that function's position.
    if (unit.facts.locate(position).path !== unit.facts.locate(targets[each.edge]).path) continue;
    const [line, target] = [lineOf(position), lineOf(targets[each.edge])];
    if (line === later || target === 0 || (line === target && line === lineOf(targets[1 - each.edge]))) continue;
    later = line;
    notes.push({ position, text: line === target ? "the branch is taken" : `the path goes on at line ${target}` });
  }
  if (notes.length > MOST_BRANCHES) notes.splice(MOST_BRANCHES / 2, notes.length - MOST_BRANCHES);
  return notes.reverse();
}
