/** The functions that need no declaration. */

import { builtinSignature } from "../language/builtin-signatures.ts";
import { NO_POSITION } from "../lex/position.ts";
import type { Token } from "../lex/token.ts";
import type { Variable } from "../types/tree.ts";
import { Modifier, Type, TypeKind, valueType, viewOf } from "../types/type.ts";
import { labelled } from "./declared-types.ts";
import { newVariable } from "./names.ts";
import { targetBuiltinSignature } from "./target-builtins.ts";
import type { Entity, Unit } from "./unit.ts";

const NEVER_RETURNING = /^__builtin_(?:abort|_?exit|_Exit|trap|unreachable|longjmp|return)$/;

export function isBuiltin(variable: Variable): boolean {
  return variable.position === NO_POSITION;
}

export function signatureOfBuiltin(unit: Unit, name: string): string | undefined {
  return builtinSignature(name) ?? targetBuiltinSignature(unit, name);
}

/** `first` is the type of the first argument, and `count` the number of them. */
export function builtinType(unit: Unit, signature: string, first = unit.types.voidPointer, count = 0): Type {
  const { types } = unit;
  const own = first.kind === TypeKind.Pointer ? first.plain : valueType(first);
  const inner = (own.target ?? own).plain;
  const aliases: Record<string, Type> = {
    size: types.size,
    uint64: types.integerOfWidth(64, false),
    A: own,
    U: own,
    S: own,
    E: inner,
    T: inner,
    "T *": own,
    "V *": types.pointerTo(inner),
  };
  const parse = (text: string): Type => {
    if (text in aliases || !text.endsWith(" *")) return aliases[text] ?? types.named(text);
    const modifiers =
      (text.includes("const") ? Modifier.Const : 0) | (text.includes("volatile") ? Modifier.Volatile : 0);
    return types.declaredPointer(viewOf(types.named(text.replace(/const |volatile | \*/g, "")), modifiers, ""));
  };
  const [result, list] = signature.slice(0, -1).split("(");
  const words = list
    .split(",")
    .filter((word, index) => word !== "" && (index < count || !word.endsWith("?")))
    .map((word) => word.replace("?", ""));
  const type = new Type(TypeKind.Function);
  type.target = parse(result);
  type.bits = 8;
  type.signature = { parameters: words.filter((word) => word !== "...").map(parse), variadic: words.includes("...") };
  return type;
}

export function builtinFunction(unit: Unit, token: Token): Entity | undefined {
  let entity = unit.builtins.get(token);
  const name = unit.text(token);
  const signature = entity === undefined ? signatureOfBuiltin(unit, name) : undefined;
  if (signature !== undefined) {
    const modifiers =
      Modifier.Extern | Modifier.TopLevel | (NEVER_RETURNING.test(name) ? Modifier.NoReturn : Modifier.None);
    const type = labelled(unit, builtinType(unit, signature), token, modifiers);
    entity = { type, variable: newVariable(name, NO_POSITION, type, modifiers), value: undefined };
    unit.builtins.set(token, entity);
  }
  return entity;
}
