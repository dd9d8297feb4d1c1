/** What the options of one run mean to the adapter, whether they come from `.checkpatch.conf`, a command or a job. */
import { resolve } from "node:path";
import type { Job } from "../checker.ts";
import { cachedText } from "../support/cached-text.ts";
import { isFile } from "../support/files.ts";
import { type Installation, textOfScript, typeNames } from "./installation.ts";

/** Where neither `line_len` nor an option sets one. */
const DEFAULT_LINE_LENGTH = 110;

export interface CheckpatchOptions {
  /** All that follows the script's name, up to the file. */
  readonly words: readonly string[];
  /** The word lists that options name; undefined where checkpatch finds one by itself. */
  readonly wordLists: readonly string[] | undefined;
  /** What checkpatch's own options ask for. With "copy" it writes a fixed copy of the file, and findings have no fixes. */
  readonly fixes: "in place" | "copy" | undefined;
}

function valuesOf(name: string, words: readonly string[]): string[] {
  const option = new RegExp(`^--?${name}(?:=(.*))?$`, "is");
  return words.flatMap((word, index) => {
    const match = option.exec(word);
    return match === null ? [] : [match[1] ?? words[index + 1] ?? ""];
  });
}

function isOn(name: string, words: readonly string[]): boolean {
  const mention = words.findLast((word) => new RegExp(`^--?(?:no-?)?${name}$`, "i").test(word));
  return mention !== undefined && !/^--?no/i.test(mention);
}

export function fixesInPlace(words: readonly string[]): boolean {
  return isOn("fix-i\\w*", words);
}

/** checkpatch takes any name after `--types`, and with a wrong one finds nothing. */
function refuseUnknownTypes(given: readonly string[], installation: Installation): void {
  const selected = valuesOf("types", given).flatMap((list) => list.split(","));
  const known = selected.length > 0 ? typeNames(installation) : [];
  if (known.length > 0 && !selected.some((name) => known.includes(name.toUpperCase()))) {
    throw new Error(`--types names no known type: ${selected.join(",")}`);
  }
}

/** checkpatch would go on without a list that it cannot find, and for an external module it runs in another folder. */
function findWordList(option: string, name: string, job: Job, installation: Installation): string {
  const path = [job.tree.root, installation.root].map((root) => resolve(root, name)).find(isFile);
  if (path === undefined) throw new Error(`cannot find ${name}, which --${option} names`);
  return path;
}

/** Throws where checkpatch would not do what the options ask for. */
export function readOptions(job: Job, installation: Installation): CheckpatchOptions {
  const configured = cachedText(installation.config ?? "")
    .replace(/(^|\s)#.*/g, "")
    .split(/\s+/);
  const given = [...configured, ...installation.arguments, ...job.arguments];
  refuseUnknownTypes(given, installation);
  const lists = ["typedefsfile", "codespellfile"].flatMap((option) =>
    valuesOf(option, given)
      .slice(-1)
      .map((name) => ({ option, path: findWordList(option, name, job, installation) })),
  );
  const findsDictionary = isOn("codespell", given) && valuesOf("codespellfile", given).length === 0;
  const lineLength = job.lineLength ?? valuesOf("max-line-length", given).at(-1) ?? DEFAULT_LINE_LENGTH;
  const fixes = fixesInPlace(given) ? "in place" : isOn("fix", given) ? "copy" : undefined;
  return {
    words: [
      `--max-line-length=${lineLength}`,
      ...job.arguments,
      // These come last, so that no other option undoes them.
      ...lists.map(({ option, path }) => `--${option}=${path}`),
      ...(fixes === "in place" ? ["--no-fix-inplace", "--no-fix"] : []),
      ...(textOfScript(installation).includes("verbose!") ? ["--no-verbose"] : []),
      ...["--terse", "--no-summary", "--show-types", "--color=never"],
    ],
    wordLists: findsDictionary ? undefined : lists.map(({ path }) => path),
    fixes,
  };
}

/** Nothing is fixed in a patch. */
export function forPatch(options: CheckpatchOptions): CheckpatchOptions {
  return { ...options, words: [...options.words, "--no-fix-inplace", "--no-fix"], fixes: undefined };
}
