import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import type { Availability, Checker, RunContext, Tree } from "../../checkers/checker.ts";
import { loadChecker } from "../../checkers/registry.ts";
import { locate } from "../../checkers/support/locate.ts";
import { SourceView } from "../../checkers/support/source-view.ts";
import { contextOf, type Io } from "../base/io.ts";
import { memoize } from "../base/memoize.ts";
import { commandShower } from "../base/messages.ts";
import { Cascade } from "../config/cascade.ts";
import type { CheckerRules, FileRule, FolderRules } from "../config/rules.ts";
import type { Request } from "./request.ts";
import { Sources } from "./sources.ts";
import { treeFinder } from "./tree.ts";

export interface LocatedChecker {
  readonly checker: Checker;
  readonly availability: Availability;
}

/** What one run knows of the sources, trees, configs and checkers in one view of the files. It looks each up once. */
export class Workspace {
  /** With `--timeout` and a true `PWD` in its environment, where the checkers look for them. */
  readonly io: Io;
  readonly context: RunContext;
  readonly treeOf: (folder: string) => Tree;
  readonly sources: Sources;
  private readonly cascade: Cascade;

  constructor(
    readonly request: Request,
    io: Io,
    readonly view = new SourceView(),
    unwrittenConfigs?: ReadonlyMap<string, string>,
  ) {
    const { options } = request;
    const timeout = options.timeout ? { RUNCHECKS_TIMEOUT: `${options.timeout}` } : {};
    this.io = { ...io, environment: { ...io.environment, PWD: io.cwd, ...timeout } };
    this.context = contextOf(this.io, {
      view,
      reuse: options.cache ?? true,
      parallelism: Math.ceil(options.jobs ?? availableParallelism()),
      showCommand: commandShower(io, options.verbose),
    });
    this.treeOf = treeFinder(options, io);
    this.sources = new Sources(view);
    this.cascade = new Cascade({
      cwd: io.cwd,
      view,
      ignoreLocal: options["ignore-configs"],
      refuseCommands: options.untrusted,
      unwritten: unwrittenConfigs,
    });
  }

  rulesFor(folder: string): Promise<FolderRules> {
    return this.cascade.rulesFor(folder, this.treeOf(folder).root);
  }

  /** The `exclude` rules for a folder's files. Those of a tree hold also for the submodules in it. */
  async exclusionsIn(folder: string): Promise<readonly FileRule[]> {
    const { exclude } = await this.rulesFor(folder);
    const { root } = this.treeOf(folder);
    const around = this.treeOf(dirname(root)).root;
    return around === root || around === "/" ? exclude : [...exclude, ...(await this.exclusionsIn(dirname(root)))];
  }

  locate(rules: CheckerRules, tree: Tree): Promise<LocatedChecker> {
    return this.located(tree)([rules.name, ...(rules.command?.value ?? [])].join("\0"));
  }

  private readonly located = memoize((tree: Tree) =>
    memoize(async (key: string): Promise<LocatedChecker> => {
      const [name, ...command] = key.split("\0");
      const checker = await loadChecker(name, command.length > 0 ? command : undefined);
      const availability = await locate(checker, tree, this.context);
      // A checker looks for its program on the disk, which may lack one that this view has.
      const isOnlyInView = !availability.available && this.view.resolve(command[0] ?? "/").content !== undefined;
      return { checker, availability: isOnlyInView ? { available: true, identity: [command[0]] } : availability };
    }),
  );
}
