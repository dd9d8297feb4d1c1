/** Gives enumerators their values, and an enum the type that holds them all. */
import { declarationDiagnostics as say } from "../diagnostics/declarations.ts";
import { numberOf } from "../fold/constants.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import { storeLike } from "../types/builtin-types.ts";
import { showType } from "../types/print.ts";
import { isInteger, isRestricted, Trait, type Type, TypeKind, targetOf, valueType } from "../types/type.ts";
import { requireConstant } from "./constants.ts";
import { promoted } from "./conversions.ts";
import { declaredType } from "./declared-types.ts";
import { evaluateValue } from "./expressions.ts";
import { withMode } from "./modes.ts";
import type { Entity, Unit } from "./unit.ts";

function fits(type: Type, value: bigint): boolean {
  return value === (type.signed ? BigInt.asIntN(type.bits, value) : BigInt.asUintN(type.bits, value));
}

export function defineEnum(unit: Unit, type: Type, definition: syntax.TagDefinition): void {
  const { types } = unit;
  const fixed = definition.fixedType && valueType(declaredType(unit, definition.fixedType));
  if (fixed !== undefined && !isInteger(fixed)) unit.report(say.badType, definition.position, "bad enum definition");
  const isFixed = fixed !== undefined && isInteger(fixed);
  storeLike(type, isFixed ? fixed : types.int);

  const entities: Entity[] = [];
  let restricted: Type | undefined;
  let hasPlain = false;
  let wasMixed = false;
  let lowest = 0n;
  let highest = 0n;
  for (const enumerator of definition.enumerators) {
    const entity = enumerated(unit, enumerator, entities.at(-1));
    const value = entity.value as bigint;
    const { position } = enumerator.value ?? enumerator;
    if (isFixed && !fits(fixed, value)) {
      unit.report(say.badType, position, `enumerator value ${value} is outside the range of ${showType(fixed)}`);
    }
    if (!isRestricted(entity.type)) {
      hasPlain = true;
    } else if (restricted === undefined || restricted === entity.type) {
      restricted = entity.type;
    } else {
      unit.report(say.mixedRestricted, position);
      unit.noteType(position, "expected: ", restricted);
      unit.noteType(position, "     got: ", entity.type);
    }
    if (restricted !== undefined && hasPlain && !wasMixed) {
      unit.report(say.mixedBitwiseness, position);
      wasMixed = true;
    }
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
    if (isFixed) entity.type = type;
    entities.push(entity);
    unit.entities.set(enumerator, entity);
  }
  if (isFixed) return;
  storeLike(type, restricted ?? holder(unit, type, definition, lowest, highest));
  const isNarrow = fits(types.int, lowest) && fits(types.int, highest);
  for (const entity of entities) {
    const value = entity.value as bigint;
    const staysInt = isNarrow || (unit.options.standard < 2023 && value >= 0n && fits(types.int, value));
    if (!isRestricted(entity.type)) entity.type = staysInt ? types.int : targetOf(type);
  }
}

function enumerated(unit: Unit, { value, position }: syntax.Enumerator, previous: Entity | undefined): Entity {
  const { types } = unit;
  if (value === undefined) {
    if (previous === undefined) return { type: types.int, variable: undefined, value: 0n };
    if (isRestricted(previous.type) || previous.type.kind === TypeKind.Bad)
      unit.report(say.badType, position, "can't increment the last enum member");
    if (previous.type.kind === TypeKind.Bad) return { type: types.int, variable: undefined, value: 0n };
    const next = (previous.value as bigint) + 1n;
    const type = [valueType(previous.type), types.named("long long")].find((candidate) => fits(candidate, next));
    return { type: type ?? types.named("unsigned long long"), variable: undefined, value: next };
  }
  const constant = value.kind === Syntax.Missing ? undefined : requireConstant(unit, evaluateValue(unit, value), false);
  if (constant === undefined || !isInteger(constant.type)) return { type: types.bad, variable: undefined, value: 0n };
  const plain = valueType(constant.type);
  const type =
    plain.kind === TypeKind.Fouled ? targetOf(plain) : isRestricted(plain) ? plain : promoted(unit, constant.type);
  return { type, variable: undefined, value: numberOf(constant) };
}

function holder(unit: Unit, type: Type, { rare }: syntax.TagDefinition, lowest: bigint, highest: bigint): Type {
  let candidate = unit.types.int;
  for (let rank = type.traits & Trait.Packed || unit.options.target.hasShortEnums ? -2 : 0; rank <= 2; rank++) {
    candidate = unit.types.integer(rank, lowest < 0n);
    if (fits(candidate, lowest) && fits(candidate, highest)) break;
  }
  return rare === undefined || rare.mode === "" ? candidate : withMode(unit, candidate, rare);
}
