/** Parses the chunks of a unit, reusing what earlier units have parsed of them. */
import type { Position } from "../lex/position.ts";
import { Punctuator, type Token } from "../lex/token.ts";
import type { TokenChunk } from "../preprocess/chunk.ts";
import { Modifier } from "../types/type.ts";
import { parseExternalDeclaration } from "./declarations.ts";
import { type FileScope, keyOf } from "./file-scope.ts";
import { extractPacking, type PackState, UNPACKED } from "./packing.ts";
import { type Entry, type Event, NestingExceeded, type Parser, type ParseSettings } from "./parser.ts";
import { holds, type Meaning } from "./scope.ts";
import { Syntax } from "./syntax.ts";

/**
 * The parse of a run of chunks. It is valid wherever the same chunks follow each other at the start of a declaration,
 * under equal settings and packing, and `reads` hold of the names declared before them. One that has looked at the text of a name
 * made with `__COUNTER__` serves only its own unit.
 */
export interface Parse {
  readonly chunks: readonly TokenChunk[];
  readonly settings: ParseSettings;
  readonly packBefore: PackState;
  readonly packAfter: PackState;
  readonly reads: Int32Array;
  readonly entries: readonly Entry[];
  readonly keys: Int32Array;
  /** The entries that may define an object or a function that is not inline, by their index. */
  readonly definitions: readonly number[];
  readonly tagDefinitions: readonly number[];
  readonly events: readonly Event[];
  /** See `ParsedStretch.locals`. */
  readonly locals: Int32Array;
  /** The code is nested too deeply, and the unit ends here. */
  readonly isAbandoned: boolean;
}

export interface PlacedParse {
  readonly parse: Parse;
  /** The number of entries before it in the unit. */
  readonly base: number;
  readonly wasReused: boolean;
}

const PARSES_PER_CHUNK = 4;

export function parseUnit(
  parser: Parser,
  chunks: readonly TokenChunk[],
  endPosition: Position,
  scope: FileScope,
): PlacedParse[] {
  const placed: PlacedParse[] = [];
  scope.clear(parser.spellings.count);
  let packing = UNPACKED;
  for (let start = 0; start < chunks.length; ) {
    const reused = findValid(parser.settings, packing, chunks, start, scope);
    const parse = reused ?? parseFrom(parser, packing, chunks, start, endPosition, scope);
    packing = parse.packAfter;
    placed.push({ parse, base: scope.count, wasReused: reused !== undefined });
    scope.add(parse.entries, parse.keys);
    if (parse.isAbandoned) break;
    start += parse.chunks.length;
  }
  return placed;
}

function findValid(
  settings: ParseSettings,
  packing: PackState,
  chunks: readonly TokenChunk[],
  start: number,
  scope: FileScope,
): Parse | undefined {
  const known = chunks[start].parses as Parse[] | undefined;
  if (known === undefined) return undefined;
  for (const parse of known) {
    if (parse.settings === settings && parse.packBefore === packing && isValid(parse, chunks, start, scope))
      return parse;
  }
  return undefined;
}

function isValid(parse: Parse, chunks: readonly TokenChunk[], start: number, scope: FileScope): boolean {
  for (let offset = 1; offset < parse.chunks.length; offset++) {
    if (parse.chunks[offset] !== chunks[start + offset]) return false;
  }
  const { reads } = parse;
  for (let index = 0; index < reads.length; index++) {
    if (!holds(reads[index] & 3, scope.meaning(reads[index] >> 2))) return false;
  }
  return true;
}

/** Where the brackets are balanced again, after at least `least` chunks. */
function endOfGroup(chunks: readonly TokenChunk[], start: number, least: number): number {
  let end = start;
  for (let depth = 0; end < chunks.length && (depth > 0 || end < start + least); end++)
    depth += chunks[end].depthChange;
  return end;
}

function joined(arrays: readonly Int32Array[]): Int32Array {
  if (arrays.length === 1) return arrays[0];
  const whole = new Int32Array(arrays.reduce((sum, array) => sum + array.length, 0));
  let length = 0;
  for (const array of arrays) {
    whole.set(array, length);
    length += array.length;
  }
  return whole;
}

/** A declaration that ends in an error may only have been cut short, so the group grows until its last one is sound. */
function parseFrom(
  parser: Parser,
  packBefore: PackState,
  chunks: readonly TokenChunk[],
  start: number,
  endPosition: Position,
  scope: FileScope,
): Parse {
  const meaningOf = (name: Token): Meaning => scope.meaning(name);
  for (let end = endOfGroup(chunks, start, 1); ; end = endOfGroup(chunks, start, (end - start) * 2)) {
    const group = chunks.slice(start, end);
    const readsAtStart = parser.spellings.placeholderReads;
    const { tokens, positions, changes, after } = extractPacking(
      parser.spellings,
      joined(group.map((chunk) => chunk.tokens)),
      joined(group.map((chunk) => chunk.positions)),
      packBefore,
    );
    parser.begin(tokens, positions, endPosition, meaningOf);
    parser.packChanges = changes;
    const ending = parseDeclarations(parser);
    if (ending === "faulty" && end < chunks.length) continue;
    const { entries, events, locals } = parser.output;
    const parse: Parse = {
      chunks: group,
      settings: parser.settings,
      packBefore,
      packAfter: after,
      reads: Int32Array.from(parser.scope.reads),
      entries,
      keys: Int32Array.from(entries.map(keyOf)),
      definitions: definitionsAmong(entries),
      tagDefinitions: entries.flatMap((entry, index) => (entry.kind === Syntax.Tagged ? [index] : [])),
      events,
      locals: Int32Array.from(locals),
      isAbandoned: ending === "abandoned",
    };
    if (ending === "sound" && parser.spellings.placeholderReads === readsAtStart) {
      const known = (chunks[start].parses as Parse[] | undefined) ?? [];
      chunks[start].parses = [parse, ...known.slice(0, PARSES_PER_CHUNK - 1)];
    }
    return parse;
  }
}

function parseDeclarations(parser: Parser): "sound" | "faulty" | "abandoned" {
  let errorsBeforeLast = 0;
  try {
    while (parser.token !== Punctuator.EndOfInput) {
      errorsBeforeLast = parser.errorCount;
      parseExternalDeclaration(parser);
    }
  } catch (error) {
    if (error instanceof NestingExceeded) return "abandoned";
    throw error;
  }
  return parser.errorCount === errorsBeforeLast ? "sound" : "faulty";
}

function definitionsAmong(entries: readonly Entry[]): number[] {
  const definitions: number[] = [];
  entries.forEach((entry, index) => {
    if (entry.kind !== Syntax.Declarator || entry.specifiers.isTypedef) return;
    const { modifiers } = entry.specifiers;
    const isPrototype = entry.derivation?.kind === Syntax.Function && entry.body === undefined;
    const isExternal = modifiers & Modifier.Static ? false : isPrototype || (modifiers & Modifier.Extern) !== 0;
    const isDefined = entry.body !== undefined || entry.initializer !== undefined;
    if (!(modifiers & Modifier.Inline) && (isDefined || !isExternal)) definitions.push(index);
  });
  return definitions;
}
