import { folderAround, isInside } from "../../../checkers/support/files.ts";
import { errorMessage, UserError } from "../../base/errors.ts";
import { counted, say } from "../../base/messages.ts";
import { realFolder } from "../../base/paths.ts";
import type { OlderFindings } from "../../gate/gate.ts";
import { folderOf, requestedPaths } from "../../workspace/named-paths.ts";
import type { Plan } from "../../workspace/plan.ts";
import { Revision, repositoryOf, requireCommit } from "../../workspace/revision.ts";
import { baseFolder } from "../../workspace/tree.ts";
import { olderFindings } from "./older-findings.ts";
import { affectedPart } from "./selection.ts";
import { Sides } from "./sides.ts";

/** The folder that holds all that the request names. */
function commonFolder({ workspace: { request, io }, tree }: Plan): string {
  const folders = requestedPaths(request, io.cwd).map(folderOf);
  return folderAround(
    folders[0] ?? (isInside(realFolder(io.cwd), tree.root) ? io.cwd : baseFolder(tree, io.cwd)),
    folders,
  );
}

function filesOf({ tasks, skips, failures }: Plan): number {
  const others = [...skips.filter(({ cause }) => cause !== "unaffected"), ...failures];
  return new Set([...tasks.map(({ job }) => job.unit.file), ...others.map(({ file }) => file)]).size;
}

/** `--since REV`: has `execute` do what can be affected of `part`, which is all of `whole` or a shard of it. */
export async function sinceRevision<Result>(
  name: string,
  whole: Plan,
  part: Plan,
  execute: (plan: Plan, older: OlderFindings) => Promise<Result>,
): Promise<Result> {
  const { io, context, request } = whole.workspace;
  const top = await repositoryOf(commonFolder(whole), io.cwd, context).catch((error) => {
    throw new UserError(`--since: ${errorMessage(error)}`);
  });
  const commit = await requireCommit(name, top, context, "--since");
  return Revision.open({ top, treeish: commit }, context, async (view, oldNames) => {
    const sides = await Sides.of(whole, view, oldNames);
    const plan = await affectedPart(part, sides);
    if (request.caller === "person")
      say(io, `changes since ${name} can affect ${filesOf(plan)} of ${counted(filesOf(part), "file")}`);
    return execute(plan, olderFindings(plan.tasks, sides));
  });
}
