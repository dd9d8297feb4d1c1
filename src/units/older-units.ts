import { basename, dirname } from "node:path";
import type { CompileUnit } from "../../checkers/checker.ts";
import { isInside } from "../../checkers/support/files.ts";
import { differsBetween } from "../../checkers/support/source-view.ts";
import { distinct, groupBy } from "../base/collections.ts";
import { requestedPaths } from "../workspace/named-paths.ts";
import type { Plan } from "../workspace/plan.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { compiledUnits } from "./units.ts";

/** Those of today's database, as the older view has it; undefined where it is the same or was not there. */
function unitsOfOlderDatabase(
  { found, workspace }: Plan,
  older: Workspace,
  files: readonly string[],
): CompileUnit[] | undefined {
  const { flagFiles = [] } = found;
  if (!flagFiles.some((path) => differsBetween(older.view, workspace.view, path))) return undefined;
  try {
    return compiledUnits(flagFiles[0], new Set(files), older).units;
  } catch {
    return undefined;
  }
}

/** The units that a plan's request would have found in an older view. `oldNames` leads from a file to its name there. */
export function olderUnits(plan: Plan, older: Workspace, oldNames: ReadonlyMap<string, string>): CompileUnit[] {
  const { units } = plan.found;
  const { request, io, view } = plan.workspace;
  const existed = (file: string): boolean => older.view.isFile(file);
  const kept = units
    .map((unit) => ({ ...unit, file: oldNames.get(unit.file) ?? unit.file }))
    .filter(({ file }) => existed(file));

  // A deleted file has no compile command any more, so it borrows that of a file which may have taken its code.
  const named = requestedPaths(request, io.cwd, view);
  const names = new Set(kept.map(({ file }) => file));
  const changed = distinct([older.view, view].flatMap(({ overlay }) => [...overlay.changes.keys()]));
  const deleted = changed.filter(
    (file) => file.endsWith(".c") && !names.has(file) && existed(file) && !view.isFile(file),
  );
  const compiled = units.filter(({ flags }) => flags !== undefined);
  const added = compiled.find(({ file }) => !existed(file));
  const byFolder = groupBy(compiled, ({ file }) => dirname(file));
  const byName = groupBy(compiled, ({ file }) => basename(file));
  const ofDeleted = deleted.flatMap((file) => {
    const heir = byName.get(basename(file))?.[0] ?? byFolder.get(dirname(file))?.[0] ?? added;
    const wasNamed = named.some(({ path }) => isInside(path, file));
    return heir === undefined && !wasNamed
      ? []
      : { ...(heir ?? units[0] ?? { directory: io.cwd, flags: undefined }), file };
  });

  const all = [...kept, ...ofDeleted];
  return (
    unitsOfOlderDatabase(
      plan,
      older,
      all.map(({ file }) => file),
    ) ?? all
  );
}
