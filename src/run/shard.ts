import { dirname, relative } from "node:path";
import type { CompileUnit } from "../../checkers/checker.ts";
import type { Session } from "../cli/session.ts";
import { UserError } from "../errors.ts";
import { digestOf } from "./cache/digest.ts";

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
export async function unitsOfShard(units: readonly CompileUnit[], session: Session): Promise<readonly CompileUnit[]> {
  const shard = parseShard(session.request.options.shard);
  if (shard === undefined) return units;
  return units.filter(({ file }) => {
    const { root } = session.treeOf(dirname(file));
    const name = relative(root === "/" ? session.io.cwd : root, file);
    return Number.parseInt(digestOf(name).slice(0, 8), 16) % shard.count === shard.index - 1;
  });
}
