/**
 * A processor has thousands of builtins, such as `__builtin_ia32_paddd128`, which differ with the compiler and its
 * version. They are known by their prefix: they take any arguments, and the result has the type that its use asks for.
 */
import { CastKind, type Expression, ExpressionKind } from "../types/tree.ts";
import type { Type } from "../types/type.ts";
import type { Unit } from "./unit.ts";

export function targetBuiltinSignature(unit: Unit, name: string): string | undefined {
  return unit.options.target.builtinNames?.test(name) ? `${unit.types.undecided.name}(...)` : undefined;
}

/** Leaves any other value as it is. */
export function withTypeOfUse(unit: Unit, value: Expression, type: Type): Expression {
  if (value.type.plain !== unit.types.undecided) return value;
  if (value.kind === ExpressionKind.Call) return { ...value, type };
  if (value.kind === ExpressionKind.Unary) return { ...value, type, operand: withTypeOfUse(unit, value.operand, type) };
  return { kind: ExpressionKind.Cast, position: value.position, type, how: CastKind.Forced, operand: value };
}
