import { basename } from "node:path";
import type { Finding } from "../../checkers/checker.ts";
import { digestOfParts } from "../base/digest.ts";
import type { Source, Sources } from "../workspace/sources.ts";
import { tagOf } from "./step.ts";

/** What a finding is known by. No position is part of it, so it survives moved code and a renamed file. */
export interface Identity {
  readonly tag: string;
  /** The enclosing function or other definition; empty outside one. */
  readonly scope: string;
  readonly message: string;
  /** The text of the line; empty where the finding has none. */
  readonly code: string;
  /** Which argument, lock or address space it is about. A baseline's entry without one accepts any. */
  readonly cause?: string;
}

const LONGEST_TEXT = 300;
/** Numbers that say which thing is meant. Others, such as a length or a line, change while the fault stays the same. */
const ORDINAL = /\b(?:arg(?:ument)?|param(?:eter)?|operand|element|index|rule)[ #]+\d+(?:\.\d+)*/gi;

export function identityOf(finding: Finding, source: Source): Identity {
  return {
    tag: tagOf(finding),
    scope: source.outline.scopes[finding.line] ?? "",
    message: normaliseMessage(finding.message, finding.file),
    code: normaliseCode(source.lines[finding.line - 1] ?? ""),
  };
}

/** One for each of the finding's causes, as precise as can be. */
export function identitiesOf(finding: Finding, sources: Sources): Identity[] {
  const { causes = [{ name: "" }] } = finding;
  return causes.map(({ name, message = finding.message, location }) => {
    const line = location?.file === finding.file ? location.line : finding.line;
    const identity = identityOf({ ...finding, message, line }, sources.get(finding.file));
    const cause = normaliseCode([...(message.match(ORDINAL) ?? []), withoutCounters(name)].filter(Boolean).join(", "));
    return cause === "" ? identity : { ...identity, cause };
  });
}

/** Equal for equal identities. Blanks do not count, so that reformatting a line keeps its findings known. */
export function keyOf({ tag, scope, message, code, cause }: Identity): string {
  return `${tag}\0${withoutBlanks(message)}\0${placeKeyOf(scope, code)}${cause ? `\0${withoutBlanks(cause)}` : ""}`;
}

export function placeKeyOf(scope: string, code: string): string {
  return withoutBlanks(`${scope}\0${code}`);
}

export function normaliseCode(line: string): string {
  const code = line.replace(/[\s\p{Cc}]+/gu, " ").trim();
  const solid = withoutBlanks(code);
  if (solid.length <= LONGEST_TEXT) return code;
  return `${[...solid.slice(0, 2 * LONGEST_TEXT)].slice(0, LONGEST_TEXT / 2).join("")}...${digestOfParts(solid)}`;
}

/** Takes out what changes when code moves: file names, numbers and the counters in generated names. */
function normaliseMessage(message: string, file: string): string {
  const name = basename(file);
  const words = message.split(/\s+/).map((word) => (word.includes("/") ? withoutFolder(word) : word));
  const text = words.join(" ");
  const withoutFiles = (name.includes(".") ? text.replaceAll(name, "FILE") : text).replace(
    /(?<![\w.+-])[\w.+-]+\.[chS]\b/g,
    "FILE",
  );
  return normaliseCode(withoutCounters(withoutFiles).replace(/\b\d+\b/g, "N"));
}

function withoutCounters(text: string): string {
  return text.replace(/\b(?:__UNIQUE_ID_|__compiletime_assert_)\w*/g, (generated) => generated.replace(/\d+/g, "N"));
}

function withoutFolder(word: string): string {
  return /\.[chS]\b/.test(word) ? word.replace(/^(['"(<]?).*\//, "$1") : word;
}

function withoutBlanks(text: string): string {
  return text.replace(/\s+/g, "");
}
