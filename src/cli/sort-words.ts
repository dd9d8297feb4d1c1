/** A build mixes the driver's options with a compiler's flags. This sorts them, so that the parser sees only ours. */

import { resolve } from "node:path";
import { isFolder } from "../../checkers/support/files.ts";
import { looksLikeCompilerFlag, takesSeparateValue } from "../units/compiler-flags.ts";
import { OPTIONS, type OptionSpec } from "../workspace/options.ts";

export interface SortedWords {
  readonly options: string[];
  /** `--to-NAME:...` */
  readonly forwards: string[];
  readonly unknownOptions: string[];
  readonly compilerFlags: string[];
  readonly operands: string[];
  /** Whether a word marked the start of a build's flags. */
  readonly fromBuild: boolean;
}

/** The long name of each spelling. */
const SPELLINGS = new Map<string, keyof typeof OPTIONS>();
for (const name of Object.keys(OPTIONS) as (keyof typeof OPTIONS)[]) {
  const spec: OptionSpec = OPTIONS[name];
  SPELLINGS.set(`--${name}`, name);
  if (spec.alias !== undefined) SPELLINGS.set(`-${spec.alias}`, name);
  if (spec.type === "boolean") SPELLINGS.set(`--no-${name}`, name);
}

/** kbuild puts `--arch=` after `CF`. Builds that lack it, such as U-Boot's, go on with one of the others. */
function endOfOptions(words: readonly string[]): number {
  const arch = words.findIndex((word) => word.startsWith("--arch="));
  return arch >= 0 ? arch : words.findIndex((word) => word.startsWith("-Wp,") || word === "-nostdinc");
}

/** Such as `-fw`. */
function isCluster(word: string): boolean {
  const isSwitch = (name: keyof typeof OPTIONS | undefined): boolean => !!name && OPTIONS[name].type === "boolean";
  return /^-[a-z]{2,}$/.test(word) && [...word.slice(1)].every((letter) => isSwitch(SPELLINGS.get(`-${letter}`)));
}

/** Flags that are known to be whole, so that the next word is not their value. */
const WHOLE_FLAG = /^-([DUIOWm]|nostd)|=/;

/** Among a build's flags, the separate value of one that we do not know must not pass for a path to check. */
function isOperand(
  words: readonly string[],
  index: number,
  { operands, compilerFlags }: SortedWords,
  cwd: string,
): boolean {
  const [before, word, last] = [words[index - 1], words[index], words[words.length - 1]];
  if (word.endsWith(".c") || (index === words.length - 1 && operands.length === 0)) return true;
  // A build names a C file, while a person may give such flags with folders and headers.
  const isOfBuild = last.endsWith(".c") || operands.some((operand) => operand.endsWith(".c"));
  const mayBeValue = before?.startsWith("-") && before === compilerFlags.at(-1) && !WHOLE_FLAG.test(before);
  return !(isOfBuild && mayBeValue) && (word.endsWith(".h") || isFolder(resolve(cwd, word)));
}

export function sortWords(words: readonly string[], cwd: string): SortedWords {
  const end = endOfOptions(words);
  const fromBuild = end >= 0;
  const sorted: SortedWords = {
    options: [],
    forwards: [],
    unknownOptions: [],
    compilerFlags: [],
    operands: [],
    fromBuild,
  };
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    const isLast = index === words.length - 1;
    const mayBeOurs = !fromBuild || index < end;
    const name = mayBeOurs ? SPELLINGS.get(word.startsWith("--") ? word.split("=", 1)[0] : word) : undefined;
    if (name !== undefined) {
      const takesNext = OPTIONS[name].type !== "boolean" && !word.includes("=");
      sorted.options.push(takesNext ? `--${name}=${words[++index] ?? ""}` : word);
    } else if (!word.startsWith("-") || (word === "-" && sorted.operands[0] === "review")) {
      (!fromBuild || isOperand(words, index, sorted, cwd) ? sorted.operands : sorted.compilerFlags).push(word);
    } else if (mayBeOurs && /^(--run:|-j\d+$)/.test(word)) {
      sorted.options.push(word.replace("--run:", "--run=").replace(/^-j/, "--jobs="));
    } else if (mayBeOurs && word.startsWith("--to-")) {
      sorted.forwards.push(word);
    } else if (!fromBuild && isCluster(word)) {
      sorted.options.push(word);
    } else if (mayBeOurs && (word.startsWith("--") || !fromBuild) && !looksLikeCompilerFlag(word)) {
      sorted.unknownOptions.push(word);
    } else {
      sorted.compilerFlags.push(word);
      if (takesSeparateValue(word) && !isLast) sorted.compilerFlags.push(words[++index]);
    }
  }
  return sorted;
}
