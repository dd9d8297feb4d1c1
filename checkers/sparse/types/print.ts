/** Types as sparse prints them: the declarator is built from the name outward. */
import { completed, isInteger, Modifier, type Type, TypeKind, targetOf, valueType } from "./type.ts";

const MODIFIER_WORDS: readonly (readonly [Modifier, string])[] = [
  [Modifier.Auto, "auto"],
  [Modifier.Extern, "extern"],
  [Modifier.Register, "register"],
  [Modifier.Static, "static"],
  [Modifier.Inline, "inline"],
  [Modifier.Const, "const"],
  [Modifier.Restrict, "restrict"],
  [Modifier.Volatile, "volatile"],
  [Modifier.Addressable, "[addressable]"],
  [Modifier.Assigned, "[assigned]"],
  [Modifier.Atomic, "[atomic]"],
  [Modifier.Bitwise, "[bitwise]"],
  [Modifier.GnuInline, "[gnu_inline]"],
  [Modifier.NoCast, "[nocast]"],
  [Modifier.NoDeref, "[noderef]"],
  [Modifier.NoReturn, "[noreturn]"],
  [Modifier.Pure, "[pure]"],
  [Modifier.Safe, "[safe]"],
  [Modifier.Signed, "[signed]"],
  [Modifier.ThreadLocal, "[tls]"],
  [Modifier.TopLevel, "[toplevel]"],
  [Modifier.Unsigned, "[unsigned]"],
  [Modifier.Unused, "[unused]"],
  [Modifier.UserType, "[usertype]"],
];

export function modifierWords(modifiers: Modifier): string[] {
  return MODIFIER_WORDS.filter(([bit]) => modifiers & bit).map(([, word]) => word);
}

function prefix(modifiers: Modifier, space: string): string {
  return [...modifierWords(modifiers), ...(space === "" ? [] : [space])].map((word) => `${word} `).join("");
}

function baseName(plain: Type): string {
  switch (plain.kind) {
    case TypeKind.Struct:
      return `struct ${plain.name || "<noident>"}`;
    case TypeKind.Union:
      return `union ${plain.name || "<noident>"}`;
    case TypeKind.Enum:
      return `${plain.target === undefined ? "" : `${baseName(plain.target)} `}enum ${plain.name || "<noident>"}`;
    case TypeKind.Restricted:
      return `restricted ${plain.name || baseName(targetOf(plain))}`;
    case TypeKind.Fouled:
      return `fouled ${baseName(targetOf(plain))}`;
    default:
      return plain.name;
  }
}

/** A declared function shows the signedness of what it returns. */
function returnedSignedness(type: Type): Modifier {
  const returned = valueType(targetOf(type));
  if (type.label === "" || !isInteger(returned)) return Modifier.None;
  return returned.signed ? Modifier.Signed : Modifier.Unsigned;
}

export function showType(type: Type): string {
  let text = type.label;
  let modifiers = Modifier.None;
  let space = "";
  let afterPointer = false;
  for (let current = type; ; current = targetOf(current)) {
    const plain = current.plain;
    modifiers |= current.modifiers;
    space ||= current.space;
    if (plain.kind === TypeKind.Bitfield) {
      text += `:${plain.bits}`;
      continue;
    }
    if (plain.kind === TypeKind.Array) {
      text = `${afterPointer ? `( ${text} )` : text}[${Math.max(completed(plain).length, 0)}]`;
      afterPointer = false;
      continue;
    }
    if (plain.kind === TypeKind.Function) modifiers = (modifiers & ~Modifier.Safe) | returnedSignedness(current);
    text = prefix(modifiers, space) + text;
    modifiers = Modifier.None;
    space = "";
    if (plain.kind === TypeKind.Pointer) {
      text = `*${text}`;
    } else if (plain.kind === TypeKind.Function) {
      text = `${afterPointer ? `( ${text} )` : text}( ... )`;
    } else {
      return `${baseName(plain)} ${text}`.trimEnd();
    }
    afterPointer = plain.kind === TypeKind.Pointer;
  }
}
