import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import type { RunContext, Tree } from "../checker.ts";
import { isFile } from "../support/files.ts";
import { decodeText, splitLines } from "../support/text.ts";
import { type Rule, splitWords } from "./rules.ts";

export const MODES = ["report", "patch", "context", "org", "chain", "rep+ctxt"];

/** What the variables of `make coccicheck` ask for. */
export interface Settings {
  readonly spatch: string;
  readonly mode: string;
  /** A rule file or a folder of them. */
  readonly rules: string;
  readonly rulesOfTree: string;
  /** True where `COCCI` named the rules. */
  readonly rulesChosen: boolean;
  readonly flags: readonly string[];
  readonly processes: number;
  readonly debugFile: string | undefined;
}

type Environment = RunContext["environment"];

export function readSettings(tree: Tree, context: RunContext): Settings {
  const { SPATCH, MODE, COCCI, SPFLAGS, J, DEBUG_FILE, PWD } = context.environment;
  const here = PWD || tree.root;
  const tools = tree.kernel ?? tree.root;
  const rulesOfTree = join(tools, "scripts/coccinelle");
  // Under `make O=` the current folder is the object tree, while people name rules from the source tree.
  const candidates = COCCI ? [here, tree.root, tools].map((folder) => resolve(folder, COCCI)) : [rulesOfTree];
  return {
    spatch: SPATCH || "spatch",
    mode: MODE || "report",
    rules: candidates.find((path) => existsSync(path)) ?? candidates[0],
    rulesOfTree,
    rulesChosen: Boolean(COCCI),
    flags: splitWords(SPFLAGS ?? ""),
    processes: J && /^[1-9]\d*$/.test(J) ? Number(J) : context.parallelism,
    debugFile: DEBUG_FILE && DEBUG_FILE !== "/dev/null" ? resolve(here, DEBUG_FILE) : undefined,
  };
}

/** The modes in which `rule` runs; none where it lacks the one asked for. */
export function modesOf(rule: Rule, settings: Settings): string[] {
  const offered = (modes: string[]): string[] => modes.filter((mode) => rule.modes.has(mode));
  switch (settings.mode) {
    case "chain":
      return offered(["patch", "report", "context", "org"]).slice(0, 1);
    case "rep+ctxt":
      return offered(["report", "context"]);
    default:
      return offered([settings.mode]);
  }
}

/** Where a `.cocciconfig` may lie for `file`, weakest first: home, the kernel, then the root down to its folder. */
export function configPaths(file: string, tree: Tree, environment: Environment): string[] {
  const folders = [environment.HOME, tree.kernel, tree.root];
  const steps = relative(tree.root, dirname(file)).split(sep);
  if (steps[0] !== "..") folders.push(...steps.map((_, index) => join(tree.root, ...steps.slice(0, index + 1))));
  return [...new Set(folders.flatMap((folder) => (folder ? [join(folder, ".cocciconfig")] : [])))];
}

/** The `options` of the `[spatch]` sections. */
export function readConfigOptions(paths: readonly string[]): string[] {
  const options: string[] = [];
  for (const path of paths.filter((candidate) => isFile(candidate))) {
    let section = "";
    for (const line of splitLines(decodeText(readFileSync(path)))) {
      section = /^\s*\[(.*)\]/.exec(line)?.[1] ?? section;
      if (section === "spatch") options.push(...splitWords(/^\s*options\s*=(.*)/.exec(line)?.[1] ?? ""));
    }
  }
  return options;
}
