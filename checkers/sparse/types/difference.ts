/** Why two types are not the same, in the words that diagnostics use. */
import { isBitPrecise } from "./builtin-types.ts";
import { completed, elementOf, Modifier, signatureOf, Trait, type Type, TypeKind, targetOf } from "./type.ts";

export const DIFFERENT_BASE_TYPES = "different base types";
export const DIFFERENT_SPACES = "different address spaces";
export const DIFFERENT_MODIFIERS = "different modifiers";
export const DIFFERENT_SIGNEDNESS = "different signedness";

/** The modifiers that are part of a type, as opposed to those of a declaration. */
const SIGNIFICANT = Modifier.Qualifiers | Modifier.NoDeref | Modifier.NoCast | Modifier.Safe;

/**
 * Undefined where there is none. `leftExtra` and `rightExtra` count as modifiers of the outermost level,
 * which lets a caller allow a qualifier to be added or ignored. `isStandard` asks for C's own notion of compatible
 * types, in which `noreturn` does not count, but the kind of `char` and the lengths of arrays do.
 */
export function typeDifference(
  left: Type,
  right: Type,
  leftExtra: Modifier,
  rightExtra: Modifier,
  isStandard = false,
): string | undefined {
  if (left.kind === TypeKind.Array && right.kind === TypeKind.Array) {
    if (isStandard && lengthsDiffer(left.plain, right.plain)) return "different type sizes";
    return typeDifference(elementOf(left), elementOf(right), leftExtra, rightExtra, isStandard);
  }
  if (left.kind === TypeKind.Bad || right.kind === TypeKind.Bad) return undefined;
  const leftPlain = withoutWrapping(left);
  const rightPlain = withoutWrapping(right);
  if (leftPlain.kind !== rightPlain.kind && !(isBasic(leftPlain) && isBasic(rightPlain))) return DIFFERENT_BASE_TYPES;
  const significant =
    left.kind === TypeKind.Function && !isStandard ? Modifier.OfFunctionType | SIGNIFICANT : SIGNIFICANT;
  const modifiersDiffer = (((left.modifiers | leftExtra) ^ (right.modifiers | rightExtra)) & significant) !== 0;
  const own = left.space !== right.space ? DIFFERENT_SPACES : modifiersDiffer ? DIFFERENT_MODIFIERS : undefined;
  if (leftPlain === rightPlain) return own;
  switch (leftPlain.kind) {
    case TypeKind.Pointer:
      return own ?? typeDifference(targetOf(leftPlain), targetOf(rightPlain), 0, 0, isStandard);
    case TypeKind.Complex:
    case TypeKind.Vector:
      if (leftPlain.length !== rightPlain.length) return "different type sizes";
      return typeDifference(targetOf(leftPlain), targetOf(rightPlain), 0, 0, isStandard) ?? own;
    case TypeKind.Function:
      return own ?? functionDifference(leftPlain, rightPlain, isStandard);
    default:
      return isBasic(leftPlain) ? basicDifference(leftPlain, rightPlain, own, isStandard) : DIFFERENT_BASE_TYPES;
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

function basicDifference(left: Type, right: Type, own: string | undefined, isStandard: boolean): string | undefined {
  if (own === DIFFERENT_SPACES) return own;
  const isInteger = (type: Type): boolean => type.kind === TypeKind.Integer || type.kind === TypeKind.Bool;
  if (left.kind !== right.kind && !(isInteger(left) && isInteger(right))) return DIFFERENT_BASE_TYPES;
  // Only the standard tells `_Float32` from `float`.
  if (left.format !== undefined && !isStandard && Math.round(left.rank) === Math.round(right.rank)) return own;
  if (left.rank !== right.rank || isBitPrecise(left) !== isBitPrecise(right)) return "different type sizes";
  if (own !== undefined) return own;
  return left.signed !== right.signed || (isStandard && left.bits === 8) ? DIFFERENT_SIGNEDNESS : undefined;
}

/** As a parameter, a transparent union is compatible with each of its members. glibc declares `bind()` with one. */
function standsFor(union: Type, other: Type): boolean {
  const ignored = Modifier.AccessQualifiers;
  if (!(union.plain.traits & Trait.Transparent)) return false;
  const { members = [] } = completed(union);
  return members.some(({ type }) => typeDifference(type, other, ignored, ignored) === undefined);
}

function functionDifference(left: Type, right: Type, isStandard: boolean): string | undefined {
  const ignored = Modifier.AccessQualifiers;
  const isOpen = signatureOf(left).isUnknown || signatureOf(right).isUnknown;
  if (!isOpen && signatureOf(left).variadic !== signatureOf(right).variadic) return "incompatible variadic arguments";
  const returned = typeDifference(targetOf(left), targetOf(right), ignored, ignored, isStandard);
  if (returned !== undefined || isOpen) return returned;
  const leftSignature = signatureOf(left);
  const rightSignature = signatureOf(right);
  const count = Math.max(leftSignature.parameters.length, rightSignature.parameters.length);
  for (let index = 0; index < count; index++) {
    const leftParameter = leftSignature.parameters[index];
    const rightParameter = rightSignature.parameters[index];
    if (leftParameter === undefined || rightParameter === undefined) return "different argument counts";
    const difference = typeDifference(leftParameter, rightParameter, ignored, ignored, isStandard);
    const fits =
      difference === undefined || standsFor(leftParameter, rightParameter) || standsFor(rightParameter, leftParameter);
    if (!fits) return `incompatible argument ${index + 1} (${difference})`;
  }
  return undefined;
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
  const conflicts = signatureOf(left).parameters.map((parameter, index) =>
    hiddenConflict(parameter, others[index] ?? parameter),
  );
  const index = conflicts.findIndex((conflict) => conflict !== undefined);
  return index < 0 ? undefined : `incompatible argument ${index + 1} (${conflicts[index]})`;
}
