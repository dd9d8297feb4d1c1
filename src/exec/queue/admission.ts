/** What a worker accepts from the queue, which anyone who can write to Redis can fill. */
import { dirname, relative, resolve } from "node:path";
import { isInside } from "../../../checkers/support/files.ts";
import { digestOf } from "../../base/digest.ts";
import { realFolder } from "../../base/paths.ts";
import { Snapshot } from "../../cache/file-states.ts";
import { Identities } from "../../cache/identity.ts";
import type { Task } from "../../workspace/task.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Checkout } from "./checkout.ts";
import type { Batch } from "./messages.ts";

export class Refusal extends Error {}

/** The engine finds these by itself. */
const SYSTEM_HEADERS = ["/usr/include", "/usr/local/include", "/usr/lib/gcc"];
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
  return checkout.holds(real) || SYSTEM_HEADERS.some((folder) => isInside(folder, real) || isInside(folder, path));
}

async function admitFile(
  name: string,
  given: Batch["files"][number],
  checkout: Checkout,
  workspace: Workspace,
): Promise<Task> {
  const { file, directory, flags, arguments: words, passesCompilerFlags, lineLength } = given;
  requireInside(checkout, file);
  requireInside(checkout, directory);
  const tree = workspace.treeOf(dirname(file));
  const rules = (await workspace.rulesFor(dirname(file))).checkers.get(name);
  if (rules === undefined || rules.command !== undefined) throw new Refusal(`${name} is not a built-in checker there`);
  const { checker } = await workspace.locate(rules, tree);
  if (checker.inProcess) {
    admitFlags([...words, ...(flags ?? [])], directory, checkout);
  } else {
    // An argument can make a tool run a script or rewrite a file.
    const configured = rules.addflags.flatMap(({ value }) => value);
    if (words.join("\0") !== configured.join("\0")) {
      throw new Refusal(`the arguments for ${name} are not those of the worker's own configs`);
    }
    const foreign = flags?.find((word) => word.startsWith("--") && !COMPILER_LONG_OPTION.test(word));
    if (foreign !== undefined) throw new Refusal(`${foreign} is not passed to ${name} from a queue`);
    admitFlags(flags ?? [], directory, checkout);
  }
  return {
    checker,
    job: { unit: { file, directory, flags }, tree, arguments: words, passesCompilerFlags, lineLength },
  };
}

/** The batch as tasks of this machine. Throws a `Refusal`. */
export async function admit(batch: Batch, checkout: Checkout, workspace: Workspace): Promise<Task[]> {
  const snapshot = new Snapshot();
  const identities = new Identities(snapshot, workspace.context);
  const tasks: Task[] = [];
  for (const given of batch.files) {
    const task = await admitFile(batch.checker, given, checkout, workspace);
    if (snapshot.input(given.file)?.digest !== given.digest) {
      throw new Refusal(`its ${relative(checkout.root, given.file)} differs`);
    }
    const identity = await identities.of(task);
    if (identity === undefined) throw new Refusal(`${batch.checker} is not available there`);
    if (digestOf(checkout.export(identity.text)) !== batch.identity) {
      throw new Refusal(`its ${batch.checker} differs in version, data files or settings`);
    }
    tasks.push(task);
  }
  return tasks;
}
