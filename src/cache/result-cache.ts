import type { Checker, Job, Outcome, RunContext } from "../../checkers/checker.ts";
import { digestOf, digestOfParts } from "../base/digest.ts";
import { memoize } from "../base/memoize.ts";
import type { Input } from "./file-states.ts";
import { type Computed, Memo, plainInputs } from "./memo.ts";
import type { Storage } from "./store.ts";
import { ToolVersions } from "./tool-versions.ts";

type StoredOutcome = Omit<Outcome, "inputs" | "failure">;

export interface ResultKey {
  readonly key: string;
  /** The digests of the source file and of the checker, which are part of it. */
  readonly source: string;
  readonly tool: string;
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
  private readonly versions: ToolVersions;
  private readonly toolDigest = memoize((text: string) => digestOf(this.portable?.(text) ?? text));
  private unsaved: Computed<StoredOutcome>[] = [];
  private savedAt = Date.now();

  constructor(
    storage: Storage,
    context: RunContext,
    /** For a cache that machines share: takes this machine's folders out of JSON text. */
    private readonly portable?: (json: string) => string,
  ) {
    this.memo = new Memo(storage, "results", context.view);
    this.versions = new ToolVersions(this.memo.snapshot, context);
  }

  /** Undefined where the source or the tool cannot be read. */
  async keyOf(checker: Checker, job: Job): Promise<ResultKey | undefined> {
    const version = await this.versions.of(checker, job.tree);
    const source = this.memo.snapshot.input(job.unit.file);
    if (version === undefined || source === undefined) return undefined;
    const tool = this.toolDigest(version.text);
    const described = this.portable?.(JSON.stringify({ ...job, tree: undefined })) ?? JSON.stringify(job);
    const key = digestOfParts(tool, described, source.digest);
    return { key, source: source.digest, tool, keyed: [source, ...version.files] };
  }

  /** The outcome, or the first path that has changed since it was stored. */
  find({ key }: ResultKey): Outcome | { readonly differs: string } | undefined {
    const found = this.memo.find(key);
    if (found === undefined || "differs" in found) return found;
    return {
      ...found.value,
      // Few callers want these long lists.
      get inputs() {
        return plainInputs(found.inputs);
      },
    };
  }

  add({ key, keyed }: ResultKey, outcome: Outcome, startedAt: number): void {
    const { inputs, failure, ...value } = outcome;
    if (inputs === undefined || failure !== undefined) return;
    this.unsaved.push({ key, keyed, value, inputs, startedAt });
    if (Date.now() - this.savedAt > SAVE_INTERVAL_MS) this.save();
  }

  save(): void {
    this.memo.save(this.unsaved);
    this.unsaved = [];
    this.savedAt = Date.now();
  }
}
