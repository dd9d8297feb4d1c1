/** What is kept of a run of chunks that has been parsed. */
import type { Token } from "../lex/token.ts";
import type { TokenChunk } from "../preprocess/chunk.ts";
import { parseExternalDeclaration } from "./declarations.ts";
import type { PackState } from "./packing.ts";
import type { ParseEvent, Parser, ParseSettings, ScopeEntry } from "./parser.ts";
import type { Meaning } from "./scope.ts";

/**
 * The parse of a run of chunks. It is valid wherever the same chunks follow each other at the start of a declaration,
 * under equal settings and packing, and `reads` hold of the names declared before them. One that has looked at the text
 * of a name made with `__COUNTER__` serves only its own unit.
 */
export interface Parse {
  /** Unique in its session, or `NO_PARSE` if it is not kept. */
  readonly id: number;
  readonly settings: ParseSettings;
  readonly packBefore: PackState;
  readonly packAfter: PackState;
  /** First what it assumed of names, each as an `Assumption` says; then `keyOf` each entry. */
  readonly names: Int32Array;
  /** Most parses are only passed on the way, and these spare that a look at the lists. */
  readonly assumptionCount: number;
  readonly chunkCount: number;
  readonly eventCount: number;
  /** The entries that may define an object or a function that is not inline, by their index. */
  readonly definitions: readonly number[];
  /** See `ParserOutput.locals`. */
  readonly locals: Int32Array;
  /** The code is nested too deeply, and the unit ends here. */
  readonly isAbandoned: boolean;
  /**
   * Most declarations of a header are never used, and their trees would fill the memory. So its parse keeps only where
   * each declaration starts, as `OutlineField` says, and `entries` and `events` have gaps until `restoreTrees` fills them.
   */
  readonly outline: Int32Array | undefined;
  readonly entries: (ScopeEntry | undefined)[];
  readonly events: (ParseEvent | undefined)[];
  readonly chunks: readonly TokenChunk[];
  /** The latest comes first. */
  verdicts: readonly Verdict[];
  /** Another that begins with the same chunk. */
  older: Parse | undefined;
}

export const NO_PARSE = 0;
/** Serves all the empty lists of parses, so that a look at one costs no cache miss. */
export const NOTHING: readonly never[] = [];

/** How the events of a header's parse have come out; see evaluate/header-checks.ts. */
export interface Verdict {
  /** It holds under options with this digest, in a unit that `meets` the conditions. */
  readonly options: string;
  readonly conditions: Int32Array;
  /** The events that are more than a check that passes, by their order. */
  readonly doubtful: readonly number[];
  /** See `DiagnosticList.withheld`. */
  readonly withheld: readonly string[];
}

export const enum OutlineField {
  FirstToken,
  EntriesBefore,
  EventsBefore,
  Count,
}

/** A parse as part of one unit. */
export interface PlacedParse {
  readonly parse: Parse;
  /** The number of entries before it in the unit. */
  readonly base: number;
}

const settingsByText = new Map<string, ParseSettings>();

/** Equal settings are one object, so that a parse can tell them by identity. */
export function sharedSettings(json: string): ParseSettings {
  const settings: ParseSettings = settingsByText.get(json) ?? JSON.parse(json);
  settingsByText.set(json, settings);
  return settings;
}

/** One of the arrays of the chunks, from index `start` of the whole up to `end`. */
export function joined(
  chunks: readonly TokenChunk[],
  part: "tokens" | "positions",
  start = 0,
  end = Number.POSITIVE_INFINITY,
): Int32Array {
  const pieces: Int32Array[] = [];
  let length = 0;
  for (let index = 0, offset = 0; index < chunks.length && offset < end; offset += chunks[index++].length) {
    const chunk = chunks[index];
    if (offset + chunk.length <= start) continue;
    const first = part === "tokens" ? 0 : chunk.length;
    pieces.push(
      chunk.words.subarray(first + Math.max(start - offset, 0), first + Math.min(end - offset, chunk.length)),
    );
    length += pieces[pieces.length - 1].length;
  }
  if (pieces.length === 1) return pieces[0];
  const whole = new Int32Array(length);
  length = 0;
  for (const piece of pieces) {
    whole.set(piece, length);
    length += piece.length;
  }
  return whole;
}

/** Parses again the one declaration that gave an entry or an event. `meaningOf` takes a horizon within the parse. */
export function restoreTrees(
  parser: Parser,
  { chunks, outline = new Int32Array(), entries, events }: Parse,
  field: OutlineField.EntriesBefore | OutlineField.EventsBefore,
  index: number,
  meaningOf: (name: Token, horizon: number) => Meaning,
): void {
  let row = outline.length - OutlineField.Count;
  while (outline[row + field] > index) row -= OutlineField.Count;
  const start = outline[row + OutlineField.FirstToken];
  const end = row + OutlineField.Count < outline.length ? outline[row + OutlineField.Count] : undefined;
  const entriesBefore = outline[row + OutlineField.EntriesBefore];
  const eventsBefore = outline[row + OutlineField.EventsBefore];
  // A position within a declaration may be that of the token after it.
  const stop = end === undefined ? undefined : end + 1;
  parser.begin(joined(chunks, "tokens", start, stop), joined(chunks, "positions", start, stop), 0, (name) =>
    meaningOf(name, entriesBefore),
  );
  parseExternalDeclaration(parser);
  const { output } = parser;
  for (let offset = 0; offset < output.entries.length; offset++)
    entries[entriesBefore + offset] = output.entries[offset];
  for (let offset = 0; offset < output.events.length; offset++) {
    const event = output.events[offset];
    events[eventsBefore + offset] = { ...event, horizon: entriesBefore + event.horizon };
  }
}
