/** Finds the struct, union or enum that a tag means. */
import { declarationDiagnostics as say } from "../diagnostics/declarations.ts";
import { NO_ENTRY } from "../parse/file-scope.ts";
import type * as syntax from "../parse/syntax.ts";
import { NO_NAME } from "../parse/syntax.ts";
import { Modifier, Trait, Type, TypeKind } from "../types/type.ts";
import { spaceGiven } from "./declared-types.ts";
import { defineEnum } from "./enums.ts";
import { defineRecord } from "./records.ts";
import type { Unit } from "./unit.ts";

const KINDS = { struct: TypeKind.Struct, union: TypeKind.Union, enum: TypeKind.Enum } as const;

export function taggedType(unit: Unit, written: syntax.TaggedType): Type {
  const type = findType(unit, written);
  if (type.kind !== KINDS[written.keyword] && type.kind !== TypeKind.Bad) {
    const keyword = Object.entries(KINDS).find(([, kind]) => kind === type.kind)?.[0];
    unit.report(say.badType, written.position, `invalid tag applied to ${keyword} ${type.name}`);
  }
  return type;
}

function findType(unit: Unit, written: syntax.TaggedType): Type {
  const { tag, local, definition } = written;
  if (tag === NO_NAME) return definition === undefined ? unit.types.bad : definedType(unit, definition);
  const entry = unit.scope.findTag(tag);
  const isLocal = local?.definition !== undefined && !(written.tentative && entry !== NO_ENTRY);
  if (isLocal) return definedType(unit, local.definition as syntax.TagDefinition);
  const key = local === undefined || written.tentative ? tag : local;
  const known = unit.tagged.get(key);
  if (known !== undefined) return known;
  const defining = entry === NO_ENTRY || key === local ? undefined : (unit.scope.entry(entry) as syntax.TaggedType);
  const type = newType(unit, defining?.definition ?? written);
  unit.tagged.set(key, type);
  if (defining === undefined) {
    type.pending = stayIncomplete;
  } else {
    unit.within(entry, defining.position, undefined, () =>
      define(unit, type, defining.definition as syntax.TagDefinition),
    );
  }
  return type;
}

/** Leaves a sign that the members were asked for, which header-checks.ts goes by. */
function stayIncomplete(): void {}

function newType(unit: Unit, written: syntax.TaggedType | syntax.TagDefinition): Type {
  const { keyword, tag } = written;
  const type = new Type(KINDS[keyword]);
  unit.origins?.set(type, written);
  type.name = tag === NO_NAME ? "" : unit.text(tag);
  return type;
}

function definedType(unit: Unit, definition: syntax.TagDefinition): Type {
  let type = unit.tagged.get(definition);
  if (type === undefined) {
    type = newType(unit, definition);
    unit.tagged.set(definition, type);
    define(unit, type, definition);
  }
  return type;
}

function define(unit: Unit, type: Type, definition: syntax.TagDefinition): void {
  type.traits = definition.rare?.traits ?? Trait.None;
  type.space = spaceGiven(unit, definition.rare);
  type.modifiers = definition.modifiers & Modifier.NoDeref;
  if (type.kind === TypeKind.Enum) {
    defineEnum(unit, type, definition);
    return;
  }
  type.pending = unit.deferred(() => defineRecord(unit, type, definition));
}
