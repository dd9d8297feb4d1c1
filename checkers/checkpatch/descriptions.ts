import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { FindingType } from "../checker.ts";
import { isFile } from "../support/files.ts";

const MANUAL = "Documentation/dev-tools/checkpatch.rst";
const ENTRY = /^ {2}\*\*(\w+)\*\*\n((?: {3,}.*\n|\n)*)/gm;

/** The types with what checkpatch's manual says of them, from the first of the trees that has one. */
export function describeTypes(names: readonly string[], roots: readonly string[]): FindingType[] {
  const path = roots.map((root) => join(root, MANUAL)).find(isFile);
  const manual = path === undefined ? "" : readFileSync(path, "utf8").replaceAll("\t", "        ");
  const texts = new Map([...manual.matchAll(ENTRY)].map(([, name, text]) => [name, text]));
  return names.map((name) => {
    const explanation = texts.get(name)?.replace(/^ {4}/gm, "").replace(/::$/gm, ":").trim();
    return explanation ? { name, explanation } : { name };
  });
}
