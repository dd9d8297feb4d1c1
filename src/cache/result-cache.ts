import type { Outcome, RunContext } from "../../checkers/checker.ts";
import { digestOf } from "../base/digest.ts";
import type { Task } from "../workspace/task.ts";
import type { Input } from "./file-states.ts";
import { Identities } from "./identity.ts";
import { type Computed, Memo, plainInputs } from "./memo.ts";
import type { Store } from "./store.ts";

export type StoredOutcome = Omit<Outcome, "inputs" | "failure">;

export function withInputs(outcome: StoredOutcome, inputs: readonly Input[]): Outcome {
  return {
    ...outcome,
    // Few callers want these long lists.
    get inputs() {
      return plainInputs(inputs);
    },
  };
}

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
  private readonly identities: Identities;
  private readonly keys = new Map<Task, Key>();
  private unsaved: Computed<StoredOutcome>[] = [];
  private savedAt = Date.now();

  constructor(
    readonly store: Store,
    context: RunContext,
  ) {
    this.memo = new Memo(store, "results");
    this.identities = new Identities(this.memo.snapshot, context);
  }

  async find(task: Task): Promise<Outcome | undefined> {
    const identity = await this.identities.of(task);
    const source = this.memo.snapshot.input(task.job.unit.file);
    if (identity === undefined || source === undefined) return undefined;
    const key = digestOf(JSON.stringify([identity.digest, task.command, task.job, source.digest]));
    const found = this.memo.find(key);
    if (found === undefined) {
      this.keys.set(task, { key, keyed: [source, ...identity.files] });
      return undefined;
    }
    return withInputs(found.value, found.inputs);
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
}
