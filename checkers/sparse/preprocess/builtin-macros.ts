/** The macros that are computed, not substituted. */

import { preprocessorDiagnostics as messages } from "../diagnostics/preprocessor.ts";
import { ATTRIBUTE_NAMES, plainAttributeName, STANDARD_ATTRIBUTE_VERSIONS } from "../language/attribute-names.ts";
import { builtinSignature } from "../language/builtin-signatures.ts";
import { toByteText } from "../lex/encoding.ts";
import { Mark } from "../lex/marks.ts";
import { NO_POSITION } from "../lex/position.ts";
import { NO_TOKEN } from "../lex/spellings.ts";
import { Punctuator, type Token, TokenKind } from "../lex/token.ts";
import { Dialect } from "./dialect.ts";
import { hasEmbed } from "./embed.ts";
import { parseHeaderName } from "./header-name.ts";
import { currentRenumbering } from "./line-numbers.ts";
import { saveOrRestoreMacro } from "./macro-directives.ts";
import { MacroFlag } from "./macro-table.ts";
import { pragmaLine } from "./printer.ts";
import type { Workbench } from "./workbench.ts";

/** The one argument of a function-like built-in, as marked tokens. */
export interface BuiltinArgument {
  readonly raw: readonly number[];
  readonly expand: () => readonly number[];
}

interface BuiltinMacro {
  readonly name: string;
  readonly takesArgument: boolean;
  /** Gives `NO_TOKEN` for nothing. */
  readonly compute: (bench: Workbench, argument: BuiltinArgument) => Token;
}

/** The builtins that are keywords or macros here. */
const SPECIAL_FORM = /^__builtin_(?:offsetof|types_compatible_p|va_(?:arg|arg_pack|copy|end|start)|c23_va_start)$/;
const C11_FEATURES = new Set(["c_alignas", "c_alignof", "c_generic_selections", "c_static_assert"]);

const BUILTIN_MACROS: readonly BuiltinMacro[] = [
  value("__LINE__", (bench) =>
    number(bench, bench.inclusion.file.text.line(bench.expander.position) + (currentRenumbering(bench)?.shift ?? 0)),
  ),
  value("__FILE__", (bench) => bench.spellings.intern(fileLiteral(bench), TokenKind.String)),
  value("__FILE_NAME__", (bench) =>
    bench.spellings.intern(fileLiteral(bench).replace(/^".*\//s, '"'), TokenKind.String),
  ),
  ...["NOT_FOUND", "FOUND", "EMPTY"].map((name, index) =>
    value(`__STDC_EMBED_${name}__`, (bench) => number(bench, index)),
  ),
  value("__COUNTER__", (bench) => bench.counter.next()),
  changingValue("__BASE_FILE__", (bench) => string(bench, bench.unit.mainFileName)),
  changingValue("__INCLUDE_LEVEL__", (bench) => number(bench, bench.inclusion.depth)),
  changingValue("__DATE__", (bench) => string(bench, now("$2 $3 $4"))),
  changingValue("__TIME__", (bench) => string(bench, now("$5"))),
  changingValue("__TIMESTAMP__", (bench) => string(bench, now("$1 $2 $3 $5 $4"))),
  question("__has_attribute", (name) => ATTRIBUTE_NAMES.has(plainAttributeName(name))),
  question("__has_c_attribute", (name, _, scope) => {
    if (scope === undefined) return STANDARD_ATTRIBUTE_VERSIONS.get(plainAttributeName(name)) ?? false;
    return plainAttributeName(scope) === "gnu" && ATTRIBUTE_NAMES.has(plainAttributeName(name));
  }),
  question("__has_builtin", (name) => builtinSignature(name) !== undefined || SPECIAL_FORM.test(name)),
  // Clang's own headers ask this without looking whether they can.
  question("__building_module", () => false),
  question("__has_extension", (name) => C11_FEATURES.has(name)),
  question("__has_feature", (name, dialect) => (dialect & Dialect.C11) !== 0 && C11_FEATURES.has(name)),
  { name: "__has_include", takesArgument: true, compute: (bench, argument) => hasInclude(bench, argument, false) },
  { name: "__has_include_next", takesArgument: true, compute: (bench, argument) => hasInclude(bench, argument, true) },
  {
    name: "__has_embed",
    takesArgument: true,
    compute: (bench, { expand }) => number(bench, hasEmbed(bench, expand())),
  },
  { name: "_Pragma", takesArgument: true, compute: pragmaOperator },
];

export function defineBuiltinMacros({ spellings, macros }: Workbench): void {
  BUILTIN_MACROS.forEach(({ name, takesArgument }, index) => {
    const flags = MacroFlag.Builtin | MacroFlag.Weak | (takesArgument ? MacroFlag.FunctionLike : 0);
    const token = spellings.identifier(name);
    macros.reserve();
    macros.bind(token, macros.internPlain(flags, takesArgument ? 1 : 0, [index]), NO_POSITION);
  });
}

export function computeBuiltinMacro(bench: Workbench, index: number, argument: BuiltinArgument): Token {
  return BUILTIN_MACROS[index].compute(bench, argument);
}

function value(name: string, compute: (bench: Workbench) => Token): BuiltinMacro {
  return { name, takesArgument: false, compute };
}

/** One that can differ between two passes over the same place. */
function changingValue(name: string, compute: (bench: Workbench) => Token): BuiltinMacro {
  return value(name, (bench) => {
    bench.isRepeatable = false;
    return compute(bench);
  });
}

// argument: (identifier "::")? identifier
function question(
  name: string,
  answer: (subject: string, dialect: number, scope: string | undefined) => boolean | string,
): BuiltinMacro {
  const compute = (bench: Workbench, argument: BuiltinArgument): Token => {
    const tokens = argument.expand().map((marked) => marked & Mark.Token);
    const isScoped = tokens.length === 4 && tokens[1] === Punctuator.Colon && tokens[2] === Punctuator.Colon;
    const subject = tokens[isScoped ? 3 : 0] ?? Punctuator.EndOfInput;
    if (bench.spellings.kind(subject) !== TokenKind.Identifier) {
      bench.diagnostics.report(messages.identifierExpected, bench.expander.position);
      return number(bench, 0);
    }
    const scope = isScoped ? bench.spellings.text(tokens[0]) : undefined;
    const result = answer(bench.spellings.text(subject), bench.unit.dialect, scope);
    return number(bench, typeof result === "string" ? result : Number(result));
  };
  return { name, takesArgument: true, compute };
}

function hasInclude(bench: Workbench, { raw, expand }: BuiltinArgument, isNext: boolean): Token {
  bench.isRepeatable = false;
  const isMacro = bench.spellings.kind(raw[0] & Mark.Token) === TokenKind.Identifier;
  const header = parseHeaderName(bench, isMacro ? expand() : raw, isNext, bench.expander.position);
  return number(bench, header !== undefined && bench.unit.search.find(header, bench.inclusion) !== undefined ? 1 : 0);
}

function pragmaOperator(bench: Workbench, argument: BuiltinArgument): Token {
  // Expanded even where it is dropped, so that `__COUNTER__` runs alike.
  const tokens = argument.expand();
  // Writing out a name that is made with `__COUNTER__` would cost reuse.
  if (!bench.unit.keepsPragmas && tokens.some((marked) => bench.spellings.placeholder(marked & Mark.Token)))
    return NO_TOKEN;
  const literal = bench.operators.show(tokens, 0, tokens.length);
  const words = literal.replace(/^\w*"(.*)"$/s, "$1").replace(/\\(["\\])/g, "$1");
  saveOrRestoreMacro(bench, words.trim());
  if (words.trim() !== "once") return pragmaToken(bench, words.trim());
  bench.hasSaidOnce = true;
  return NO_TOKEN;
}

/** `-E` prints every pragma; the parser needs only `pack`. Gives `NO_TOKEN` for one that is dropped. */
export function pragmaToken({ unit, spellings }: Workbench, words: string): Token {
  const isForBackEnd = unit.compiles && /^(?:weak|redefine_extname|scalar_storage_order|ms_struct)\b/.test(words);
  const isKept = unit.keepsPragmas || isForBackEnd || /^pack\s*\(.*\)/.test(words);
  return isKept ? spellings.intern(pragmaLine(words), TokenKind.Stray) : NO_TOKEN;
}

function number(bench: Workbench, amount: number | string): Token {
  return bench.spellings.intern(String(amount), TokenKind.Number);
}

function literalOf(text: string): string {
  return `"${toByteText(text).replace(/["\\]/g, "\\$&")}"`;
}

function string(bench: Workbench, text: string): Token {
  return bench.spellings.intern(literalOf(text), TokenKind.String);
}

function fileLiteral(bench: Workbench): string {
  return currentRenumbering(bench)?.fileName ?? literalOf(bench.inclusion.file.name);
}

/** `layout` picks from weekday, month, day, year and time. */
function now(layout: string): string {
  const text = new Date().toString().replace(/^(\w+ \w+ )0/, "$1 ");
  return text.replace(/^(\w+) (\w+) (..) (\d+) (\S+).*$/, layout);
}
