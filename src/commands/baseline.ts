import { dirname, join } from "node:path";
import { isInside } from "../../checkers/support/files.ts";
import { ExitStatus, UserError } from "../base/errors.ts";
import { counted, say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";
import { writeWhole } from "../base/write-whole.ts";
import { CONFIG_NAME } from "../config/cascade.ts";
import { BASELINE_NAME } from "../gate/baseline/format.ts";
import { updateBaseline } from "../gate/baseline/update.ts";
import { gateOf } from "../gate/gate.ts";
import { folderOf, type NamedPath, requestedPaths, sourcesBelow } from "../workspace/named-paths.ts";
import type { Action } from "../workspace/request.ts";
import { Workspace } from "../workspace/workspace.ts";
import { configHeading, survey } from "./survey.ts";

/** Without a config make would skip the files. Where some have one, the others are left out on purpose. */
async function foldersLackingConfig(paths: readonly NamedPath[], workspace: Workspace): Promise<string[]> {
  const lacking = new Set<string>();
  for (const named of paths) {
    const below = named.isFolder ? [...sourcesBelow(named.path)].map((file) => dirname(file)) : [];
    const rules = await Promise.all([...new Set([folderOf(named), ...below])].map((each) => workspace.rulesFor(each)));
    if (rules.every(({ nearestConfig }) => nearestConfig === undefined)) lacking.add(folderOf(named));
  }
  // A config outside the root, or the tree's shared one in scripts/, turns nothing on, and must not be replaced.
  const open = [...lacking].filter((folder) => {
    const { root } = workspace.treeOf(folder);
    return isInside(root, folder) && folder !== join(root, "scripts");
  });
  return open.filter((folder) => !open.some((other) => other !== folder && isInside(other, folder)));
}

export const baselineCommand: Action = async (asked, io) => {
  const { prune, append } = asked.options;
  if (prune && append) throw new UserError("--prune only removes and --append only adds; give neither to do both");
  const request = asked.operands.length > 0 ? asked : { ...asked, operands: ["."] };
  const paths = requestedPaths(request, io.cwd);
  const newConfigsIn = prune ? [] : await foldersLackingConfig(paths, new Workspace(request, io));
  const { plan, found, coverage } = await survey(request, io, {
    folder: folderOf(paths[0]),
    newConfigsIn,
    withoutStage: "known",
  });

  const { workspace, tasks } = plan;
  const homes = prune ? [] : tasks.flatMap(({ rules }) => (rules.nearestConfig ? dirname(rules.nearestConfig) : []));
  const existing = tasks.flatMap(({ job }) => gateOf(workspace).baselines.foldersOver(job));
  let open = found;
  // Outermost first, as in a check: what an outer baseline knows needs no entry in an inner one.
  for (const folder of [...new Set([...existing, ...homes])].sort()) {
    const below = open.filter(({ task }) => isInside(folder, task.job.unit.file));
    const own = prune ? [] : below.filter(({ task }) => dirname(task.rules.nearestConfig ?? "") === folder);
    const update = {
      folder,
      findings: below.map(({ finding }) => finding),
      recorded: new Set(own.map(({ finding }) => finding)),
      removes: !append,
      follows: !prune && !append,
    };
    const { known, added, removed, total } = await updateBaseline(update, coverage, workspace);
    open = open.filter(({ finding }) => !known.has(finding) && !update.recorded.has(finding));
    const name = displayPath(join(folder, BASELINE_NAME), io.cwd);
    say(io, `${name}: ${counted(total, "known finding")} (${added} added, ${removed} removed)`);
  }
  if (homes.length + existing.length === 0) say(io, `there is no ${BASELINE_NAME} to prune`);
  for (const config of newConfigsIn.map((folder) => join(folder, CONFIG_NAME))) {
    await writeWhole(config, configHeading(request), io.cwd);
    say(io, `wrote ${displayPath(config, io.cwd)}, which turns checking on for that folder`);
  }
  return ExitStatus.clean;
};
