import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { FindingType } from "../checker.ts";
import { isFile } from "../support/files.ts";

const MANUAL = "Documentation/dev-tools/checkpatch.rst";
const ENTRY = /^ {2}\*\*(\w+)\*\*\n((?: {3,}.*\n|\n)*)/gm;

/** The types with what the tree's own manual of checkpatch says of them, where it has one. */
export function describeTypes(names: readonly string[], root: string): FindingType[] {
  const manual = isFile(join(root, MANUAL))
    ? readFileSync(join(root, MANUAL), "utf8").replaceAll("\t", "        ")
    : "";
  const texts = new Map([...manual.matchAll(ENTRY)].map(([, name, text]) => [name, text]));
  return names.map((name) => {
    const explanation = texts.get(name)?.replace(/^ {4}/gm, "").replace(/::$/gm, ":").trim();
    return explanation ? { name, explanation } : { name };
  });
}
