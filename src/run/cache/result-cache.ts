import type { Checker, Outcome, RunContext } from "../../../checkers/checker.ts";
import { buildId } from "../build-id.ts";
import type { Task } from "../task.ts";
import { digestOf } from "./digest.ts";
import { pathState } from "./file-states.ts";
import type { Input } from "./input-tables.ts";
import { type Computed, Memo, plainInputs } from "./memo.ts";
import type { Store } from "./store.ts";

type StoredOutcome = Omit<Outcome, "inputs" | "failure">;

interface Key {
  readonly key: string;
  readonly keyed: readonly Input[];
}

/** Results wait this long to be saved together, and so does an interrupted run lose no more than this. */
const SAVE_INTERVAL_MS = 2000;

/**
 * Raw outcomes, for the length of one run. One holds for the same build of this program, the same checker (its
 * command, settings, and the content of the tool and its data files), the same job and the same content of the
 * source file, under the conditions of `Memo` for all else that the checker read.
 */
export class ResultCache {
  private readonly memo: Memo<StoredOutcome>;
  private readonly identities = new Map<Checker, Map<string, Key | undefined>>();
  private readonly keys = new Map<Task, Key>();
  private unsaved: Computed<StoredOutcome>[] = [];
  private savedAt = Date.now();

  constructor(
    readonly store: Store,
    private readonly context: RunContext,
  ) {
    this.memo = new Memo(store, "results");
  }

  async find(task: Task): Promise<Outcome | undefined> {
    const identity = await this.identify(task);
    const source = this.inputOf(task.job.unit.file);
    if (identity === undefined || source === undefined) return undefined;
    const key = digestOf(JSON.stringify([identity.key, task.command, task.job, source.digest]));
    const found = this.memo.find(key);
    if (found === undefined) {
      this.keys.set(task, { key, keyed: [source, ...identity.keyed] });
      return undefined;
    }
    return {
      ...found.value,
      // Few callers want these long lists.
      get inputs() {
        return plainInputs(found.inputs);
      },
    };
  }

  /** Takes the outcome of a task that `find` missed. */
  add(task: Task, outcome: Outcome, startedAt: number): void {
    const key = this.keys.get(task);
    this.keys.delete(task);
    const { inputs, failure, ...value } = outcome;
    if (key === undefined || inputs === undefined || failure !== undefined) return;
    this.unsaved.push({ ...key, value, inputs, startedAt });
    if (Date.now() - this.savedAt > SAVE_INTERVAL_MS) this.save();
  }

  save(): void {
    this.memo.save(this.unsaved);
    this.unsaved = [];
    this.savedAt = Date.now();
  }

  private inputOf(path: string): Input | undefined {
    const state = pathState(path);
    const digest = this.memo.snapshot.digest(state);
    return digest === undefined ? undefined : { state, digest };
  }

  private async identify({ checker, job: { tree } }: Task): Promise<Key | undefined> {
    const byTree = this.identities.get(checker) ?? new Map<string, Key | undefined>();
    this.identities.set(checker, byTree);
    const place = `${tree.root}\0${tree.kernel}`;
    if (byTree.has(place)) return byTree.get(place);
    byTree.set(place, undefined);
    const availability = await checker.locate(tree, this.context);
    if (!availability.available) return undefined;
    const keyed = availability.identity.flatMap((path) => this.inputOf(path) ?? []);
    if (keyed.length < availability.identity.length) return undefined;
    const files = keyed.map(({ state, digest }) => [state.path, digest]);
    const identity = { key: digestOf(JSON.stringify([buildId, checker.name, availability.settings, files])), keyed };
    byTree.set(place, identity);
    return identity;
  }
}
