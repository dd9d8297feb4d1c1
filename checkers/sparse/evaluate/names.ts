/** From a name to the entity that it means. */

import { declarationDiagnostics as say } from "../diagnostics/declarations.ts";
import type { Token } from "../lex/token.ts";
import { NO_ENTRY } from "../parse/file-scope.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import { typeDifference } from "../types/difference.ts";
import type { Expression, Variable } from "../types/tree.ts";
import {
  completed,
  isArithmetic,
  Modifier,
  restyled,
  signatureOf,
  type Type,
  TypeKind,
  targetOf,
  viewOf,
} from "../types/type.ts";
import { arrayOf, lacksLength, setLength } from "./arrays.ts";
import { builtinFunction } from "./builtin-signatures.ts";
import { initializeGlobal } from "./declarations.ts";
import { declaredType, labelled } from "./declared-types.ts";
import { evaluateValue } from "./expressions.ts";
import { initialize } from "./initializers.ts";
import { annotatedTypes } from "./lock-annotations.ts";
import { firstOfOverload, isOverloadable } from "./overloads.ts";
import { taggedType } from "./tags.ts";
import type { Entity, Unit } from "./unit.ts";

/** What a declaration says of the thing declared rather than of its type. */
const OF_DECLARATION =
  Modifier.Storage |
  Modifier.Inline |
  Modifier.GnuInline |
  Modifier.ThreadLocal |
  Modifier.Unused |
  Modifier.Constexpr |
  Modifier.Weak |
  Modifier.NonString |
  Modifier.ExternallyVisible |
  Modifier.Addressable;
/** What a declaration takes over from earlier ones. */
const INHERITED =
  Modifier.NonString |
  Modifier.Static |
  Modifier.Inline |
  Modifier.GnuInline |
  Modifier.NoReturn |
  Modifier.Pure |
  Modifier.ExternallyVisible;

export function lookUp(unit: Unit, name: Token, local: syntax.Local | undefined): Entity | undefined {
  if (local !== undefined) return unit.entities.get(local) ?? earlyLocalEntity(unit, local);
  const entry = unit.scope.find(name, unit.horizon);
  return entry === NO_ENTRY ? builtinFunction(unit, name) : globalEntity(unit, entry);
}

export function newVariable(name: string, position: number, type: Type, modifiers: Modifier): Variable {
  return {
    name,
    position,
    type,
    modifiers,
    initializer: undefined,
    contexts: type.contexts,
    annotatedTypes: undefined,
    cleanup: undefined,
  };
}

function enumeratorEntity(unit: Unit, enumerator: syntax.Enumerator): Entity | undefined {
  taggedType(unit, enumerator.owner);
  return unit.entities.get(enumerator);
}

export function globalEntity(unit: Unit, entry: number): Entity | undefined {
  const declared = unit.scope.entry(entry) as syntax.Local;
  const known = unit.entities.get(declared.kind === Syntax.Enumerator ? declared : entry);
  if (known !== undefined) return known;
  if (declared.kind === Syntax.Enumerator) {
    let end = entry;
    while (end < unit.scope.count && unit.scope.entry(end) !== declared.owner) end++;
    return unit.within(end, declared.owner.position, undefined, () => enumeratorEntity(unit, declared));
  }
  const entity = unit.within(entry - 1, declared.position, undefined, () => declareGlobal(unit, declared, entry));
  unit.entities.set(entry, entity);
  // Its value may be wanted for a type or an assertion before its turn.
  if (entity.variable !== undefined && entity.type.modifiers & Modifier.Const && isArithmetic(entity.type))
    initializeGlobal(unit, entry);
  return entity;
}

/** Reports nothing: the name is from an annotation or a pragma, and need not be declared. */
export function globalVariable(unit: Unit, name: string): Variable | undefined {
  const entry = unit.scope.find(unit.sources.spellings.identifier(name));
  const { items } = unit.diagnostics;
  const count = items.length;
  const entity = entry === NO_ENTRY ? undefined : globalEntity(unit, entry);
  items.length = count;
  return entity?.variable;
}

function typedefEntity(type: Type): Entity {
  return {
    type: restyled(type, type.modifiers | Modifier.UserType, type.space),
    variable: undefined,
    value: undefined,
  };
}

/** The modifiers of a declaration with file scope, with those that it takes over from earlier ones. */
function accumulatedModifiers(unit: Unit, entry: number): Modifier {
  let modifiers = Modifier.None;
  for (let index = entry; index !== NO_ENTRY; index = unit.scope.before(index)) {
    const declared = unit.scope.entry(index);
    if (declared.kind !== Syntax.Declarator) break;
    modifiers |=
      (declared.specifiers.modifiers | declared.modifiers) & (index === entry ? OF_DECLARATION | INHERITED : INHERITED);
  }
  return modifiers;
}

function declareGlobal(unit: Unit, declarator: syntax.Declarator, entry: number): Entity {
  const { specifiers, initializer } = declarator;
  const value = inferringValue(unit, declarator);
  if (value !== undefined) unit.inferringValues.set(entry, value);
  const type = declaredType(unit, declarator, value?.type);
  if (specifiers.isTypedef) return typedefEntity(type);
  let modifiers = accumulatedModifiers(unit, entry) | Modifier.TopLevel;
  if (type.kind !== TypeKind.Function) modifiers &= ~Modifier.FunctionAttributes;
  if (modifiers & Modifier.Constexpr) modifiers |= Modifier.Static;
  const entity = linkedEntity(unit, declarator, withPrototype(unit, type, unit.scope.before(entry)), modifiers, entry);
  const mayGainLength = initializer !== undefined || unit.scope.before(entry) !== NO_ENTRY;
  if (mayGainLength && lacksLength(type)) deferLength(unit, entity.type, entry);
  return entity;
}

/** After `int f(int);`, a second `int f();` keeps the prototype. */
function withPrototype(unit: Unit, type: Type, earlier: number): Type {
  if (!unit.compiles || type.kind !== TypeKind.Function || earlier === NO_ENTRY || !signatureOf(type).isUnknown)
    return type;
  const known = globalEntity(unit, earlier)?.type;
  const isSame =
    known?.kind === TypeKind.Function && typeDifference(targetOf(known), targetOf(type), 0, 0) === undefined;
  return isSame ? viewOf(known, type.modifiers, type.space) : type;
}

/** An array declared without a length takes it from an earlier declaration, or else from its initializer. */
function deferLength(unit: Unit, view: Type, entry: number): void {
  const array = arrayOf(targetOf(view), -1);
  unit.origins?.set(array, unit.origins.get(view.plain) ?? { position: 0 });
  view.plain = array;
  const findLength = (): void => {
    const hasInitializer = (unit.scope.entry(entry) as syntax.Declarator).initializer !== undefined;
    const before = unit.scope.before(entry);
    const earlier = before === NO_ENTRY ? undefined : globalEntity(unit, before)?.type;
    if (earlier?.kind === TypeKind.Array) setLength(array, completed(earlier).length);
    if (array.length >= 0 || !hasInitializer) return;
    initializeGlobal(unit, entry);
    setLength(array, view.plain.length);
    view.plain = array;
  };
  array.pending = findLength;
}

/** All declarations of a name with linkage share one variable, which follows the definition or else the latest of them. */
function linkedEntity(
  unit: Unit,
  declarator: syntax.Declarator,
  declared: Type,
  written: Modifier,
  entry: number,
): Entity {
  const isFunction = declared.kind === TypeKind.Function;
  const external = Modifier.Addressable | (isFunction ? Modifier.Extern : Modifier.None);
  const modifiers = written & Modifier.Static ? written & ~Modifier.Extern : written | external;
  const type = labelled(unit, declared, declarator.name, modifiers);
  const key = isFunction && isOverloadable(unit, entry) ? -firstOfOverload(unit, entry, declared) : declarator.name;
  let link = unit.linked.get(key);
  if (link === undefined) {
    link = { variable: newVariable(type.label, declarator.position, type, Modifier.None), entry: -1 };
    unit.linked.set(key, link);
  }
  const { variable } = link;
  variable.modifiers |= isFunction ? type.modifiers & ~Modifier.Addressable : modifiers;
  // A definition outranks every declaration, and a later declaration an earlier one.
  const rank = declarator.body !== undefined || declarator.initializer !== undefined ? unit.scope.count + entry : entry;
  if (isFunction) variable.annotatedTypes ??= annotatedTypes.bind(undefined, unit, declarator.name, variable);
  if (rank > link.entry) {
    link.entry = rank;
    Object.assign(variable, {
      position: declarator.position,
      type,
      contexts: type.contexts,
    });
  }
  return { type, variable, value: undefined };
}

/** `inferred` is the type of the `inferringValue`. */
export function localEntity(unit: Unit, local: syntax.Local, inferred?: Type): Entity | undefined {
  if (local.kind === Syntax.Enumerator) return enumeratorEntity(unit, local);
  const declared = declaredType(unit, local, inferred);
  const modifiers = (local.specifiers.modifiers | local.modifiers) & OF_DECLARATION;
  let entity: Entity;
  if (local.specifiers.isTypedef) {
    entity = typedefEntity(declared);
  } else if (modifiers & Modifier.Extern || (declared.kind === TypeKind.Function && local.body === undefined)) {
    const outer = unit.scope.find(local.name, unit.horizon);
    const inherited = outer === NO_ENTRY ? Modifier.None : accumulatedModifiers(unit, outer) & INHERITED;
    entity = linkedEntity(
      unit,
      local,
      withPrototype(unit, declared, outer),
      modifiers | inherited | Modifier.TopLevel,
      0,
    );
  } else {
    const type = labelled(unit, declared, local.name, modifiers);
    const isStatic = local.body === undefined ? Modifier.None : Modifier.Static;
    entity = { type, variable: newVariable(type.label, local.position, type, modifiers | isStatic), value: undefined };
  }

  unit.entities.set(local, entity);
  return entity;
}

/** The initializer of a declaration whose type follows from it. */
export function inferringValue(
  unit: Unit,
  { specifiers, initializer, position, name }: syntax.Declarator,
): Expression | undefined {
  if (specifiers.base.kind !== Syntax.Inferred || initializer === undefined || initializer.kind === Syntax.Braces)
    return undefined;
  if (initializer.kind === Syntax.Name && initializer.name === name) return unit.invalid(position);
  const value = evaluateValue(unit, initializer);
  if (value.type.kind === TypeKind.Bitfield) unit.report(say.doubtfulType, position, "__auto_type on bitfield");
  return value;
}

/**
 * A local that an assertion or a bit-field mentions, as in `int a[] = { 1 }; _Static_assert(sizeof a, "");`. Those are
 * checked before the function around them, so the local's own faults are left for that to report.
 */
function earlyLocalEntity(unit: Unit, local: syntax.Local): Entity | undefined {
  if (local.kind === Syntax.Enumerator || local.initializer === undefined) return localEntity(unit, local);
  const { initializer } = local;
  const { diagnostics } = unit;
  // The initializer may mention it.
  unit.entities.set(local, { type: unit.types.bad, variable: undefined, value: undefined });
  const value = diagnostics.quietly(() => inferringValue(unit, local));
  const entity = localEntity(unit, local, value?.type) as Entity;
  const { type, variable } = entity;
  const isNeeded = lacksLength(type) || (type.modifiers & Modifier.Const && isArithmetic(type));
  if (variable !== undefined && isNeeded)
    diagnostics.quietly(() => initialize(unit, variable, type, initializer, value));
  return entity;
}
