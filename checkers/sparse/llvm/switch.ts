/** LLVM's `switch` has no ranges, so those are tested one by one on the way to the default. */
import type { Block, CaseRange } from "../ir/value.ts";
import { type Code, constant, type Operand, typed } from "./code.ts";
import { refuse } from "./refusal.ts";

export function labelOf({ id }: Block): string {
  return `L${id}`;
}

/** `targets` has one block for each case, and then the default. */
export function translateSwitch(
  code: Code,
  value: Operand,
  cases: readonly CaseRange[],
  targets: readonly Block[],
): void {
  const { form } = value;
  const all = cases.map((range, index) => ({ ...range, label: labelOf(targets[index]) }));
  const singles = all.filter(({ low, high }) => low === high);
  if (new Set(singles.map(({ low }) => low)).size < singles.length) refuse("a switch that has a case twice");
  const arms = singles.map(({ low, label }) => `\n    ${typed(constant(form, low))}, label %${label}`);
  const rest = code.newLabel();
  code.add(`switch ${typed(value)}, label %${rest} [${arms.join("")}\n  ]`);
  code.enter(rest);
  for (const { low, high, label } of all.filter(({ low, high }) => low !== high)) {
    const next = code.newLabel();
    code.branch(code.compare("ule", code.binary("sub", value, low), high - low), label, next);
    code.enter(next);
  }
  code.jump(labelOf(targets[cases.length]));
}
