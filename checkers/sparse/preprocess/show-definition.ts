/** From the form that `MacroTable` keeps back to the text of a `#define`. */
import { Mark } from "../lex/marks.ts";
import type { Spellings } from "../lex/spellings.ts";
import type { Token } from "../lex/token.ts";
import { PASTE } from "./definition.ts";
import { type Macro, MacroField, MacroFlag, Operation, operandOf, operationOf, spaceOf } from "./macro-table.ts";

/** The line that `-dM` prints. */
export function showDefinition(spellings: Spellings, pool: Int32Array, name: Token, macro: Macro): string {
  const flags = pool[macro + MacroField.Flags];
  const first = macro + MacroField.Parameters + pool[macro + MacroField.ParameterCount];
  const names = Array.from(pool.subarray(macro + MacroField.Parameters, first), (item) =>
    spellings.text(item & Mark.Token),
  );
  let text = `#define ${spellings.text(name)}`;
  if (flags & MacroFlag.FunctionLike) {
    const list = names.join(",").replace(/\b__VA_ARGS__$/, "");
    text += `(${list}${flags & MacroFlag.Variadic ? "..." : ""})`;
  }
  for (let index = first; index < first + pool[macro + MacroField.BodyLength]; index++) {
    const item = pool[index];
    const spaced = item < 0 ? spaceOf(item) : item & Mark.Space;
    if (spaced || index === first || pool[index - 1] === PASTE) text += " ";
    text += item < 0 ? showOperation(item, names) : spellings.text(item & Mark.Token);
  }
  return text;
}

function showOperation(item: number, parameters: readonly string[]): string {
  switch (operationOf(item)) {
    case Operation.ExpandedArgument:
    case Operation.RawArgument:
      return parameters[operandOf(item)];
    case Operation.StringifiedArgument:
      return `#${parameters[operandOf(item)]}`;
    case Operation.Paste:
      return "##";
    case Operation.Optional:
      return "__VA_OPT__(";
    case Operation.StringifiedOptional:
      return "#__VA_OPT__(";
    case Operation.OptionalEnd:
      return ")";
  }
}
