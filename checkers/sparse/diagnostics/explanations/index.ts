import type { FindingType } from "../../../checker.ts";
import { describeType, type Explanations } from "../../../support/explanation.ts";
import { declarationExplanations } from "./declarations.ts";
import { expressionExplanations } from "./expressions.ts";
import { flowExplanations } from "./flow.ts";
import { preprocessorExplanations } from "./preprocessor.ts";
import { syntaxExplanations } from "./syntax.ts";
import { typeExplanations } from "./types.ts";

export const EXPLANATIONS: Explanations = {
  ...preprocessorExplanations,
  ...syntaxExplanations,
  ...declarationExplanations,
  ...typeExplanations,
  ...expressionExplanations,
  ...flowExplanations,
};

/** The kernel's names that examples use. An example gets the ones it needs, so that it can be tried as it is. */
const DEFINITIONS: Readonly<Record<string, string>> = {
  NULL: "#define NULL ((void *)0)",
  __user: "#define __user __attribute__((noderef, address_space(__user)))",
  __force: "#define __force __attribute__((force))",
  __acquires: "#define __acquires(x) __attribute__((context(x, 0, 1)))",
  __releases: "#define __releases(x) __attribute__((context(x, 1, 0)))",
  __must_hold: "#define __must_hold(x) __attribute__((context(x, 1, 1)))",
  __le32: "typedef unsigned int __attribute__((bitwise)) __le32;",
};

function withDefinitions(code: string): string {
  const words = new Set(code.match(/\w+/g));
  const needed = Object.entries(DEFINITIONS).flatMap(([name, line]) => (words.has(name) ? [`${line}\n`] : []));
  return needed.length > 0 ? `${needed.join("")}\n${code}` : code;
}

export function explainType(name: string): FindingType {
  if (!Object.hasOwn(EXPLANATIONS, name)) return { name };
  const { summary, explanation, bad, good } = describeType(name, EXPLANATIONS[name]);
  return {
    name,
    summary,
    explanation,
    bad: withDefinitions(bad),
    good: withDefinitions(good),
  };
}
