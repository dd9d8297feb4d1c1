/** `runchecks index`. */
import { distinct } from "../base/collections.ts";
import { ExitStatus, UserError } from "../base/errors.ts";
import { requireWithinLimit } from "../base/limits.ts";
import { counted, say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";
import { updateIndexes } from "../index/update.ts";
import { buildsFor } from "../units/builds.ts";
import { findUnits } from "../units/units.ts";
import { requestedPaths } from "../workspace/named-paths.ts";
import type { Action } from "../workspace/request.ts";
import { Workspace } from "../workspace/workspace.ts";

const MOST_NAMED = 5;

export const indexCommand: Action = async (asked, io) => {
  const hasBuild = buildsFor(io.cwd, new Workspace(asked, io)).length > 0;
  const request = asked.operands.length > 0 || hasBuild ? asked : { ...asked, operands: ["."] };
  const workspace = new Workspace(request, io);
  const found = await findUnits(workspace);
  const units = found.units.filter(({ flags }) => flags !== undefined);
  requireWithinLimit("files", units.length);
  if (units.length === 0) {
    const cause = found.failures?.[0]?.reason ?? "no C file has a compile command; name a build with --kbuild or -p";
    throw new UserError(`there is nothing to index: ${cause}`);
  }
  const scope = request.operands.length > 0 ? requestedPaths(request, io.cwd).map(({ path }) => path) : undefined;
  const updates = await updateIndexes(units, scope, workspace);

  const records = updates.flatMap((update) => update.records);
  const failures = [
    ...(found.failures ?? []),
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
