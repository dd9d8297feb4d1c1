/** Builtins that ask what attributes something was declared with. */
import { integer, truth } from "../fold/constants.ts";
import { NO_ENTRY } from "../parse/file-scope.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import { type Expression, ExpressionKind } from "../types/tree.ts";
import { alignmentOf, TypeKind, targetOf } from "../types/type.ts";
import { constantNumber } from "./constants.ts";
import { declaredType } from "./declared-types.ts";
import { evaluateExpression } from "./expressions.ts";
import { addressOf, selectMember } from "./places.ts";
import type { Unit } from "./unit.ts";

/** Every declaration of a name that is in scope. */
export function declarationsOf(unit: Unit, { name, local }: syntax.Name | syntax.TypedefName): syntax.Declarator[] {
  if (local !== undefined) return local.kind === Syntax.Declarator ? [local] : [];
  const found: syntax.Declarator[] = [];
  for (let entry = unit.scope.find(name, unit.horizon); entry !== NO_ENTRY; entry = unit.scope.before(entry)) {
    const declared = unit.scope.entry(entry);
    if (declared.kind === Syntax.Declarator) found.push(declared);
  }
  return found;
}

/** Its own attributes, and those of the typedef or tag that gives its type. */
function attributesOf(unit: Unit, { specifiers, derivation, attributeNames }: syntax.Declarator, depth = 0): string {
  const { base } = specifiers;
  const own = specifiers.attributeNames + attributeNames;
  // A typedef may be repeated in terms of itself.
  if (derivation !== undefined || depth > 32) return own;
  if (base.kind === Syntax.TypedefName) {
    const first = declarationsOf(unit, base).at(-1);
    return first === undefined ? own : own + attributesOf(unit, first, depth + 1);
  }
  if (base.kind !== Syntax.Tagged) return own;
  const entry = unit.scope.findTag(base.tag);
  const global = entry === NO_ENTRY ? undefined : (unit.scope.entry(entry) as syntax.TaggedType).definition;
  return own + ((base.definition ?? base.local?.definition ?? global)?.attributeNames ?? "");
}

function attributesOfMember(value: Expression): string {
  const address = value.kind === ExpressionKind.Dereference ? value.address : undefined;
  return address?.kind === ExpressionKind.MemberAddress ? address.member.attributeNames : "";
}

/** `__builtin_has_attribute(subject, attribute)`. Of an attribute's arguments only that of `aligned` is compared. */
export function evaluateHasAttribute(unit: Unit, call: syntax.Call): Expression {
  const [subject, attribute, argument] = call.arguments;
  if (attribute?.kind !== Syntax.String) return unit.invalid(call.position);
  const value = subject.kind === Syntax.TypeValue ? undefined : evaluateExpression(unit, subject);
  const declarations =
    subject.kind === Syntax.TypeValue
      ? [subject.type]
      : subject.kind === Syntax.Name
        ? declarationsOf(unit, subject)
        : [];
  const type = value?.type ?? declaredType(unit, declarations[0]);
  if (type.kind === TypeKind.Bad) return unit.invalid(call.position);
  const names = declarations.map((declarator) => attributesOf(unit, declarator)).join("");
  const isPresent = `${names}${value ? attributesOfMember(value) : ""} `.includes(` ${attribute.value} `);
  const agrees = argument === undefined || constantNumber(unit, argument) === alignmentOf(type);
  return truth(call.position, unit.types.int, isPresent && agrees);
}

/** `__builtin_counted_by_ref(p->array)`: the address of the member that counts it, or else a null `void *`. */
export function evaluateCounterAddress(unit: Unit, { arguments: [written], position }: syntax.Call): Expression {
  const array = evaluateExpression(unit, written);
  if (array.type.kind === TypeKind.Bad) return array;
  const counter = /counted_by \((\w+)\)/.exec(attributesOfMember(array))?.[1];
  const member = array.kind === ExpressionKind.Dereference ? array.address : undefined;
  if (counter === undefined || member?.kind !== ExpressionKind.MemberAddress)
    return integer(position, unit.types.nullPointer, 0n);
  const { base } = member;
  const record: Expression = { kind: ExpressionKind.Dereference, position, type: targetOf(base.type), address: base };
  return addressOf(unit, selectMember(unit, record, counter, position), position);
}
