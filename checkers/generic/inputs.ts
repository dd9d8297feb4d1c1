/** What a program that we know nothing about may have read: the file, the files among its arguments, and headers. */
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Inputs } from "../checker.ts";
import { isFile } from "../support/files.ts";
import { decodeText } from "../support/text.ts";

const MOST_FILES = 500;
const INCLUDE = /^[ \t]*#[ \t]*include(?:_next)?\b[ \t]*(?:"([^"\n]+)"|<([^>\n]+)>)?/gm;
const FOLDER_FLAG = /^-(?:I|isystem|iquote|idirafter)(.*)/s;

function includeFolders(words: readonly string[], directory: string): string[] {
  return words.flatMap((word, index) => {
    const attached = FOLDER_FLAG.exec(word)?.[1];
    return attached === undefined ? [] : resolve(directory, attached || (words[index + 1] ?? ""));
  });
}

/** A file that cannot be read has no includes, and the cache takes no result that rests on it. */
function textOf(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch {
    return "";
  }
}

/**
 * Follows every `#include` into every folder of the search path, whatever the conditionals say, so it errs on the
 * side of too many. Undefined where a macro names a header, or the headers are too many to be worth it.
 */
export function likelyInputs(file: string, words: readonly string[], directory: string): Inputs | undefined {
  const folders = includeFolders(words, directory);
  const named = words.map((word) => resolve(directory, word.replace(/^-[\w-]+=|^@/, "")));
  const read = new Set([file, ...named.filter(isFile)]);
  const missing = new Set<string>();
  for (const path of read) {
    if (read.size > MOST_FILES) return undefined;
    for (const [, quoted, bracketed] of textOf(path).matchAll(INCLUDE)) {
      const name = quoted ?? bracketed;
      if (name === undefined) return undefined;
      for (const folder of quoted === undefined ? folders : [dirname(path), ...folders]) {
        const header = resolve(folder, name);
        if (!missing.has(header)) (read.has(header) || isFile(header) ? read : missing).add(header);
      }
    }
  }
  return { read: [...read], missing: [...missing] };
}
