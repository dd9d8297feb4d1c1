/**
 * Parses the chunks of a unit, reusing what earlier units have parsed of them. Chunks are taken in groups that hold
 * whole declarations, and a group's `Parse` is kept on its first chunk. Apart from the tokens, C's grammar depends only
 * on which names are typedefs, so a parse lists what it assumed of them, and serves any unit where that is true.
 */
import type { Position } from "../lex/position.ts";
import { Punctuator, type Token } from "../lex/token.ts";
import type { TokenChunk } from "../preprocess/chunk.ts";
import { Modifier } from "../types/type.ts";
import { parseExternalDeclaration } from "./declarations.ts";
import { type FileScope, keyOf } from "./file-scope.ts";
import { extractPacking, type PackState, UNPACKED } from "./packing.ts";
import { joined, NO_PARSE, NOTHING, type Parse } from "./parse.ts";
import { NestingExceeded, type Parser, type ParseSettings, type ScopeEntry } from "./parser.ts";
import { holds, type Meaning } from "./scope.ts";
import { Syntax } from "./syntax.ts";

const PARSES_PER_CHUNK = 4;

/** Fills `scope`, and gives the number of its entries that were reused. */
export function parseUnit(
  parser: Parser,
  chunks: readonly TokenChunk[],
  endPosition: Position,
  scope: FileScope,
): number {
  scope.clear();
  let reusedEntries = 0;
  let packing = UNPACKED;
  for (let start = 0; start < chunks.length; ) {
    const reused = findValid(parser.settings, packing, chunks, start, scope);
    const parse = reused ?? parseFrom(parser, packing, chunks, start, endPosition, scope);
    packing = parse.packAfter;
    const base = scope.count;
    scope.add(parse);
    if (reused !== undefined) reusedEntries += scope.count - base;
    else if (parse.isAbandoned) break;
    start += parse.chunkCount;
  }
  return reusedEntries;
}

function findValid(
  settings: ParseSettings,
  packing: PackState,
  chunks: readonly TokenChunk[],
  start: number,
  scope: FileScope,
): Parse | undefined {
  for (let parse = chunks[start].parse as Parse | undefined; parse !== undefined; parse = parse.older) {
    if (parse.settings === settings && parse.packBefore === packing && isValid(parse, chunks, start, scope))
      return parse;
  }
  return undefined;
}

function isValid(parse: Parse, chunks: readonly TokenChunk[], start: number, scope: FileScope): boolean {
  // Later stages tell declarations apart by their trees, so a header that comes again needs trees of its own.
  if (scope.baseOf(parse.id) >= 0) return false;
  for (let offset = 1; offset < parse.chunkCount; offset++) {
    if (parse.chunks[offset] !== chunks[start + offset]) return false;
  }
  const { names, assumptionCount } = parse;
  for (let index = 0; index < assumptionCount; index++) {
    if (!holds(names[index] & 3, scope.meaning(names[index] >> 2))) return false;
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

/** A declaration that ends in an error may only have been cut short, so the group grows until its last one has none. */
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
      joined(group, "tokens"),
      joined(group, "positions"),
      packBefore,
    );
    parser.begin(tokens, positions, endPosition, meaningOf);
    parser.packChanges = changes;
    const outline: number[] = [];
    const ending = parseDeclarations(parser, outline);
    if (ending === "faulty" && end < chunks.length) continue;
    const { entries, events, locals } = parser.output;
    const isReusable = ending === "valid" && parser.spellings.placeholderReads === readsAtStart;
    const isOfHeaders = group.every((chunk) => chunk.isKept);
    const isKept = isReusable && isOfHeaders;
    const dropsTrees = isKept && parser.errorCount === 0 && changes.length === 0;
    const parse: Parse = {
      id: isKept ? ++scope.lastParseId : NO_PARSE,
      settings: parser.settings,
      packBefore,
      packAfter: after,
      names: new Int32Array(parser.scope.reads.concat(entries.map(keyOf))),
      assumptionCount: parser.scope.reads.length,
      chunkCount: group.length,
      eventCount: events.length,
      definitions: definitionsAmong(entries),
      locals: new Int32Array(locals),
      isAbandoned: ending === "abandoned",
      outline: dropsTrees ? new Int32Array(outline) : undefined,
      entries: dropsTrees ? new Array(entries.length) : entries,
      events: dropsTrees ? new Array(events.length) : events,
      chunks: group,
      verdicts: NOTHING,
      older: undefined,
    };
    if (isKept) keep(parse, chunks[start]);
    return parse;
  }
}

function keep(parse: Parse, first: TokenChunk): void {
  parse.older = first.parse as Parse | undefined;
  first.parse = parse;
  let last = parse;
  for (let count = 1; count < PARSES_PER_CHUNK && last.older !== undefined; count++) last = last.older;
  last.older = undefined;
}

function parseDeclarations(parser: Parser, outline: number[]): "valid" | "faulty" | "abandoned" {
  let errorsBeforeLast = 0;
  try {
    while (parser.token !== Punctuator.EndOfInput) {
      errorsBeforeLast = parser.errorCount;
      outline.push(parser.index, parser.output.entries.length, parser.output.events.length);
      parseExternalDeclaration(parser);
    }
  } catch (error) {
    if (error instanceof NestingExceeded) return "abandoned";
    throw error;
  }
  return parser.errorCount === errorsBeforeLast ? "valid" : "faulty";
}

function definitionsAmong(entries: readonly ScopeEntry[]): readonly number[] {
  const definitions: number[] = [];
  entries.forEach((entry, index) => {
    if (entry.kind !== Syntax.Declarator || entry.specifiers.isTypedef) return;
    const { modifiers } = entry.specifiers;
    const isPrototype = entry.derivation?.kind === Syntax.Function && entry.body === undefined;
    const isExternal = modifiers & Modifier.Static ? false : isPrototype || (modifiers & Modifier.Extern) !== 0;
    const isDefined = entry.body !== undefined || entry.initializer !== undefined;
    if (!(modifiers & Modifier.Inline) && (isDefined || !isExternal)) definitions.push(index);
  });
  return definitions.length === 0 ? NOTHING : definitions;
}
