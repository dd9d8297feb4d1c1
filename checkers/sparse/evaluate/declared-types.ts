/** From specifiers and declarators to types. */

import { declarationDiagnostics as say } from "../diagnostics/declarations.ts";
import { hasAttribute } from "../parse/attributes.ts";
import type * as syntax from "../parse/syntax.ts";
import { NO_NAME, Syntax } from "../parse/syntax.ts";
import type { Expression } from "../types/tree.ts";
import {
  ATOMIC_SIZES,
  byteSize,
  elementOf,
  Modifier,
  restyled,
  Type,
  TypeKind,
  targetOf,
  valueType,
  viewOf,
} from "../types/type.ts";
import { arrayType } from "./arrays.ts";
import { declarationsOf } from "./attribute-queries.ts";
import { constantNumber } from "./constants.ts";
import { evaluateExpression } from "./expressions.ts";
import { reshaped } from "./modes.ts";
import { lookUp } from "./names.ts";
import { taggedType } from "./tags.ts";
import { withFunctionAttributes, withRareAttributes } from "./type-attributes.ts";
import type { Unit } from "./unit.ts";

/** What specifiers say of the base type; the rest is about the thing declared. */
const OF_BASE = Modifier.Qualifiers | Modifier.NoDeref | Modifier.NoCast | Modifier.Safe;
/** GCC makes these real qualifiers, so `typeof` keeps them. */
const SEGMENTS = new Set(["__seg_gs", "__seg_fs"]);
const WIDEST_BIT_INT = 65535;

/** The type alone, without the declared name and the storage class. `inferred` stands in for `__auto_type`. */
export function declaredType(unit: Unit, declarator: syntax.Declarator, inferred?: Type, isMember = false): Type {
  const { specifiers } = declarator;
  const { base } = specifiers;
  if (base.kind === Syntax.Inferred && declarator.derivation !== undefined && declarator.body === undefined)
    return unit.types.bad;
  const hasRare = specifiers.rare !== undefined || declarator.rare !== undefined;
  let start =
    base.kind === Syntax.Inferred && inferred !== undefined
      ? qualified(unit, typeOf(unit, inferred, true), specifiers)
      : baseType(unit, specifiers);
  if (hasRare) start = reshaped(unit, start, declarator);
  // In GCC, an array of a typedef that has both a qualifier and an alignment loses the alignment.
  if (start.modifiers & ~specifiers.modifiers & Modifier.Qualifiers && start.alignment !== 0 && isElement(declarator))
    start = viewOf(start, start.modifiers, start.space);
  let type = derive(unit, start, declarator.derivation);
  if (declarator.modifiers & Modifier.Bitwise) type = restricted(unit, type, declarator);
  type = qualified(unit, type, declarator);
  const ofFunction = (specifiers.modifiers | declarator.modifiers) & Modifier.OfFunctionType;
  if (ofFunction !== 0) type = withFunctionAttributes(unit, type, ofFunction);
  if (hasRare) {
    const given = [specifiers.rare, declarator.rare].filter((rare) => rare !== undefined);
    // A member's own alignment is not its type's, and is left to the layout.
    type = withRareAttributes(unit, type, given, declarator.derivation !== undefined, isMember);
  }
  const isNameless =
    type.plain.name === "" &&
    (type.kind === TypeKind.Restricted || base.kind === Syntax.Tagged) &&
    declarator.derivation === undefined;
  if (specifiers.isTypedef && isNameless) type.plain.name = unit.text(declarator.name);
  return declarator.isParameter ? adjusted(unit, type, declarator.derivation) : type;
}

/** Whether the specifiers name the elements of an array. */
function isElement({ derivation }: syntax.Declarator): boolean {
  let last = derivation;
  while (last?.next !== undefined) last = last.next;
  return last?.kind === Syntax.Array;
}

/** A new view of the type, with the declared name that diagnostics print in it. */
export function labelled(unit: Unit, type: Type, name: number, modifiers: Modifier): Type {
  const view = viewOf(type, type.modifiers | modifiers, type.space);
  view.label = name === NO_NAME ? "" : unit.text(name);
  view.contexts = type.contexts;
  if (type !== type.plain) view.alignment = type.alignment;
  return view;
}

function typeOfOperand(unit: Unit, operand: syntax.Expression | syntax.Declarator): Type {
  return operand.kind === Syntax.Declarator ? declaredType(unit, operand) : evaluateUncomputed(unit, operand).type;
}

export function evaluateUncomputed(unit: Unit, operand: syntax.Expression): Expression {
  const { isUncomputed } = unit;
  unit.isUncomputed = true;
  const value = evaluateExpression(unit, operand);
  unit.isUncomputed = isUncomputed;
  return value;
}

export function baseType(unit: Unit, specifiers: syntax.Specifiers): Type {
  const { base } = specifiers;
  const isKept = base.kind === Syntax.TypeOf || specifiers.modifiers & Modifier.Bitwise;
  let type = isKept ? unit.baseTypes.get(specifiers) : undefined;
  if (type !== undefined) return type;
  type = unqualifiedBase(unit, base);
  if (specifiers.modifiers & Modifier.Bitwise) type = restricted(unit, type, specifiers);
  type = qualified(unit, type, specifiers);
  if (isKept) unit.baseTypes.set(specifiers, type);
  return type;
}

function unqualifiedBase(unit: Unit, base: syntax.BaseType): Type {
  const { types } = unit;
  switch (base.kind) {
    case Syntax.Builtin:
      return base.name === "void *" ? types.voidPointer : types.named(base.name);
    case Syntax.TypedefName:
      return lookUp(unit, base.name, base.local)?.type ?? types.bad;
    case Syntax.Tagged:
      return taggedType(unit, base);
    case Syntax.TypeOf: {
      const type = typeOfOperand(unit, base.operand);
      if (type.kind === TypeKind.Bitfield)
        unit.report(say.doubtfulType, base.position, "typeof applied to bitfield type");
      const result = typeOf(unit, type, base.unqualified);
      return type === type.plain || type.alignment === 0 ? result : withAlignmentOf(unit, result, type, base.operand);
    }
    case Syntax.BitPrecise: {
      const bits = constantNumber(unit, base.width);
      if (bits !== undefined && bits > (base.signed ? 1 : 0) && bits <= WIDEST_BIT_INT)
        return types.bitPrecise(bits, base.signed);
      if (bits !== undefined) unit.report(say.badType, base.position, `invalid width (${bits}) for _BitInt`);
      return types.bad;
    }
    case Syntax.Inferred:
      return types.bad;
  }
}

/** `typeof` keeps the alignment that a typedef has asked for, but not that of a variable. */
function withAlignmentOf(unit: Unit, type: Type, { alignment }: Type, operand: syntax.TypeOf["operand"]): Type {
  if (operand.kind === Syntax.Name && declarationsOf(unit, operand).some((one) => hasAttribute(one, "aligned")))
    return type;
  const view = viewOf(type, type.modifiers, type.space);
  view.alignment = alignment;
  return view;
}

/** What `typeof` and `__auto_type` keep of a type. */
function typeOf(unit: Unit, operand: Type, dropsQualifiers: boolean): Type {
  let type = operand.kind === TypeKind.Bitfield ? targetOf(operand) : operand;
  if (type.plain === unit.types.nullPointer) type = unit.types.voidPointer;
  const kept = dropsQualifiers
    ? Modifier.OfFunctionType
    : Modifier.Qualifiers | Modifier.NoCast | Modifier.OfFunctionType;
  const space = !dropsQualifiers && SEGMENTS.has(type.space) ? type.space : "";
  const modifiers = operand.modifiers & kept;
  return modifiers === 0 && space === "" ? type.plain : viewOf(type, modifiers, space);
}

export function spaceGiven(unit: Unit, rare: syntax.RareAttributes | undefined): string {
  return rare !== undefined && unit.options.warnings.has("address-space") ? rare.space : "";
}

function qualified(unit: Unit, type: Type, { modifiers, rare }: syntax.Attributes): Type {
  const space = spaceGiven(unit, rare);
  // The kernel adds `__percpu` to what `typeof` has kept a segment on.
  if (space !== "" && type.space !== "" && type.space !== space && !SEGMENTS.has(type.space))
    unit.report(say.multipleSpaces, rare?.position ?? 0, type.space, space);
  const result = restyled(type, type.modifiers | (modifiers & OF_BASE), space || type.space);
  const gainsAtomic = modifiers & ~type.modifiers & Modifier.Atomic;
  if (gainsAtomic && result.alignment !== 0 && ATOMIC_SIZES.includes(byteSize(type)))
    result.alignment = Math.max(result.alignment, byteSize(type));
  return result;
}

function restricted(unit: Unit, type: Type, at: { readonly position: number }): Type {
  if (!unit.options.warnings.has("bitwise") || type.kind === TypeKind.Bad) return type;
  const beneath = type.kind === TypeKind.Enum ? valueType(type) : type.plain;
  if (beneath.kind !== TypeKind.Integer && beneath.kind !== TypeKind.Bool) {
    unit.report(say.badAttribute, at.position, "invalid modifier");
    return type;
  }
  return viewOf(unit.types.wrapping(TypeKind.Restricted, beneath), type.modifiers & ~Modifier.UserType, type.space);
}

function derive(unit: Unit, base: Type, derivation: syntax.Derivation | undefined): Type {
  if (derivation === undefined) return base;
  const type = derivedFrom(unit, derive(unit, base, derivation.next), derivation);
  if (derivation.kind !== Syntax.Qualified) unit.origins?.set(type.plain, derivation);
  return type;
}

function derivedFrom(unit: Unit, inner: Type, derivation: syntax.Derivation): Type {
  if (derivation.kind === Syntax.Array) return arrayType(unit, inner, derivation);
  if (derivation.kind === Syntax.Function) return functionType(unit, inner, derivation);
  if (derivation.kind === Syntax.Qualified) return qualified(unit, inner, derivation);
  const pointer = qualified(unit, unit.types.declaredPointer(inner), derivation);
  return derivation.rare === undefined ? pointer : withRareAttributes(unit, pointer, [derivation.rare], true);
}

function functionType(unit: Unit, returned: Type, derivation: syntax.FunctionDerivation): Type {
  const type = new Type(TypeKind.Function);
  type.target = returned.plain;
  type.bits = 8;
  type.alignment = 1;
  type.pending = unit.deferred(() => {
    const parameters = derivation.parameters.map((parameter) => {
      const force = (parameter.specifiers.modifiers | parameter.modifiers) & Modifier.Force;
      const declared = declaredType(unit, parameter);
      // Without a prototype, callers pass a `float` as a `double`.
      const isPromoted = unit.compiles && derivation.style === "names" && declared.plain.name === "float";
      return labelled(unit, isPromoted ? unit.types.named("double") : declared, parameter.name, force);
    });
    const isVoid = parameters.length === 1 && parameters[0].kind === TypeKind.Void && parameters[0].label === "";
    type.signature = { parameters: isVoid ? [] : parameters, variadic: derivation.variadic };
    if (unit.compiles && derivation.style === "empty") type.signature = { parameters, variadic: true, isUnknown: true };
  });
  // As in sparse, what qualifies the result qualifies the function.
  const modifiers = returned.modifiers & OF_BASE;
  if (returned.contexts.length === 0 && modifiers === 0 && returned.space === "") return type;
  const view = viewOf(type, modifiers, returned.space);
  view.contexts = returned.contexts;
  return view;
}

/** A parameter that is written as an array or a function is a pointer. */
export function adjusted(unit: Unit, type: Type, derivation: syntax.Derivation | undefined): Type {
  if (type.kind === TypeKind.Function) return unit.types.declaredPointer(type);
  if (type.kind !== TypeKind.Array) return type;
  const pointer = unit.types.declaredPointer(elementOf(type));
  return restyled(pointer, derivation?.kind === Syntax.Array ? derivation.qualifiers : Modifier.None, "");
}
