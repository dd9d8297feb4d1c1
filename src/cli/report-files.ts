/** The files that `--format NAME:PATH` names: none may be an input, and a run that fails leaves none stale. */
import { rmSync } from "node:fs";
import { basename, resolve } from "node:path";
import { isFile, isInside, stampOf } from "../../checkers/support/files.ts";
import { C_TEXT } from "../../checkers/support/inert.ts";
import { realFolder } from "../base/paths.ts";
import { CONFIG_NAMES } from "../config/cascade.ts";
import { BASELINE_NAME } from "../gate/baseline/format.ts";
import { splitFormat } from "../report/formats.ts";
import { overwritingError } from "../report/writer.ts";
import { DATABASE_NAME } from "../units/compile-database.ts";
import { sortWords } from "./sort-words.ts";

const SET_UP_NAMES = [...CONFIG_NAMES, BASELINE_NAME, DATABASE_NAME, "Makefile", "Kbuild"];

/** The existing files that the reports would replace. It goes by the bare words, which may not parse. */
function olderReports(args: readonly string[], cwd: string): string[] {
  const { options, operands } = sortWords(args, cwd);
  const formats = options.flatMap((word) => /^--format=(.*)/s.exec(word)?.[1] ?? []);
  const paths = formats.flatMap((word) => splitFormat(word).path?.replaceAll("%f", "all") ?? []);
  const real = (path: string): string => realFolder(resolve(cwd, path));
  const [files, named] = [paths.map(real).filter(isFile), operands.map(real)];
  // `merge` has read all of its parts before it writes, so it may replace one.
  const isMerge = operands[0] === "merge";
  const input = files.find(
    (file) => C_TEXT.test(file) || SET_UP_NAMES.includes(basename(file)) || (!isMerge && named.includes(file)),
  );
  if (input !== undefined) throw overwritingError(input, cwd);
  return isMerge ? files.filter((file) => !named.some((part) => isInside(part, file))) : files;
}

/** If the command throws, the older reports that it has not replaced are removed. */
export async function guardingReports(
  args: readonly string[],
  cwd: string,
  command: () => Promise<number>,
): Promise<number> {
  const stamps = new Map(olderReports(args, cwd).map((file) => [file, stampOf(file)]));
  try {
    return await command();
  } catch (error) {
    for (const [file, stamp] of stamps) if (stampOf(file) === stamp) rmSync(file, { force: true });
    throw error;
  }
}
