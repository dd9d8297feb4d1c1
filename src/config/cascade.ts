/** Finds the configs that apply to a folder and lays them over each other. */
import { lstatSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { builtInCheckers } from "../../checkers/registry.ts";
import { foldersUpFrom, isFile, isInside } from "../../checkers/support/files.ts";
import { packageRoot } from "../../checkers/support/package.ts";
import { UserError } from "../base/errors.ts";
import { memoize } from "../base/memoize.ts";
import { displayPath, readText } from "../base/paths.ts";
import { suggestion } from "../base/suggest.ts";
import { parseCfg } from "./cfg-format.ts";
import { interpret } from "./directives.ts";
import { ConfigError, type FolderRules, type Rules, rulesOfChecker, type Setting } from "./rules.ts";

export const PACKAGE_CONFIG = join(packageRoot, "runchecks.cfg");

export interface CascadeSettings {
  /** For the paths in messages. */
  readonly cwd: string;
  /** `-n` */
  readonly ignoreLocal?: boolean;
  /** `--untrusted` */
  readonly refuseCommands?: boolean;
}

/** True also for a broken link, which must not turn the checks off in silence. */
function isPresent(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

/** The config that lies in this very folder. */
export function configIn(folder: string, cwd: string): string | undefined {
  const found = ["runchecks.cfg", "runchecks.yaml"].map((name) => join(folder, name)).filter(isPresent);
  if (found.length > 1) {
    throw new UserError(`${displayPath(folder, cwd)} has both runchecks.cfg and runchecks.yaml; keep one`);
  }
  return found[0];
}

function refuseCommands(rules: Rules): void {
  for (const { command, addflags } of rules.checkers.values()) {
    if (command) throw new ConfigError(command.origin, "--untrusted refuses a command from the tree's configs");
    if (addflags[0])
      throw new ConfigError(addflags[0].origin, "--untrusted refuses 'addflags' from the tree's configs");
  }
}

/** Commands run where the compiler does, so words that name a file beside the config or at the root become absolute. */
function anchored({ value, origin }: Setting<readonly string[]>, root: string): Setting<readonly string[]> {
  const folder = dirname(origin.file);
  const words = value.map((word, index) => {
    if (index === 0 && !word.includes("/")) return word;
    const found = [folder, root].map((base) => resolve(base, word)).find(isFile);
    return found ?? (index === 0 ? resolve(folder, word) : word);
  });
  return { value: words, origin };
}

function layOver(rules: Rules, nearer: Rules, root: string): void {
  for (const added of nearer.checkers.values()) {
    if (added.origin && !added.command && !rules.checkers.has(added.name)) {
      const hint =
        suggestion(added.name, [...rules.checkers.keys()]) || `; define it with 'checker ${added.name} COMMAND'`;
      throw new ConfigError(added.origin, `unknown checker '${added.name}'${hint}`);
    }
    const entry = rulesOfChecker(rules, added.name);
    entry.origin ??= added.origin;
    entry.command = added.command ? anchored(added.command, root) : entry.command;
    entry.cflags = added.cflags ?? entry.cflags;
    entry.lineLength = added.lineLength ?? entry.lineLength;
    for (const setting of added.addflags) entry.addflags.push(setting);
    for (const setting of added.locks) entry.locks.push(setting);
    for (const typedef of added.typedefs) entry.typedefs.push(typedef);
    for (const suppression of added.suppressions) entry.suppressions.push(suppression);
  }
  const unknown = nearer.run?.value.find((name) => name !== "all" && !rules.checkers.has(name));
  if (nearer.run && unknown !== undefined) {
    throw new ConfigError(
      nearer.run.origin,
      `unknown checker '${unknown}'${suggestion(unknown, [...rules.checkers.keys()])}`,
    );
  }
  rules.run = nearer.run ?? rules.run;
}

/** The configs of one run. Each is read once, so a rule is the same object wherever it applies. */
export class Cascade {
  constructor(private readonly settings: CascadeSettings) {}

  rulesFor(folder: string, root: string): Promise<FolderRules> {
    return this.resolved(root)(folder);
  }

  private readonly resolved = memoize((root: string) => memoize((folder: string) => this.resolve(folder, root)));

  private readonly configIn = memoize((folder: string) => configIn(folder, this.settings.cwd));

  private readonly read = memoize(async (file: string): Promise<Rules> => {
    const parse = file.endsWith(".yaml") ? (await import("./yaml-format.ts")).parseYaml : parseCfg;
    const rules = interpret(parse(readText(file, this.settings.cwd), file));
    if (this.settings.refuseCommands && file !== PACKAGE_CONFIG) refuseCommands(rules);
    return rules;
  });

  private async resolve(folder: string, root: string): Promise<FolderRules> {
    const shared = [PACKAGE_CONFIG, this.configIn(join(root, "scripts")) ?? []].flat();
    const folders = this.settings.ignoreLocal ? [] : [...foldersUpFrom(folder)].filter((each) => isInside(root, each));
    const local = folders.flatMap((each) => this.configIn(each) ?? []).filter((file) => !shared.includes(file));
    const configs = [...shared, ...local.toReversed()];
    const rules: Rules = { checkers: new Map() };
    for (const name of builtInCheckers) rulesOfChecker(rules, name);
    for (const file of configs) layOver(rules, await this.read(file), root);
    return { ...rules, configs, nearestConfig: local[0] };
  }
}
