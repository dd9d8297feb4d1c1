/** `__has_feature` and its like, as macros. Being macros, they keep the reuse of headers right by themselves. */
import type { AskedCompiler } from "../../../checker.ts";

/** The engine has these of its own, which GCC before version 14 does not. */
export const ENGINE_OPERATORS: readonly string[] = ["__has_feature", "__has_extension"];

/** A yes is a macro that puts a comma and a 1 before the 0, so that the second argument is the answer. */
const CHOOSERS = ["__checker_answer(...) __checker_second(__VA_ARGS__)", "__checker_second(first,second,...) second"];

/** What clang takes for granted though it lists no macro, with answers that lead to the plainest code. */
export const CLANG_OPERATORS: readonly string[] = [
  "__building_module(name) 0",
  "__has_declspec_attribute(name) 0",
  "__has_constexpr_builtin(name) 0",
  "__has_warning(name) 0",
  "__is_identifier(name) 1",
];

export function operatorMacros(operators: AskedCompiler["operators"]): string[] {
  const macros = Object.entries(operators).flatMap(([operator, held]) => [
    `${operator}(name) __checker_answer(__checker${operator}_##name, 0, )`,
    ...held.map((name) => `__checker${operator}_${name} ,1`),
  ]);
  return macros.length === 0 ? [] : [...CHOOSERS, ...macros];
}
