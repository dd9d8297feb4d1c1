/** `runchecks index`. */
import { distinct } from "../base/collections.ts";
import { ExitStatus, UserError } from "../base/errors.ts";
import { requireWithinLimit } from "../base/limits.ts";
import { counted, say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";
import { withStatistics } from "../exec/statistics.ts";
import { type Update, updateIndexes, updateKnownUnits } from "../index/update.ts";
import { buildsFor } from "../units/builds.ts";
import { findUnits } from "../units/units.ts";
import { requestedPaths } from "../workspace/named-paths.ts";
import type { FoundUnits } from "../workspace/plan.ts";
import type { Action } from "../workspace/request.ts";
import { Workspace } from "../workspace/workspace.ts";

const MOST_NAMED = 5;

async function update(workspace: Workspace): Promise<{ updates: Update[]; unlisted: FoundUnits["failures"] }> {
  const { request, io } = workspace;
  const quick = await updateKnownUnits(workspace);
  if (quick !== undefined) return { updates: [quick], unlisted: [] };
  const startedAt = Date.now();
  const found = await findUnits(workspace);
  const units = found.units.filter(({ flags }) => flags !== undefined);
  requireWithinLimit("files", units.length);
  if (units.length === 0) {
    const cause = found.failures?.[0]?.reason ?? "no C file has a compile command; name a build with --kbuild or -p";
    throw new UserError(`there is nothing to index: ${cause}`);
  }
  const scope = request.operands.length > 0 ? requestedPaths(request, io.cwd).map(({ path }) => path) : undefined;
  return { updates: await updateIndexes({ ...found, units }, scope, startedAt, workspace), unlisted: found.failures };
}

export const indexCommand: Action = async (asked, io) => {
  const hasBuild = buildsFor(io.cwd, new Workspace(asked, io)).length > 0;
  const request = asked.operands.length > 0 || hasBuild ? asked : { ...asked, operands: ["."] };
  const { updates, unlisted = [] } = await withStatistics(request.options.stats, io, (counting) =>
    update(new Workspace(request, counting)),
  );
  const records = updates.flatMap((each) => each.records);
  const failures = [
    ...unlisted,
    ...records.flatMap(({ file, failure: reason }) => (reason === undefined ? [] : { file, reason })),
  ];
  const named = request.options.verbose ? failures : failures.slice(0, MOST_NAMED);
  for (const { file, reason } of named) say(io, `warning: ${displayPath(file, io.cwd)} is not in the index: ${reason}`);
  const files = distinct(records.flatMap(({ file, failure }) => (failure === undefined ? file : []))).length;
  const read = updates.reduce((sum, { filesRead }) => sum + filesRead, 0);
  const unread =
    failures.length === 0
      ? ""
      : `; ${failures.length} could not be read${named.length < failures.length ? " (-v names all)" : ""}`;
  say(io, `${counted(files, "file")} indexed, ${read} read anew${unread}`);
  return files === 0 ? ExitStatus.trouble : ExitStatus.clean;
};
