/** The members of structs and unions. */
import { cannotCompile } from "../diagnostics/back-end.ts";
import { declarationDiagnostics as say } from "../diagnostics/declarations.ts";
import type * as syntax from "../parse/syntax.ts";
import { NO_NAME, Syntax } from "../parse/syntax.ts";
import { layOutRecord, type UnplacedMember } from "../types/layout.ts";
import { showType } from "../types/print.ts";
import {
  completed,
  isRecord,
  isRestricted,
  Modifier,
  Trait,
  type Type,
  TypeKind,
  targetOf,
  valueType,
  viewOf,
} from "../types/type.ts";
import { lacksLength } from "./arrays.ts";
import { constantNumber } from "./constants.ts";
import { declaredType, labelled } from "./declared-types.ts";
import { requestedAlignment } from "./type-attributes.ts";
import type { Unit } from "./unit.ts";
import { isVariablyModified } from "./variable-lengths.ts";

export function defineRecord(unit: Unit, record: Type, definition: syntax.TagDefinition): void {
  const members: UnplacedMember[] = [];
  let flexible: UnplacedMember | undefined;
  for (const declarator of definition.members) {
    const member = memberOf(unit, declarator);
    if (member === undefined) continue;
    if (unit.compiles && isVariablyModified(member.type))
      unit.report(cannotCompile, member.position, "a member whose type has a variable length");
    if (flexible !== undefined && record.kind === TypeKind.Struct)
      unit.report(say.flexibleNotLast, flexible.position, flexible.name);
    flexible = lacksLength(member.type) ? member : undefined;
    if (flexible !== undefined && record.kind === TypeKind.Union)
      unit.report(say.flexibleInUnion, member.position, member.name);
    const holdsFlexible = isRecord(member.type) && completed(member.type).traits & Trait.Flexible;
    if (holdsFlexible) unit.report(say.nestedFlexible, member.position);
    // Another member of a union may well leave room for the array.
    const passesItOn = record.kind === TypeKind.Struct || unit.options.warnings.has("flexible-array-union");
    if (passesItOn && (holdsFlexible || flexible !== undefined)) record.traits |= Trait.Flexible;
    members.push(member);
  }
  record.alignment = requestedAlignment(unit, definition.rare);
  layOutRecord(record, members, unit.options.target, definition.packing);
}

/** Nested flexible arrays are reported in the structs that a unit uses, and converting a pointer to one counts. */
export function inspectTarget(unit: Unit, pointer: Type): void {
  if (unit.findsNestedFlexible && pointer.kind === TypeKind.Pointer && isRecord(targetOf(pointer)))
    completed(targetOf(pointer));
}

function memberOf(unit: Unit, declarator: syntax.Declarator): UnplacedMember | undefined {
  const { specifiers, rare, position, endPosition } = declarator;
  const declared = declaredType(unit, declarator, undefined, true);
  if (declarator.name === NO_NAME && declarator.width === undefined && !isRecord(declared)) return undefined;
  if (specifiers.base.kind === Syntax.Inferred)
    unit.report(say.badType, position, `member '${unit.text(declarator.name)}' has __auto_type`);
  const stored = declarator.width === undefined ? declared : bitfieldType(unit, declarator, declared);
  const type = labelled(
    unit,
    stored,
    declarator.name,
    (specifiers.modifiers | declarator.modifiers) & Modifier.NonString,
  );
  return {
    name: type.label,
    type,
    declared,
    position,
    endPosition,
    attributeNames: specifiers.attributeNames + declarator.attributeNames,
    packed: (((rare?.traits ?? 0) | (specifiers.rare?.traits ?? 0)) & Trait.Packed) !== 0,
    requestedAlignment:
      (rare ?? specifiers.rare) === undefined
        ? 0
        : Math.max(requestedAlignment(unit, rare), requestedAlignment(unit, specifiers.rare)),
  };
}

function nameOf(unit: Unit, { name }: syntax.Declarator): string {
  return name === NO_NAME ? "<noident>" : unit.text(name);
}

function isExplicitlySigned(type: Type): boolean {
  return valueType(type).name.startsWith("signed");
}

function bitfieldType(unit: Unit, declarator: syntax.Declarator, declared: Type): Type {
  const width = bitfieldWidth(unit, declarator, declared);
  if (width < 0) return declared;
  const type = unit.types.wrapping(TypeKind.Bitfield, declared);
  if (width > type.bits) {
    const text = `bitfield '${nameOf(unit, declarator)}' is wider (${width}) than its type (${showType(declared.plain)})`;
    unit.report(say.badBitfield, (declarator.width as syntax.BitfieldWidth).colonPosition, text);
  }
  type.bits = Math.min(width, type.bits);
  unit.origins?.set(type, {
    position: (declarator.width as syntax.BitfieldWidth).colonPosition,
    endPosition: declarator.endPosition,
  });
  if (unit.options.bitfieldsAreUnsigned && !isExplicitlySigned(declared)) type.signed = false;
  return viewOf(type, declared.modifiers, declared.space);
}

/** -1 where it is no valid bit-field. Reports its faults the first time. */
export function bitfieldWidth(unit: Unit, declarator: syntax.Declarator, declared: Type): number {
  let width = unit.bitfieldWidths.get(declarator);
  if (width === undefined) {
    width = checkedWidth(unit, declarator, declared);
    unit.bitfieldWidths.set(declarator, width);
  }
  return width;
}

function checkedWidth(unit: Unit, declarator: syntax.Declarator, declared: Type): number {
  const { colonPosition, widthEnd } = declarator.width as syntax.BitfieldWidth;
  const plain = valueType(declared);
  if (plain.kind === TypeKind.Bad) return -1;
  if ((plain.kind !== TypeKind.Integer && plain.kind !== TypeKind.Bool) || isRestricted(plain)) {
    unit.report(say.badBitfield, colonPosition, `invalid bitfield specifier for type ${showType(declared.plain)}.`);
    return -1;
  }
  const width = constantNumber(unit, (declarator.width as syntax.BitfieldWidth).value) ?? 0;
  const isNamed = declarator.name !== NO_NAME;

  if (width < 0 || width > 0x7fffffff || (width === 0 && isNamed)) {
    unit.report(say.badBitfield, widthEnd, `bitfield '${nameOf(unit, declarator)}' has invalid width (${width})`);
    return -1;
  }
  if (isNamed && plain.signed) {
    if (width === 1 && (isExplicitlySigned(declared) || !unit.options.bitfieldsAreUnsigned))
      unit.report(say.oneBitSigned, widthEnd);
    if (declared.kind !== TypeKind.Enum && !isExplicitlySigned(declared)) unit.report(say.bitfieldSign, widthEnd);
  }
  return width;
}
