/** What a worker accepts from the queue, which anyone who can write to Redis can fill. */

import { dirname, relative, resolve } from "node:path";
import { loadChecker, SUMMARISER } from "../../../checkers/registry.ts";
import { isFile } from "../../../checkers/support/files.ts";
import { realFolder } from "../../base/paths.ts";
import type { ResultCache, ResultKey } from "../../cache/result-cache.ts";
import type { Task } from "../../workspace/plan.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Checkout } from "./checkout.ts";
import type { QueuedBatch } from "./messages.ts";

export class Refusal extends Error {}

/** Those of this machine, of its cross compilers and of clang. */
const SYSTEM_HEADERS = /^\/usr\/(lib\/gcc|(.*\/)?include(-fixed)?)(\/|$)/;
/** Options whose value is text, and those whose value is a path joined to them. */
const TEXT_OPTION = /^-([DU]|f(macro|debug|file)-prefix-map=)/;
const JOINED_PATH = /^(?:@|-[IBLo]|-i(?:nclude|macros|system|dirafter|quote|sysroot)|-[^=]*=|-[^,]*,(?:.*,)?)(.*)$/s;
/** An outside tool would take any other long option as its own. */
const COMPILER_LONG_OPTION = /^--(arch|os|param|target)(=|$)/;

function requireInside(checkout: Checkout, path: string): void {
  if (path.includes("\0")) throw new Refusal("it needs a build folder, which the worker was not given (--kbuild)");
  if (!checkout.holds(resolve(path)) || !checkout.holds(realFolder(path))) {
    throw new Refusal(`${path} is outside the worker's checkout`);
  }
}

function admitFlags(flags: readonly string[], directory: string, checkout: Checkout): void {
  for (const word of flags) {
    if (TEXT_OPTION.test(word)) continue;
    const path = JOINED_PATH.exec(word)?.[1] ?? word.replace(/^-[^/.]*/, "");
    if (path !== "") requireInside(checkout, path.startsWith("/") ? path : `${directory}/${path}`);
  }
}

/** A macro can name a header, so what the engine has read is known only afterwards. */
export function mayBeRead(checkout: Checkout, path: string): boolean {
  const real = realFolder(path);
  return checkout.holds(real) || SYSTEM_HEADERS.test(real) || SYSTEM_HEADERS.test(resolve(path));
}

async function admitJob(
  given: QueuedBatch["jobs"][number]["job"],
  checkout: Checkout,
  workspace: Workspace,
): Promise<Task> {
  const { checker: name, arguments: words } = given;
  const { file, directory, flags } = given.unit;
  requireInside(checkout, file);
  requireInside(checkout, directory);
  const unknown = given.compiler?.folders?.find((folder) => !mayBeRead(checkout, folder));
  if (unknown !== undefined) throw new Refusal(`${unknown} is outside the worker's checkout and its system headers`);
  const tree = workspace.treeOf(dirname(file));
  const rules = (await workspace.rulesFor(dirname(file))).checkers.get(name);
  const located = rules !== undefined && rules.command === undefined ? await workspace.locate(rules, tree) : undefined;
  const checker = name === SUMMARISER ? await loadChecker(name) : located?.checker;
  if (checker === undefined) throw new Refusal(`${name} is not a built-in checker there`);
  if (checker.inProcess) {
    admitFlags([...words, ...(flags ?? [])], directory, checkout);
  } else {
    // An argument can make a tool run a script or rewrite a file.
    const configured = rules?.addflags.flatMap(({ value }) => value) ?? [];
    if (words.join("\0") !== configured.join("\0")) {
      throw new Refusal(`the arguments for ${name} are not those of the worker's own configs`);
    }
    const foreign = flags?.find((word) => word.startsWith("--") && !COMPILER_LONG_OPTION.test(word));
    if (foreign !== undefined) throw new Refusal(`${foreign} is not passed to ${name} from a queue`);
    admitFlags(flags ?? [], directory, checkout);
  }
  return { checker, job: { ...given, unit: { file, directory, flags }, tree, lineLength: given.lineLength } };
}

/** The batch as tasks of this machine, each with the key of its result. Throws a `Refusal`. */
export async function admit(
  batch: QueuedBatch,
  checkout: Checkout,
  workspace: Workspace,
  cache: ResultCache,
): Promise<Map<Task, ResultKey>> {
  const admitted = new Map<Task, ResultKey>();
  for (const { job, key, source, tool } of batch.jobs) {
    const task = await admitJob(job, checkout, workspace);
    const own = await cache.keyOf(task.checker, task.job);
    if (own === undefined && isFile(job.unit.file)) throw new Refusal(`${job.checker} is not available there`);
    if (own?.source !== source) throw new Refusal(`its ${relative(checkout.root, job.unit.file)} differs`);
    if (own.tool !== tool) throw new Refusal(`its ${job.checker} differs in version, data files or settings`);
    admitted.set(task, { ...own, key });
  }
  return admitted;
}
