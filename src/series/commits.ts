/** A series from the commits of a range. */
import { UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { counted, say } from "../base/messages.ts";
import { type Patch, splitSubject } from "./patch.ts";
import type { ScratchRepository } from "./scratch-repository.ts";

const RANGE = /\.\.|^\^|\^[!@]$|\^-\d*$/;
const LOG = ["log", "-z", "--no-show-signature", "--no-notes", "--no-color", "--encoding=UTF-8"];
const FIELDS = "--format=%H%n%T%n%P%n%an <%ae>%n%s%n%b";

/** A root commit is compared with the empty tree, unless it only looks like one. */
async function beforeRoot(commit: string, repository: ScratchRepository): Promise<string> {
  if (/^parent /m.test((await repository.text(["cat-file", "commit", commit])).split("\n\n")[0])) {
    throw new UserError(`this shallow clone lacks the parent of ${commit.slice(0, 12)}; try 'git fetch --deepen=50'`);
  }
  return repository.text(["mktree"], "");
}

/** `revisions` are as `git log` takes them, except that commits named without any range stand for themselves. */
export async function readCommits(
  revisions: readonly string[],
  repository: ScratchRepository,
  io: Io,
): Promise<Patch[]> {
  const walk = revisions.some((word) => RANGE.test(word)) ? ["--topo-order", "--reverse"] : ["--no-walk=unsorted"];
  const records = await repository.fields([...LOG, FIELDS, ...walk, "--end-of-options", ...revisions, "--"]);
  const patches: (Patch & { tree: string })[] = [];
  for (const record of records) {
    const [commit, tree, parents, author, subject, ...body] = record.split("\n");
    if (parents.includes(" ")) continue;
    const before = parents || (await beforeRoot(commit, repository));
    const message = { author, body: body.join("\n").trimEnd() };
    patches.push({ subject: splitSubject(subject).rest, message, commit, before, after: commit, tree });
  }
  const asked = patches.map(({ before }) => `${before}^{tree}\n`).join("");
  const treesBefore = (await repository.text(["cat-file", "--batch-check=%(objectname)"], asked)).split("\n");
  // b4 keeps a series' cover letter in an empty commit.
  const changing = patches.filter(({ tree }, index) => tree !== treesBefore[index]);
  const [merges, empty] = [records.length - patches.length, patches.length - changing.length];
  if (merges > 0) say(io, `${counted(merges, "merge")} not reviewed`);
  if (empty > 0) say(io, `${counted(empty, "empty commit")} not reviewed`);
  return changing;
}
