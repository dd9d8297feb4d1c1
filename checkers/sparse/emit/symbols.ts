/** The declarations of the main file, and every type that they mention, as plain data. */
import { globalEntity } from "../evaluate/names.ts";
import { taggedType } from "../evaluate/tags.ts";
import type { Entity, Origin, Unit } from "../evaluate/unit.ts";
import type { Position, SourceLocation } from "../lex/position.ts";
import type { ScopeEntry } from "../parse/parser.ts";
import { NO_NAME, Syntax } from "../parse/syntax.ts";
import type { MacroExtent } from "../preprocess/chunk.ts";
import { showType } from "../types/print.ts";
import {
  alignmentOf,
  type ContextAnnotation,
  completed,
  isRecord,
  Modifier,
  restyled,
  signatureOf,
  type Type,
  TypeKind,
  targetOf,
} from "../types/type.ts";

/** A `node` is something with a declared name: an object, function, typedef, enumerator, member or parameter. */
export type SymbolKind =
  "macro" | "node" | "pointer" | "array" | "function" | "struct" | "union" | "enum" | "bitfield" | "restrict";

export interface SymbolRecord {
  readonly kind: SymbolKind;
  readonly id: number;
  /** Empty where it has none. */
  readonly name: string;
  readonly start: SourceLocation | undefined;
  /** Of the token after it; for a macro, of its last token. */
  readonly end: SourceLocation | undefined;
  /** Absent for a macro. */
  type?: TypeFacts;
  /** Members or parameters. */
  readonly children: SymbolRecord[];
}

export interface TypeFacts {
  /** As diagnostics print it, without the name and the storage class. */
  readonly text: string;
  readonly modifiers: readonly string[];
  readonly bitSize: number;
  readonly alignment: number;
  readonly offset: number;
  readonly bitOffset: number | undefined;
  arraySize: number | undefined;
  readonly addressSpace: string;
  readonly contexts: readonly ContextAnnotation[];
  /** The `id` of the type that it has, points to, holds or returns, or the name of a builtin one. */
  base: number | string | undefined;
}

const KINDS = new Map<TypeKind, SymbolKind>([
  [TypeKind.Pointer, "pointer"],
  [TypeKind.Array, "array"],
  [TypeKind.Function, "function"],
  [TypeKind.Struct, "struct"],
  [TypeKind.Union, "union"],
  [TypeKind.Enum, "enum"],
  [TypeKind.Bitfield, "bitfield"],
  [TypeKind.Restricted, "restrict"],
]);

const MODIFIERS: readonly (readonly [Modifier, string])[] = [
  [Modifier.Auto, "auto"],
  [Modifier.Register, "register"],
  [Modifier.Static, "static"],
  [Modifier.Extern, "extern"],
  [Modifier.Const, "const"],
  [Modifier.Volatile, "volatile"],
  [Modifier.Inline, "inline"],
  [Modifier.Addressable, "addressable"],
  [Modifier.NoCast, "nocast"],
  [Modifier.NoDeref, "noderef"],
  [Modifier.TopLevel, "toplevel"],
  [Modifier.Safe, "safe"],
  [Modifier.UserType, "user-type"],
  [Modifier.Force, "force"],
];

/** In c2xml's order: macros, then the names private to the file, then those with linkage and the enumerators. */
export function collectSymbols(
  unit: Unit,
  macros: readonly MacroExtent[],
  inMainFile: (position: Position) => boolean,
): SymbolRecord[] {
  const collector = new Collector(unit);
  for (const macro of macros) {
    if (inMainFile(macro.position)) collector.add(collector.records, "macro", unit.text(macro.name), macro);
  }
  const isGlobal = (entry: ScopeEntry): boolean =>
    entry.kind === Syntax.Enumerator ||
    (entry.kind === Syntax.Declarator &&
      !entry.specifiers.isTypedef &&
      !(entry.specifiers.modifiers & Modifier.Static));
  for (const wantsGlobals of [false, true]) {
    for (let index = 1; index <= unit.scope.count; index++) {
      const entry = unit.scope.entry(index);
      if (isGlobal(entry) === wantsGlobals && inMainFile(entry.position))
        unit.within(index, 0, undefined, () => collector.addEntry(entry, index));
    }
  }
  return collector.records;
}

class Collector {
  readonly records: SymbolRecord[] = [];
  private readonly types = new Map<Type, SymbolRecord>();
  private count = 0;

  constructor(private readonly unit: Unit) {}

  add(into: SymbolRecord[], kind: SymbolKind, name: string, origin: Origin | undefined): SymbolRecord {
    const locate = (position = 0): SourceLocation | undefined =>
      position === 0 ? undefined : this.unit.sources.locate(position);
    const record = {
      kind,
      id: this.count++,
      name,
      start: locate(origin?.position),
      end: locate(origin?.endPosition),
      children: [],
    };
    into.push(record);
    return record;
  }

  addEntry(entry: ScopeEntry, index: number): void {
    const { unit } = this;
    if (entry.kind === Syntax.Tagged) {
      if (entry.tag !== NO_NAME) this.reference(taggedType(unit, entry));
      return;
    }
    const name = unit.text(entry.name);
    const { type } = globalEntity(unit, index) as Entity;
    if (entry.kind === Syntax.Enumerator) {
      this.addNode(this.records, name, taggedType(unit, entry.owner), entry, 0);
      return;
    }
    const facts = this.addNode(this.records, name, type, entry, 0, entry.specifiers.isTypedef);
    if (
      entry.derivation?.kind === Syntax.Array &&
      entry.derivation.length === undefined &&
      entry.initializer !== undefined
    )
      facts.arraySize = type.plain.length;
  }

  private addNode(
    into: SymbolRecord[],
    name: string,
    type: Type,
    origin: Origin | undefined,
    offset: number,
    isTypedef = false,
  ): TypeFacts {
    const record = this.add(into, "node", name, origin);
    const facts = factsOf(type, type, offset, isTypedef);
    record.type = facts;
    facts.base = this.reference(type, name);
    return facts;
  }

  private reference(type: Type, declaredName = ""): number | string {
    const plain = completed(type);
    const kind = KINDS.get(plain.kind);
    if (kind === undefined) return plain.name;
    let record = this.types.get(plain);
    if (record !== undefined) return record.id;
    const origin = this.unit.origins?.get(plain);
    record = this.add(this.records, kind, kind === "bitfield" ? declaredName : plain.name, origin);
    this.types.set(plain, record);
    const facts = factsOf(plain, kind === "pointer" ? targetOf(plain) : plain, 0, false);
    record.type = { ...facts, arraySize: kind === "array" && plain.length >= 0 ? plain.length : undefined };
    if (plain.target !== undefined) record.type.base = this.reference(plain.target);
    for (const member of plain.members ?? [])
      this.addNode(record.children, member.name, member.type, member, member.offset);
    if (kind === "function") {
      const { children } = record;
      signatureOf(plain).parameters.forEach((parameter, index) => {
        this.addNode(children, parameter.label, parameter, origin?.parameters?.[index], 0);
      });
    }
    return record.id;
  }
}

/** `qualified` is what the modifiers and the address space are taken from: for a pointer type, its target. */
function factsOf(type: Type, qualified: Type, offset: number, isTypedef: boolean): TypeFacts {
  // As in c2xml, a function has the size of its result.
  const sized = type.kind === TypeKind.Function ? targetOf(type) : type;
  const isVoid = sized.kind === TypeKind.Void;
  const { bits } = completed(sized);
  return {
    text: showType(restyled(type, type.modifiers & Modifier.Inherited, type.space)),
    modifiers: [
      ...(isTypedef ? ["typedef"] : []),
      ...MODIFIERS.filter(([bit]) => qualified.modifiers & bit).map(([, name]) => name),
    ],
    bitSize: isVoid ? -1 : isRecord(sized) ? Math.max(bits, 0) : bits,
    alignment: isVoid ? 0 : alignmentOf(sized),
    offset,
    bitOffset: type.kind === TypeKind.Bitfield ? type.plain.bitOffset : undefined,
    arraySize: undefined,
    addressSpace: qualified.space.replace(/^<asn:(\d+)>$/, "$1"),
    contexts: type.contexts,
    base: undefined,
  };
}
