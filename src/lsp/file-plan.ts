/** What the gate would do for one open file, and the files on which that depends. */
import { dirname, join, resolve } from "node:path";
import { foldersUpFrom } from "../../checkers/support/files.ts";
import { planWithoutIndex } from "../app/plan.ts";
import { CONFIG_NAMES } from "../config/cascade.ts";
import { BASELINE_NAME } from "../gate/baseline/format.ts";
import { DATABASE_NAME } from "../units/compile-database.ts";
import { findUnits, includedUnit } from "../units/units.ts";
import type { Options } from "../workspace/options.ts";
import { needsFlags, type Plan } from "../workspace/plan.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { planOfIncluder } from "./includers.ts";

const SET_UP_NAMES = [
  ...CONFIG_NAMES.flatMap((name) => [name, `scripts/${name}`]),
  ...[BASELINE_NAME, DATABASE_NAME, `build/${DATABASE_NAME}`, ".checkpatch.conf"],
];

/** Whether they exist or not. Without a plan, those that are known beforehand. */
export function setUpFiles(file: string, options: Options, cwd: string, plan?: Plan): string[] {
  const files = [file, ...(plan?.tasks.map(({ job }) => job.unit.file) ?? [])];
  const folders = new Set([cwd, ...files.flatMap((each) => [...foldersUpFrom(dirname(each))])]);
  const databases = (options["compile-commands"] ?? []).flatMap((path) => [path, join(path, DATABASE_NAME)]);
  const builds = (options.kbuild ?? []).map((path) => join(path, "include/config/auto.conf"));
  return [
    ...[...folders].flatMap((folder) => SET_UP_NAMES.map((name) => join(folder, name))),
    ...[...databases, ...builds].map((path) => resolve(cwd, path)),
    ...(plan?.found.flagFiles ?? []),
    ...(plan?.found.makefiles ?? []),
  ];
}

/** The workspace's request names the file. `includers` are open files that have read it. */
export async function planOfFile(file: string, includers: readonly string[], workspace: Workspace): Promise<Plan> {
  // An editor may hand over anything that it has open, such as a config.
  if (!/\.[ch]$/.test(file)) return planWithoutIndex({ units: [includedUnit(file, workspace.io.cwd)] }, workspace);
  const own = await planWithoutIndex(await findUnits(workspace), workspace);
  const isCompiled = ({ checker, checkerRules }: Plan["tasks"][number]): boolean => needsFlags(checker, checkerRules);
  const wantsCommand = own.tasks.some(isCompiled) || own.skips.some(({ cause }) => cause === "no command");
  if (file.endsWith(".c") || !wantsCommand) return own;
  const hasCommands = own.found.builds !== undefined || own.tasks.some(isCompiled);
  const through = hasCommands ? await planOfIncluder(file, includers, workspace) : undefined;
  if (through === undefined) {
    const reason = "no file that includes it and has a compile command was found; open one";
    return {
      ...own,
      skips: own.skips.map((skip) => (hasCommands && skip.cause === "no command" ? { ...skip, reason } : skip)),
    };
  }
  return {
    ...own,
    found: through.found,
    tasks: [...through.tasks, ...own.tasks.filter((task) => !isCompiled(task))],
    skips: own.skips.filter(({ cause }) => cause !== "no command"),
  };
}
