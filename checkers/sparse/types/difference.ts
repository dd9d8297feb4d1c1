/** Why two types are not the same, in the words that diagnostics use. */
import { isBitPrecise } from "./builtin-types.ts";
import { completed, elementOf, Modifier, signatureOf, type Type, TypeKind, targetOf } from "./type.ts";

export const DIFFERENT_BASE_TYPES = "different base types";
export const DIFFERENT_SPACES = "different address spaces";
export const DIFFERENT_MODIFIERS = "different modifiers";

/** The modifiers that are part of a type, as opposed to those of a declaration. */
const SIGNIFICANT = Modifier.Qualifiers | Modifier.NoDeref | Modifier.NoCast | Modifier.Safe;
const FUNCTION_TRAITS = Modifier.NoReturn | Modifier.Pure;

export interface Strictness {
  readonly signedness: boolean;
  /** As in C's own notion of compatible types: `noreturn` does not count, but `char` and array lengths do. */
  readonly standard?: boolean;
}

/**
 * Undefined where there is none. `leftExtra` and `rightExtra` count as modifiers of the outermost level,
 * which lets a caller allow a qualifier to be added or ignored.
 */
export function typeDifference(
  left: Type,
  right: Type,
  leftExtra: Modifier,
  rightExtra: Modifier,
  strictness: Strictness,
): string | undefined {
  if (left.kind === TypeKind.Array && right.kind === TypeKind.Array) {
    if (strictness.standard && lengthsDiffer(left.plain, right.plain)) return "different type sizes";
    return typeDifference(elementOf(left), elementOf(right), leftExtra, rightExtra, strictness);
  }
  if (left.kind === TypeKind.Bad || right.kind === TypeKind.Bad) return undefined;
  const leftPlain = withoutWrapping(left);
  const rightPlain = withoutWrapping(right);
  if (leftPlain.kind !== rightPlain.kind && !(isBasic(leftPlain) && isBasic(rightPlain))) return DIFFERENT_BASE_TYPES;
  const significant =
    left.kind === TypeKind.Function && !strictness.standard ? FUNCTION_TRAITS | Modifier.Qualifiers : SIGNIFICANT;
  const modifiersDiffer = (((left.modifiers | leftExtra) ^ (right.modifiers | rightExtra)) & significant) !== 0;
  const own = left.space !== right.space ? DIFFERENT_SPACES : modifiersDiffer ? DIFFERENT_MODIFIERS : undefined;
  if (leftPlain === rightPlain) return own;
  switch (leftPlain.kind) {
    case TypeKind.Pointer:
      return own ?? typeDifference(targetOf(leftPlain), targetOf(rightPlain), 0, 0, strictness);
    case TypeKind.Function:
      return own ?? functionDifference(leftPlain, rightPlain, strictness);
    default:
      return isBasic(leftPlain) ? basicDifference(leftPlain, rightPlain, own, strictness) : DIFFERENT_BASE_TYPES;
  }
}

function lengthsDiffer(left: Type, right: Type): boolean {
  completed(left);
  completed(right);
  return left.length >= 0 && right.length >= 0 && left.length !== right.length;
}

function withoutWrapping(type: Type): Type {
  const plain = type.plain;
  const isWrapper = plain.kind === TypeKind.Enum || plain.kind === TypeKind.Bitfield;
  return isWrapper && plain.target !== undefined ? withoutWrapping(plain.target) : plain;
}

function isBasic(type: Type): boolean {
  const { kind } = type;
  return kind === TypeKind.Integer || kind === TypeKind.Bool || kind === TypeKind.Float || kind === TypeKind.Void;
}

function basicDifference(left: Type, right: Type, own: string | undefined, strictness: Strictness): string | undefined {
  if (own === DIFFERENT_SPACES) return own;
  const isInteger = (type: Type): boolean => type.kind === TypeKind.Integer || type.kind === TypeKind.Bool;
  if (left.kind !== right.kind && !(isInteger(left) && isInteger(right))) return DIFFERENT_BASE_TYPES;
  if (left.rank !== right.rank || isBitPrecise(left) !== isBitPrecise(right)) return "different type sizes";
  if (own !== undefined) return own;
  // The three character types are mixed too freely for a warning to be of use.
  const differ = left.bits === 8 ? strictness.standard : strictness.signedness && left.signed !== right.signed;
  return differ ? "different signedness" : undefined;
}

function functionDifference(left: Type, right: Type, strictness: Strictness): string | undefined {
  const ignored = Modifier.Qualifiers;
  const returned = typeDifference(targetOf(left), targetOf(right), ignored, ignored, strictness);
  if (returned !== undefined) return returned;
  const leftSignature = signatureOf(left);
  const rightSignature = signatureOf(right);
  const count = Math.max(leftSignature.parameters.length, rightSignature.parameters.length);
  for (let index = 0; index < count; index++) {
    const leftParameter = leftSignature.parameters[index];
    const rightParameter = rightSignature.parameters[index];
    if (leftParameter === undefined || rightParameter === undefined) return "different argument counts";
    const difference = typeDifference(leftParameter, rightParameter, ignored, ignored, strictness);
    if (difference !== undefined) return `incompatible argument ${index + 1} (${difference})`;
  }
  return leftSignature.variadic === rightSignature.variadic ? undefined : "incompatible variadic arguments";
}

/** How two types conflict in which `typeDifference` sees none: in array lengths, or as an enum and another type. */
export function hiddenConflict(left: Type, right: Type): string | undefined {
  if (left.kind === TypeKind.Enum || right.kind === TypeKind.Enum) {
    const areSame =
      left.kind === right.kind
        ? left.plain === right.plain
        : withoutWrapping(left).signed === withoutWrapping(right).signed;
    return areSame ? undefined : "different types";
  }
  if (left.kind !== right.kind || left.kind < TypeKind.Pointer || left.kind > TypeKind.Function) return undefined;
  if (left.kind === TypeKind.Array && lengthsDiffer(left.plain, right.plain)) return "different array sizes";
  const inner = hiddenConflict(targetOf(left), targetOf(right));
  if (inner !== undefined || left.kind !== TypeKind.Function) return inner;
  const others = signatureOf(right).parameters;
  const conflicts = signatureOf(left).parameters.map((parameter, index) => hiddenConflict(parameter, others[index]));
  const index = conflicts.findIndex((conflict) => conflict !== undefined);
  return index < 0 ? undefined : `incompatible argument ${index + 1} (${conflicts[index]})`;
}
