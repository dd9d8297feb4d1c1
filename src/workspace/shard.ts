import { digestOf } from "../base/digest.ts";
import { UserError } from "../base/errors.ts";

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export function parseShard(text: string | undefined): Shard | undefined {
  if (text === undefined) return undefined;
  const [index, count] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (!(index >= 1 && index <= count)) throw new UserError(`--shard takes I/N with I from 1 to N, not '${text}'`);
  return { index, count };
}

/** A file's shard follows from its path in the tree alone: not from the machine, nor from what else is checked. */
export function isInShard({ index, count }: Shard, name: string): boolean {
  return Number.parseInt(digestOf(name).slice(0, 8), 16) % count === index - 1;
}
