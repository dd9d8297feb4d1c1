/** What attributes add to a declared type: alignments, lock contexts, `noreturn` and `pure`. */
import { declarationDiagnostics as say } from "../diagnostics/declarations.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import {
  alignmentOf,
  type ContextAnnotation,
  type Modifier,
  restyled,
  Trait,
  type Type,
  TypeKind,
  targetOf,
  viewOf,
} from "../types/type.ts";
import { constantNumber } from "./constants.ts";
import { declaredType } from "./declared-types.ts";
import { withMode } from "./modes.ts";
import type { Unit } from "./unit.ts";

export function withFunctionAttributes(unit: Unit, type: Type, modifiers: Modifier): Type {
  if (type.kind === TypeKind.Function) return restyled(type, type.modifiers | modifiers, type.space);
  if (type.kind !== TypeKind.Pointer) return type;
  return viewOf(
    unit.types.declaredPointer(withFunctionAttributes(unit, targetOf(type), modifiers)),
    type.modifiers,
    type.space,
  );
}

/** In bytes; 0 where no attribute asks for any. */
export function requestedAlignment(unit: Unit, rare: syntax.RareAttributes | undefined): number {
  return Math.max(0, ...(rare?.alignments ?? []).map((request) => alignmentValue(unit, request)));
}

/** Reports its faults the first time. */
export function alignmentValue(unit: Unit, request: syntax.Alignment): number {
  const { operand, position, isKeyword } = request;
  if (operand === undefined) return unit.options.target.maximumAlignment;
  let value = unit.alignments.get(request);
  if (value !== undefined) return value;
  value =
    operand.kind === Syntax.Declarator
      ? alignmentOf(declaredType(unit, operand))
      : (constantNumber(unit, operand) ?? 0);
  if (value !== 0 && !Number.isInteger(Math.log2(value))) {
    const text = value < 0 ? "non-positive alignment" : "non-power-of-2 alignment";
    unit.report(say.doubtfulAttribute, position, isKeyword ? text : "I don't like non-power-of-2 alignments");
    value = 0;
  }
  unit.alignments.set(request, value);
  return value;
}

/**
 * `isDerived` is for a pointer, array or function: a `mode` on one is only checked, since `reshaped` has not applied
 * it.
 */
export function withRareAttributes(
  unit: Unit,
  type: Type,
  given: readonly syntax.RareAttributes[],
  isDerived: boolean,
  ignoresAlignment = false,
): Type {
  let result = type;
  let alignment = 0;
  for (const rare of given) {
    if (rare.traits & Trait.Transparent && type.kind === TypeKind.Union) type.plain.traits |= Trait.Transparent;
    if (rare.mode !== "" && isDerived) withMode(unit, type, rare);
    if (!ignoresAlignment) alignment = Math.max(alignment, requestedAlignment(unit, rare));
    if (alignment === 0 && rare.contexts.length === 0) continue;
    const contexts = [...result.contexts, ...rare.contexts.map((context) => annotation(unit, context))];
    result = viewOf(type, type.modifiers, type.space);
    result.alignment = alignment || (type === type.plain ? 0 : type.alignment);
    result.contexts = contexts;
  }
  return result;
}

function annotation(unit: Unit, { lock, words, entry, exit }: syntax.ContextAttribute): ContextAnnotation {
  if (entry === undefined || exit === undefined) return { lock, words, entry: 0, exit: 0 };
  return { lock, entry: constantNumber(unit, entry, false) ?? 0, exit: constantNumber(unit, exit, false) ?? 0 };
}
