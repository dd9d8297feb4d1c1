import type { Redis } from "ioredis";
import type { RunContext } from "../../../checkers/checker.ts";
import { distinct } from "../../base/collections.ts";
import type { StoredValues } from "../../cache/memo.ts";
import { ResultCache } from "../../cache/result-cache.ts";
import { type Shelf, type Storage, seal, unseal } from "../../cache/store.ts";
import type { Checkout } from "./checkout.ts";
import { KEYS, pack, unpack } from "./messages.ts";

const KEPT_SECONDS = 7 * 24 * 3600;

/**
 * The result cache's storage for a worker's reply and for Redis. Its texts hold no machine's folders, so a result is
 * taken wherever the checkout lies, provided that every path which it depends on is the same as on the worker.
 */
export class TravellingStore implements Storage {
  readonly folder = undefined;
  /** By `SHELF:KEY`. */
  readonly texts = new Map<string, string>();

  constructor(private readonly checkout: Checkout) {}

  openCache(context: RunContext): ResultCache {
    return new ResultCache(this, context, (json) => this.checkout.export(json));
  }

  read<Value>(shelf: Shelf, key: string): Value | undefined {
    const body = unseal(key, this.texts.get(`${shelf}:${key}`) ?? "");
    return body === undefined ? undefined : JSON.parse(this.checkout.import(unpack(body)));
  }

  write(shelf: Shelf, key: string, value: unknown): boolean {
    this.texts.set(`${shelf}:${key}`, seal(key, pack(this.checkout.export(JSON.stringify(value)))));
    return true;
  }

  touch(shelf: Shelf, key: string): boolean {
    return this.texts.has(`${shelf}:${key}`);
  }

  /** Gets these results from Redis, with the tables of their inputs. */
  async fetch(redis: Redis, keys: readonly string[]): Promise<void> {
    const get = async (wanted: readonly string[]): Promise<void> => {
      const names = wanted.filter((name) => !this.texts.has(name));
      const texts = names.length === 0 ? [] : await redis.mget(names.map(KEYS.stored));
      for (const [index, text] of texts.entries()) if (text !== null) this.texts.set(names[index], text);
    };
    await get(keys.map((key) => `results:${key}`));
    await get(this.tablesOf(keys));
  }

  async publish(redis: Redis, keys: readonly string[]): Promise<void> {
    const writes = redis.pipeline();
    for (const name of [...this.tablesOf(keys), ...keys.map((key) => `results:${key}`)]) {
      writes.set(KEYS.stored(name), this.texts.get(name) ?? "", "EX", KEPT_SECONDS);
    }
    await writes.exec();
  }

  private tablesOf(keys: readonly string[]): string[] {
    const values = keys.flatMap((key) => this.read<StoredValues<unknown>>("results", key) ?? []);
    return distinct(values.flatMap(({ inputs }) => Object.keys(inputs))).map((table) => `inputs:${table}`);
  }
}
