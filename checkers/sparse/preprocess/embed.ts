/** C23's `#embed` and `__has_embed`. */
import { UnitAbandoned } from "../diagnostics/diagnostic.ts";
import { preprocessorDiagnostics as messages } from "../diagnostics/preprocessor.ts";
import { plainAttributeName } from "../language/attribute-names.ts";
import { toByteText } from "../lex/encoding.ts";
import { Mark } from "../lex/marks.ts";
import type { Position } from "../lex/position.ts";
import { Punctuator, TokenKind } from "../lex/token.ts";
import { UnreadableFile } from "./file-cache.ts";
import { parseHeaderName } from "./header-name.ts";
import type { Workbench } from "./workbench.ts";

/** What `__has_embed` gives. */
const enum Found {
  No,
  Yes,
  Empty,
}

interface Embedding {
  readonly name: string;
  /** Within `limit` and `offset`. Absent for a file that is not there. */
  readonly bytes: Uint8Array | undefined;
  /** Marked tokens, by the plain name of the parameter. */
  readonly parameters: ReadonlyMap<string, readonly number[]>;
  /** A parameter that is not known, or that has a value which is no plain number. */
  readonly unsupported: string | undefined;
}

const COUNTS = ["limit", "offset"];
const PARAMETERS = [...COUNTS, "prefix", "suffix", "if_empty"];

/** header-name ((identifier '::')? identifier '(' tokens ')')* */
function readEmbedding(bench: Workbench, tokens: readonly number[], position: Position): Embedding | undefined {
  bench.isRepeatable = false;
  const texts = tokens.map((marked) => bench.spellings.text(marked & Mark.Token));
  const end = texts[0] === "<" ? texts.indexOf(">") + 1 : 1;
  const request = parseHeaderName(bench, tokens.slice(0, end || undefined), false, position);
  if (request === undefined) return undefined;
  const parameters = new Map<string, readonly number[]>();
  let rest = end;
  for (let index = end, depth = 0, open = end; index < texts.length; index++) {
    if (texts[index] === "(" && depth++ === 0) open = index;
    if (texts[index] !== ")" || --depth !== 0) continue;
    parameters.set(plainAttributeName(texts[open - 1]), tokens.slice(open + 1, index));
    rest = index + 1;
  }
  const count = (name: string): number | undefined => {
    const value = parameters.get(name);
    return value && Number(bench.operators.show(value, 0, value.length).replace(/^[( ]+|[ul) ]+$/gi, ""));
  };
  const unsupported =
    texts[rest] ??
    [...parameters.keys()].find(
      (name) => !PARAMETERS.includes(name) || (COUNTS.includes(name) && !((count(name) as number) >= 0)),
    );
  const { search } = bench.unit;
  const found = search.find(request, bench.inclusion);
  const name = toByteText(request.header.name);
  try {
    const bytes = found && search.bytesOf(found).subarray(count("offset")).subarray(0, count("limit"));
    return { name, bytes, parameters, unsupported };
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    bench.diagnostics.report(messages.cannotRead, position, name, error.message);
    throw new UnitAbandoned();
  }
}

export function hasEmbed(bench: Workbench, tokens: readonly number[]): Found {
  const embedding = readEmbedding(bench, tokens, bench.expander.position);
  if (embedding?.bytes === undefined || embedding.unsupported !== undefined) return Found.No;
  return embedding.bytes.length === 0 ? Found.Empty : Found.Yes;
}

/** `tokens` are the operands, with their macros expanded. */
export function embed(bench: Workbench, tokens: readonly number[], position: Position): void {
  const { spellings, stacks, diagnostics } = bench;
  const embedding = readEmbedding(bench, tokens, position);
  if (embedding === undefined) return;
  const { name, bytes, parameters, unsupported } = embedding;
  if (unsupported !== undefined) diagnostics.report(messages.unknownDirective, position, `embed ... ${unsupported}`);
  if (bytes === undefined) {
    if (bench.unit.passesMissingHeaders) return;
    diagnostics.report(messages.cannotOpen, position, name);
    throw new UnitAbandoned();
  }
  const append = (parameter: string): void => {
    for (const marked of parameters.get(parameter) ?? []) stacks.append(marked);
  };
  append(bytes.length === 0 ? "if_empty" : "prefix");
  const numbers = Array.from({ length: 256 }, (_, byte) => spellings.intern(String(byte), TokenKind.Number));
  for (let index = 0; index < bytes.length; index++) {
    if (index > 0) stacks.append(Punctuator.Comma);
    stacks.append(numbers[bytes[index]]);
  }
  if (bytes.length > 0) append("suffix");
  bench.macros.reserve();
}
