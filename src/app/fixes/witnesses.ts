/** A fix in a header can break a file that the run was not about, so such files are checked too. They are never fixed. */
import { likelyIncluders } from "../../units/likely-includers.ts";
import { findUnits } from "../../units/units.ts";
import type { FoundUnit } from "../../workspace/plan.ts";
import { Workspace } from "../../workspace/workspace.ts";

/** For each header. A kernel's may have thousands of includers, or a few among tens of thousands of files. */
const MOST_WITNESSES = 24;
const MOST_SEARCHED = 2000;

/** The nearest files that may include the headers, other than the `known` ones. */
export async function witnessesOf(
  headers: readonly string[],
  known: ReadonlySet<string>,
  workspace: Workspace,
): Promise<readonly FoundUnit[]> {
  const files = new Set<string>();
  for (const header of headers) {
    const nearest: string[] = [];
    let searched = 0;
    const isWanted = (file: string): boolean => !known.has(file) && ++searched <= MOST_SEARCHED;
    for await (const batch of likelyIncluders(header, MOST_WITNESSES, isWanted, workspace)) {
      if (nearest.push(...batch) >= MOST_WITNESSES || searched > MOST_SEARCHED) break;
    }
    for (const file of nearest.slice(0, MOST_WITNESSES)) files.add(file);
  }
  if (files.size === 0) return [];
  const { request, io, view } = workspace;
  return (await findUnits(new Workspace({ ...request, operands: [...files] }, io, view))).units;
}
