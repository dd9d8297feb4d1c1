/** Which of a stranger's changes may take effect. */
import { dirname, join, relative } from "node:path";
import { isInert } from "../../../checkers/support/inert.ts";
import { CONFIG_NAMES } from "../../config/cascade.ts";
import { gitFields } from "../../workspace/git.ts";
import type { Workspace } from "../../workspace/workspace.ts";

/** Scripts put the names of files into shell commands. */
const ACTIVE_IN_SHELL = /[$`;|&<>"'\\(){}*?!\p{Cc}]/u;

/** The files that the configs' commands name. One may be called like a source, as in `checker mine tcc -run mine.c`. */
async function filesOfCommands(top: string, base: Workspace): Promise<Set<string>> {
  const patterns = CONFIG_NAMES.map((name) => `*/${name}`);
  const configs = await gitFields(["ls-files", "-z", "--", ...patterns], { cwd: top }, base.context);
  const files = new Set<string>();
  for (const folder of [top, ...configs.map((name) => dirname(join(top, name)))]) {
    // A broken config is reported where it applies.
    const rules = await base.rulesFor(folder).catch(() => undefined);
    const words = [...(rules?.checkers.values() ?? [])].flatMap(({ command }) => command?.value ?? []);
    for (const word of words) if (word.startsWith("/")) files.add(word).add(base.view.resolve(word).path);
  }
  return files;
}

/** Tells whether a file is only text, from which nothing takes orders. `base` has the view that the series starts from. */
export async function harmlessFiles(top: string, base: Workspace): Promise<(file: string) => boolean> {
  const commands = await filesOfCommands(top, base);
  return (file) => isInert(file) && !commands.has(file) && !ACTIVE_IN_SHELL.test(relative(top, file));
}
