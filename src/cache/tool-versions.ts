import type { Checker, RunContext, Tree } from "../../checkers/checker.ts";
import { locate } from "../../checkers/support/locate.ts";
import { buildId } from "../base/build-id.ts";
import { memoize } from "../base/memoize.ts";
import type { Input, Snapshot } from "./file-states.ts";

/** What makes a checker give the results that it gives: this build, its settings, its tool and its data files. */
export interface ToolVersion {
  /** All of it, as JSON. */
  readonly text: string;
  readonly files: readonly Input[];
}

/** For the length of one run. */
export class ToolVersions {
  private readonly known = memoize((checker: Checker) => memoize((tree: Tree) => this.identify(checker, tree)));

  constructor(
    private readonly snapshot: Snapshot,
    private readonly context: RunContext,
  ) {}

  /** Undefined if the checker is gone, or one of its files cannot be read. */
  of(checker: Checker, tree: Tree): Promise<ToolVersion | undefined> {
    return this.known(checker)(tree);
  }

  private async identify(checker: Checker, tree: Tree): Promise<ToolVersion | undefined> {
    const availability = await locate(checker, tree, this.context);
    if (!availability.available) return undefined;
    const files = availability.identity.flatMap((path) => this.snapshot.input(path) ?? []);
    if (files.length < availability.identity.length) return undefined;
    const contents = files.map(({ state, digest }) => [state.path, digest]);
    const text = JSON.stringify([buildId, checker.name, availability.settings, contents]);
    return { text, files };
  }
}
