/** The job that reads a unit for the index. It is the same whichever checkers run, and whatever they warn of. */
import { dirname } from "node:path";
import type { Job } from "../../checkers/checker.ts";
import { SUMMARISER } from "../../checkers/registry.ts";
import { digestOf } from "../base/digest.ts";
import { memoize } from "../base/memoize.ts";
import { configuredArguments } from "../config/rules.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** The checkers whose arguments the engine reads. */
const ON_THE_ENGINE = ["sparse", "flow"];
const WARNING_OR_OUTPUT = /^-W(?!p,-[DUI])/;

export interface Summarising {
  readonly job: Job;
  /** Digests of what the build says, and of what the configs and `--to-NAME:` say. */
  readonly command: string;
  readonly rules: string;
}

export class JobMaker {
  constructor(private readonly workspace: Workspace) {}

  readonly rulesIn = memoize(async (folder: string) => {
    const { workspace } = this;
    const { checkers } = await workspace.rulesFor(folder);
    const words = ON_THE_ENGINE.flatMap((name) => {
      const own = checkers.get(name);
      // The arguments of a program that takes the engine's place may mean anything.
      if (own === undefined || own.command !== undefined) return [];
      return [...configuredArguments(own), ...(workspace.request.forwarded.get(name) ?? [])];
    });
    const settings = {
      arguments: words.filter((word) => !WARNING_OR_OUTPUT.test(word)),
      passesCompilerFlags: checkers.get("sparse")?.cflags !== undefined,
    };
    return { settings, digest: digestOf(JSON.stringify(settings)) };
  });

  async jobFor({ unit: given, tree, compiler }: Pick<Job, "unit" | "tree" | "compiler">): Promise<Summarising> {
    const { file, directory } = given;
    const unit = {
      file,
      directory,
      flags: given.flags?.filter((word) => word !== file && !WARNING_OR_OUTPUT.test(word)),
    };
    const { settings, digest } = await this.rulesIn(dirname(file));
    const job = { checker: SUMMARISER, unit, tree, compiler, ...settings, lineLength: undefined };
    return { job, command: digestOf(JSON.stringify([unit, compiler])), rules: digest };
  }
}
