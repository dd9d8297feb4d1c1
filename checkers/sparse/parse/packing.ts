/**
 * `#pragma pack`. The preprocessor hands each on as one token, which is taken out here before the parser sees it.
 * What they amount to so far is one string, so that a remembered parse can tell whether it began under the same.
 */
import { type SpellingTable, TokenKind } from "../lex/token.ts";

/** The alignment in force, then for each `push` its label, a colon and the alignment before it; blanks between them. */
export type PackState = string;

export const UNPACKED: PackState = "";

/** From the token at `index` on, no member is aligned to more than `limit` bytes; 0 is no limit, undefined the default. */
export interface PackChange {
  readonly index: number;
  readonly limit: number | undefined;
}

export interface PackedTokens {
  readonly tokens: Int32Array;
  readonly positions: Int32Array;
  readonly changes: readonly PackChange[];
  readonly after: PackState;
}

const PRAGMA = /#pragma pack\s*\(([^)]*)\)/;
const LIMITS = [0, 1, 2, 4, 8, 16];

/** As in GCC, one that makes no sense changes nothing. */
function applied(state: PackState, operands: readonly string[]): PackState {
  const [current, ...saved] = state.split(" ");
  const [action, ...rest] = operands;
  const number = operands.find((operand) => /^\d/.test(operand));
  const limit = number === undefined ? undefined : Number(number.replace(/[ul]+$/i, ""));
  const label = rest.find((operand) => operand !== number) ?? "";
  if (limit !== undefined && !LIMITS.includes(limit)) return state;
  if (action === "push") return [limit ?? current, `${label}:${current}`, ...saved].join(" ");
  if (action !== "pop") return action === (number ?? "") ? [limit ?? "", ...saved].join(" ") : state;
  if (saved.length === 0 || limit !== undefined) return state;
  const depth =
    label === ""
      ? 0
      : Math.max(
          saved.findIndex((entry) => entry.startsWith(`${label}:`)),
          0,
        );
  return [saved[depth].split(":")[1], ...saved.slice(depth + 1)].join(" ");
}

function limitOf(state: PackState): number | undefined {
  return /^\d/.test(state) ? Number.parseInt(state, 10) : undefined;
}

export function extractPacking(
  spellings: SpellingTable,
  tokens: Int32Array,
  positions: Int32Array,
  before: PackState,
): PackedTokens {
  const changes: PackChange[] = before === UNPACKED ? [] : [{ index: 0, limit: limitOf(before) }];
  const pragmas = new Set<number>();
  let after = before;
  for (let index = 0; index < tokens.length; index++) {
    const operands = spellings.kind(tokens[index]) === TokenKind.Stray && PRAGMA.exec(spellings.text(tokens[index]));
    if (!operands) continue;
    after = applied(after, operands[1].replace(/\s/g, "").split(","));
    changes.push({ index: index - pragmas.size, limit: limitOf(after) });
    pragmas.add(index);
  }
  const kept = (array: Int32Array): Int32Array =>
    pragmas.size === 0 ? array : array.filter((_, index) => !pragmas.has(index));
  return { tokens: kept(tokens), positions: kept(positions), changes, after };
}
