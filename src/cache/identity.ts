import type { Checker, RunContext, Tree } from "../../checkers/checker.ts";
import { buildId } from "../base/build-id.ts";
import { digestOf } from "../base/digest.ts";
import { memoize } from "../base/memoize.ts";
import type { Task } from "../workspace/task.ts";
import type { Input, Snapshot } from "./file-states.ts";

/** What makes a checker give the results that it gives: this build, its settings, its tool and its data files. */
export interface Identity {
  /** All of it, as JSON. */
  readonly text: string;
  readonly digest: string;
  readonly files: readonly Input[];
}

/** For the length of one run. */
export class Identities {
  private readonly known = memoize((checker: Checker) => memoize((tree: Tree) => this.identify(checker, tree)));

  constructor(
    private readonly snapshot: Snapshot,
    private readonly context: RunContext,
  ) {}

  /** Undefined if the checker is gone, or one of its files cannot be read. */
  of({ checker, job }: Task): Promise<Identity | undefined> {
    return this.known(checker)(job.tree);
  }

  private async identify(checker: Checker, tree: Tree): Promise<Identity | undefined> {
    const availability = await checker.locate(tree, this.context);
    if (!availability.available) return undefined;
    const files = availability.identity.flatMap((path) => this.snapshot.input(path) ?? []);
    if (files.length < availability.identity.length) return undefined;
    const contents = files.map(({ state, digest }) => [state.path, digest]);
    const text = JSON.stringify([buildId, checker.name, availability.settings, contents]);
    return { text, digest: digestOf(text), files };
  }
}
