import { dirname, relative } from "node:path";
import type { CompileUnit } from "../../checkers/checker.ts";
import { digestOf } from "../base/digest.ts";
import { UserError } from "../base/errors.ts";
import type { Workspace } from "./workspace.ts";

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
export async function unitsOfShard(
  units: readonly CompileUnit[],
  workspace: Workspace,
): Promise<readonly CompileUnit[]> {
  const shard = parseShard(workspace.request.options.shard);
  if (shard === undefined) return units;
  return units.filter(({ file }) => {
    const { root } = workspace.treeOf(dirname(file));
    const name = relative(root === "/" ? workspace.io.cwd : root, file);
    return Number.parseInt(digestOf(name).slice(0, 8), 16) % shard.count === shard.index - 1;
  });
}
