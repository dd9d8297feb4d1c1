import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { isFile, isFolder } from "../support/files.ts";
import { decodeText } from "../support/text.ts";

/** One semantic patch. */
export interface Rule {
  readonly file: string;
  readonly type: string;
  readonly text: string;
  /** The `virtual` names, each of which is a mode that the rule can run in. */
  readonly modes: ReadonlySet<string>;
  /** From `// Options:`. */
  readonly options: readonly string[];
  /** From `// Requires:`. */
  readonly requires: string | undefined;
  /** The first sentence of the description. */
  readonly summary: string;
  /** The `///` lines, then the `//#` lines that tell of false positives. */
  readonly description: string;
  /** Its scripts may carry what they saw in one file over to the next, so each file needs a process of its own. */
  readonly keepsState: boolean;
  /** It takes in other rules or isomorphisms, so its own text does not tell all that it does. */
  readonly readsOtherFiles: boolean;
}

/** The rule files at `path`, which is one such file or a folder of them, sorted. */
export function findRuleFiles(path: string): string[] {
  if (!isFolder(path)) return isFile(path) ? [path] : [];
  return readdirSync(path, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".cocci"))
    .sort()
    .map((name) => join(path, name));
}

export function readRule(file: string): Rule {
  return parseRule(file, decodeText(readFileSync(file)));
}

export function parseRule(file: string, source: string): Rule {
  const text = source.replaceAll("\r\n", "\n");
  const type = basename(file, ".cocci")
    .toUpperCase()
    .replace(/[^A-Z0-9_-]/g, "_");
  const about = commentLines(text, /^\/\/\/(.*)/gm);
  const caveats = commentLines(text, /^\/\/#(.*)/gm);
  const declared = [...text.matchAll(/^[ \t]*virtual[ \t]+([\w \t,]+)/gm)];
  return {
    file,
    type,
    text,
    modes: new Set(declared.flatMap((match) => splitWords(match[1].replaceAll(",", " ")))),
    options: splitWords(/^\/\/[ \t]*Options:(.*)/m.exec(text)?.[1] ?? ""),
    requires: /^\/\/[ \t]*Requires:[ \t]*(\d[\d.]*)/m.exec(text)?.[1],
    summary: firstSentence(about) || `Matches ${basename(file)}.`,
    description: [about, caveats].filter((part) => part !== "").join("\n\n"),
    keepsState: keepsState(text),
    readsOtherFiles: /^(?:#include|using)\s*"[^"\n]*\.(?:cocci|iso)"/m.test(text),
  };
}

export function splitWords(text: string): string[] {
  return text.split(/\s+/).filter((word) => word !== "");
}

export function isAtLeast(version: string, required: string): boolean {
  return version.localeCompare(required, "en", { numeric: true }) >= 0;
}

function commentLines(text: string, pattern: RegExp): string {
  return [...text.matchAll(pattern)]
    .map((match) => match[1].replace(/^ /, "").trimEnd())
    .join("\n")
    .trim();
}

function firstSentence(text: string): string {
  return text
    .split(/\n\n|(?<=\.)\s/)[0]
    .replace(/\s+/g, " ")
    .trim();
}

const MUTABLE_VALUE = /Hashtbl|\bref\b|\bglobal\b|=\s*(?:\[|\{|(?:set|dict|list|defaultdict|Counter)\()/;

function keepsState(text: string): boolean {
  if (/^@\s*finalize\b|\bIteration\b|new iteration\b|^\s*global\s/m.test(text)) return true;
  const initializers = text.matchAll(/^@\s*initialize\b[^@]*@[^@]*@@((?:(?!^@)[\s\S])*)/gm);
  return [...initializers].some((match) => MUTABLE_VALUE.test(match[1]));
}
