/** Finds the configs that apply to a folder and lays them over each other. */

import { dirname, join, resolve } from "node:path";
import { builtInCheckers } from "../../checkers/registry.ts";
import { foldersUpFrom, isInside } from "../../checkers/support/files.ts";
import { packageRoot } from "../../checkers/support/package.ts";
import { SourceView } from "../../checkers/support/source-view.ts";
import { UserError } from "../base/errors.ts";
import { memoize } from "../base/memoize.ts";
import { displayPath, readText } from "../base/paths.ts";
import { suggestion } from "../base/suggest.ts";
import { parseCfg } from "./cfg-format.ts";
import { interpret } from "./directives.ts";
import { ConfigError, type FolderRules, noRules, type Rules, rulesOfChecker, type Setting } from "./rules.ts";

export const PACKAGE_CONFIG = join(packageRoot, "runchecks.cfg");

export interface CascadeSettings {
  /** For the paths in messages. */
  readonly cwd: string;
  readonly view?: SourceView;
  /** `-n` */
  readonly ignoreLocal?: boolean;
  /** `--untrusted` */
  readonly refuseCommands?: boolean;
  /** The text of each config that is about to be written, by its path. These count as if they were there. */
  readonly unwritten?: ReadonlyMap<string, string> | undefined;
}

export const CONFIG_NAME = "runchecks.cfg";
export const CONFIG_NAMES = [CONFIG_NAME, "runchecks.yaml", "runchecks.yml"];

/** The config that lies in this very folder. A broken link counts, since it must not turn the checks off in silence. */
export function configIn(folder: string, cwd: string, view: SourceView): string | undefined {
  const names = CONFIG_NAMES.filter((name) => view.resolve(join(folder, name)).kind !== "absent");
  if (names.length > 1)
    throw new UserError(`${displayPath(folder, cwd)} has both ${names[0]} and ${names[1]}; keep one`);
  return names.map((name) => join(folder, name))[0];
}

function refuseCommands(rules: Rules): void {
  for (const { command, addflags } of rules.checkers.values()) {
    if (command) throw new ConfigError(command.origin, "--untrusted refuses a command from the tree's configs");
    if (addflags[0])
      throw new ConfigError(addflags[0].origin, "--untrusted refuses 'addflags' from the tree's configs");
  }
}

type Command = Setting<readonly string[]>;

/** Commands run where the compiler does, so words that name a file beside the config or at the root become absolute. */
function anchored({ value, origin }: Command, root: string, view: SourceView): Command {
  const folder = dirname(origin.file);
  const words = value.map((word, index) => {
    if (index === 0 && !word.includes("/")) return word;
    const found = [folder, root].map((base) => resolve(base, word)).find((path) => view.isFile(path));
    return found ?? (index === 0 ? resolve(folder, word) : word);
  });
  return { value: words, origin };
}

function layOver(rules: Rules, nearer: Rules, root: string, view: SourceView): void {
  for (const added of nearer.checkers.values()) {
    if (added.origin && !added.command && !rules.checkers.has(added.name)) {
      const hint =
        suggestion(added.name, [...rules.checkers.keys()]) || `; define it with 'checker ${added.name} COMMAND'`;
      throw new ConfigError(added.origin, `unknown checker '${added.name}'${hint}`);
    }
    const entry = rulesOfChecker(rules, added.name);
    entry.origin = added.origin ?? entry.origin;
    entry.findingsStatuses = added.findingsStatuses ?? entry.findingsStatuses;
    entry.command = added.command ? anchored(added.command, root, view) : entry.command;
    entry.cflags = added.cflags ?? entry.cflags;
    entry.lineLength = added.lineLength ?? entry.lineLength;
    for (const setting of added.addflags) entry.addflags.push(setting);
    for (const setting of added.locks) entry.locks.push(setting);
    for (const setting of added.flows) entry.flows.push(setting);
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
  for (const rule of nearer.include) rules.include.push(rule);
  for (const rule of nearer.exclude) rules.exclude.push(rule);
}

/** The configs of one run. Each is read once, so a rule is the same object wherever it applies. */
export class Cascade {
  private readonly view: SourceView;

  constructor(private readonly settings: CascadeSettings) {
    this.view = settings.view ?? new SourceView();
  }

  rulesFor(folder: string, root: string): Promise<FolderRules> {
    return this.resolved(root)(folder);
  }

  private readonly resolved = memoize((root: string) => memoize((folder: string) => this.resolve(folder, root)));

  private readonly configIn = memoize((folder: string) => {
    const planned = join(folder, CONFIG_NAME);
    return this.settings.unwritten?.has(planned) ? planned : configIn(folder, this.settings.cwd, this.view);
  });

  private readonly read = memoize(async (file: string): Promise<Rules> => {
    const parse = file.endsWith(".cfg") ? parseCfg : (await import("./yaml-format.ts")).parseYaml;
    const text = this.settings.unwritten?.get(file) ?? readText(file, this.settings.cwd, this.view);
    const rules = interpret(parse(text, file));
    if (this.settings.refuseCommands && file !== PACKAGE_CONFIG) refuseCommands(rules);
    return rules;
  });

  private async resolve(folder: string, root: string): Promise<FolderRules> {
    const shared = [PACKAGE_CONFIG, this.configIn(join(root, "scripts")) ?? []].flat();
    const folders = this.settings.ignoreLocal ? [] : [...foldersUpFrom(folder)].filter((each) => isInside(root, each));
    const local = folders.flatMap((each) => this.configIn(each) ?? []).filter((file) => !shared.includes(file));
    const configs = [...shared, ...local.toReversed()];
    const rules: Rules = noRules();
    for (const name of builtInCheckers) rulesOfChecker(rules, name);
    for (const file of configs) layOver(rules, await this.read(file), root, this.view);
    return { ...rules, configs, nearestConfig: local[0] };
  }
}
