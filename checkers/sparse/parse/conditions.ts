/**
 * What some work has relied on of a unit's file scope, in a form that another unit can test without touching a tree.
 * Entries are numbered anew in each unit, so they go by the `Parse.id` that they belong to.
 */
import type { Token } from "../lex/token.ts";
import { type FileScope, NO_ENTRY } from "./file-scope.ts";
import { NO_PARSE, type PlacedParse } from "./parse.ts";

/** Conditions are rows of these. */
const enum Field {
  /** The name that was looked up; for a tag its complement. */
  Name,
  /** The parse at whose start that was done; `NO_PARSE` for the end of the unit. */
  Asker,
  /** The parse that had the answer; `NO_PARSE` if none did. */
  Answerer,
  Count,
}

/** As the answerer of a struct that was only pointed at. Many units define it, and many do not. */
const ANY_STRUCT = -1;

/**
 * `lookUps` is a `FileScope.log` of work that began in `own`. Gives undefined if the work has used a declaration that
 * later units will not see.
 */
export function conditionsOf(
  scope: FileScope,
  own: PlacedParse,
  lookUps: readonly number[],
  isOnlyPointedAt: (tag: Token) => boolean,
): Int32Array | undefined {
  const rows: number[] = [];
  /** The parses that the work has entered, with the names that each has a row for. */
  const entered = new Map([[own, new Set<number>()]]);
  let isLasting = true;
  const add = (name: number, asker: PlacedParse | undefined, entry: number): void => {
    const answerer = scope.ownerOf(entry);
    if (answerer !== undefined && !entered.has(answerer)) entered.set(answerer, new Set());
    isLasting &&= answerer?.parse.id !== NO_PARSE;
    const names = asker === undefined ? atEnd : (entered.get(asker) as Set<number>);
    if (names.has(name) || (answerer === asker && asker !== undefined)) return;
    names.add(name);
    rows.push(name, asker?.parse.id ?? NO_PARSE, answerer?.parse.id ?? NO_PARSE);
  };
  const atEnd = new Set<number>();
  for (let index = 0; index < lookUps.length && isLasting; index += 2) {
    const name = lookUps[index];
    const horizon = lookUps[index + 1];
    if (name >= 0) {
      // A horizon between two parses may be meant for either.
      const askers = [own, scope.ownerOf(horizon), scope.ownerOf(horizon + 1)].filter(
        (placed) => placed !== undefined && entered.has(placed) && spans(placed, horizon),
      );
      if (horizon >= scope.count) askers.push(undefined);
      isLasting = askers.length > 0;
      for (const asker of askers) add(name, asker, scope.find(name, horizon));
    } else if (!isOnlyPointedAt(~name)) {
      add(name, undefined, scope.findTag(~name));
    } else if (!atEnd.has(name)) {
      atEnd.add(name);
      rows.push(name, NO_PARSE, ANY_STRUCT);
    }
  }
  return isLasting ? new Int32Array(rows) : undefined;
}

function spans({ base, parse }: PlacedParse, horizon: number): boolean {
  return base <= horizon && horizon <= base + parse.entries.length;
}

export function meets(scope: FileScope, rows: Int32Array): boolean {
  for (let row = 0; row < rows.length; row += Field.Count) {
    const name = rows[row + Field.Name];
    const asker = rows[row + Field.Asker];
    const answerer = rows[row + Field.Answerer];
    const horizon = asker === NO_PARSE ? scope.count : scope.baseOf(asker);
    if (horizon < 0) return false;
    const entry = name < 0 ? scope.findTag(~name) : scope.find(name, horizon);
    if (entry === NO_ENTRY ? answerer > NO_PARSE : !isAnswer(scope, entry, answerer)) return false;
  }
  return true;
}

function isAnswer(scope: FileScope, entry: number, answerer: number): boolean {
  return answerer === ANY_STRUCT ? scope.isPlainStruct(entry) : answerer !== NO_PARSE && scope.idOf(entry) === answerer;
}
