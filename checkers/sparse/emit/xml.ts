/** `--emit=xml`, in the format of sparse's c2xml. The text has one character per byte. */
import type { SymbolRecord } from "./symbols.ts";

type Attribute = readonly [name: string, value: string | number | undefined];

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function printXml(records: readonly SymbolRecord[]): string {
  const body = records.map((record) => element(record, "  ")).join("");
  return `<?xml version="1.0" encoding="UTF-8"?>\n${body === "" ? "<parse/>" : `<parse>\n${body}</parse>`}\n`;
}

/** What is not UTF-8 or is not allowed in XML is replaced, so that any parser takes the result. */
function escaped(text: string): string {
  const decoded = Buffer.from(text, "latin1").toString();
  const safe = decoded.replace(
    /[&<>"]|\p{Cc}/gu,
    (character) => ENTITIES[character] ?? ("\t\n\r".includes(character) ? `&#${character.charCodeAt(0)};` : "\ufffd"),
  );
  return Buffer.from(safe).toString("latin1");
}

function attributesOf({ kind, id, name, start, end, type }: SymbolRecord): Attribute[] {
  const place: Attribute[] = [
    ["type", kind],
    ["id", `_${id}`],
    ["ident", name || undefined],
    ["file", start === undefined ? "builtin" : Buffer.from(start.file).toString("latin1")],
    ["start-line", start?.line ?? 0],
    ["start-col", start?.column ?? 0],
    ["end-line", end?.line],
    ["end-col", end?.column],
    ["end-file", end === undefined || end.file === start?.file ? undefined : Buffer.from(end.file).toString("latin1")],
  ];
  if (type === undefined) return place;
  return [
    ...place,
    ...type.modifiers.map((modifier): Attribute => [modifier, 1]),
    ["bit-size", type.bitSize],
    ["alignment", type.alignment],
    ["offset", type.offset],
    ["bit-offset", type.bitOffset],
    typeof type.base === "number" ? ["base-type", `_${type.base}`] : ["base-type-builtin", type.base],
    ["array-size", type.arraySize],
    ["address-space", type.addressSpace || undefined],
    ["context", type.contexts.map(({ lock, entry, exit }) => `${lock},${entry},${exit}`).join(" ") || undefined],
  ];
}

function element(record: SymbolRecord, indent: string): string {
  const attributes = attributesOf(record).map(([name, value]) =>
    value === undefined ? "" : ` ${name}="${escaped(String(value))}"`,
  );
  const start = `${indent}<symbol${attributes.join("")}`;
  if (record.children.length === 0) return `${start}/>\n`;
  return `${start}>\n${record.children.map((child) => element(child, `${indent}  `)).join("")}${indent}</symbol>\n`;
}
