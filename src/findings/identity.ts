import { basename } from "node:path";
import type { Finding } from "../../checkers/checker.ts";
import { digest, tagOf } from "../report/document.ts";
import type { Source } from "../workspace/sources.ts";

/** What a finding is known by. No position is part of it, so it survives moved code and a renamed file. */
export interface Identity {
  readonly tag: string;
  /** The enclosing function or other definition; empty outside one. */
  readonly scope: string;
  readonly message: string;
  /** The text of the line; empty where the finding has none. */
  readonly code: string;
}

const LONGEST_TEXT = 300;

export function identityOf(finding: Finding, source: Source): Identity {
  return {
    tag: tagOf(finding),
    scope: source.outline.scopes[finding.line] ?? "",
    message: normaliseMessage(finding.message, finding.file),
    code: normaliseCode(source.lines[finding.line - 1] ?? ""),
  };
}

/** Equal for equal identities. Blanks do not count, so that reformatting a line keeps its findings known. */
export function keyOf({ tag, scope, message, code }: Identity): string {
  return `${tag}\0${withoutBlanks(message)}\0${placeKeyOf(scope, code)}`;
}

export function placeKeyOf(scope: string, code: string): string {
  return withoutBlanks(`${scope}\0${code}`);
}

export function normaliseCode(line: string): string {
  const code = line.replace(/[\s\p{Cc}]+/gu, " ").trim();
  const solid = withoutBlanks(code);
  if (solid.length <= LONGEST_TEXT) return code;
  return `${[...solid.slice(0, 2 * LONGEST_TEXT)].slice(0, LONGEST_TEXT / 2).join("")}...${digest(solid)}`;
}

/** Takes out what changes when code moves: file names, numbers and the counters in generated names. */
function normaliseMessage(message: string, file: string): string {
  const name = basename(file);
  const words = message.split(/\s+/).map((word) => (word.includes("/") ? withoutFolder(word) : word));
  const text = words.join(" ");
  return normaliseCode(
    (name.includes(".") ? text.replaceAll(name, "FILE") : text)
      .replace(/(?<![\w.+-])[\w.+-]+\.[chS]\b/g, "FILE")
      .replace(/\b(?:__UNIQUE_ID_|__compiletime_assert_)\w*/g, (generated) => generated.replace(/\d+/g, "N"))
      .replace(/\b\d+\b/g, "N"),
  );
}

function withoutFolder(word: string): string {
  return /\.[chS]\b/.test(word) ? word.replace(/^(['"(<]?).*\//, "$1") : word;
}

function withoutBlanks(text: string): string {
  return text.replace(/\s+/g, "");
}
