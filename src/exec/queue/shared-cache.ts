import type { Redis } from "ioredis";
import type { Outcome } from "../../../checkers/checker.ts";
import { digestOf } from "../../base/digest.ts";
import { type Input, pathState, type Snapshot } from "../../cache/file-states.ts";
import { withInputs } from "../../cache/result-cache.ts";
import { chooseRows } from "../../cache/row-set.ts";
import type { Checkout } from "./checkout.ts";
import { type InputTable, KEYS, type SharedResult, unpack } from "./messages.ts";

const KEPT_SECONDS = 7 * 24 * 3600;

/** A result from another machine, and the first path at which this machine differs from that one, if any. */
export type Verdict = { readonly outcome: Outcome } | { readonly differs: string };

/**
 * The results in Redis, as seen from one checkout. One holds under the conditions of `ResultCache`, wherever the
 * checkout lies: it is taken only if every path that it depends on is the same here as it was on the worker.
 */
export class SharedCache {
  constructor(
    private readonly redis: Redis,
    private readonly checkout: Checkout,
    private readonly snapshot: Snapshot,
  ) {}

  /** An outcome or undefined for each key. A damaged entry is a miss. */
  async find(keys: readonly string[]): Promise<(Outcome | undefined)[]> {
    const stored = await this.redis.mget(keys.map(KEYS.result));
    const results = stored.map((text, index) => this.unseal(keys[index], text));
    const names = [...new Set(results.flatMap((result) => result?.table ?? []))];
    const packed = names.length === 0 ? [] : await this.redis.mget(names.map(KEYS.table));
    const tables = new Map<string, readonly Input[]>();
    for (const [index, table] of packed.entries()) {
      if (table !== null && digestOf(table) === names[index]) tables.set(names[index], this.open(table));
    }
    return results.map((result) => {
      const table = result && tables.get(result.table);
      const verdict = result && table && this.verify(result, table);
      return verdict !== undefined && "outcome" in verdict ? verdict.outcome : undefined;
    });
  }

  async add(packedTable: string, results: ReadonlyMap<string, SharedResult>): Promise<void> {
    if (results.size === 0) return;
    const writes = this.redis.pipeline().set(KEYS.table(digestOf(packedTable)), packedTable, "EX", KEPT_SECONDS);
    for (const [key, result] of results) {
      const body = JSON.stringify(result);
      writes.set(KEYS.result(key), digestOf(key + body) + body, "EX", KEPT_SECONDS);
    }
    await writes.exec();
  }

  open(packedTable: string): Input[] {
    const table: InputTable = JSON.parse(this.checkout.import(unpack(packedTable)));
    return table.map(([path, digest]) => ({ state: pathState(path), digest }));
  }

  verify(result: SharedResult, table: readonly Input[]): Verdict {
    const inputs = chooseRows(table, result.rows);
    const changed = inputs.find(({ state, digest }) => this.snapshot.digest(state) !== digest);
    if (changed !== undefined) return { differs: changed.state.path };
    return { outcome: withInputs(JSON.parse(this.checkout.import(result.outcome)), inputs) };
  }

  private unseal(key: string, text: string | null): SharedResult | undefined {
    const body = text?.slice(text.indexOf("{"));
    return body !== undefined && text === digestOf(key + body) + body ? JSON.parse(body) : undefined;
  }
}
