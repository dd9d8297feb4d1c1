/** Which goals to give make so that its dry run covers some paths, and little else. */

import { basename, dirname, join, relative } from "node:path";
import { cachedText } from "../../checkers/support/cached-text.ts";
import { foldersUpFrom, isInside } from "../../checkers/support/files.ts";
import { SourceView } from "../../checkers/support/source-view.ts";
import { UserError } from "../base/errors.ts";

/** kbuild checks nothing there, and to make `tools/` is a goal of another kind. */
const HOST_FOLDERS = /^(tools|scripts|Documentation)(\/|$)/;
/** With more, to ask for the whole kernel is as quick. */
const MOST_GOALS = 200;

function kbuildText(folder: string, view: SourceView): string {
  const textOf = (path: string): string => {
    if (view.isWorkTree || !view.resolve(path).isChanged) return cachedText(path);
    return view.isFile(path) ? view.read(path).toString("latin1") : "";
  };
  return textOf(join(folder, "Kbuild")) + textOf(join(folder, "Makefile"));
}

/** A folder without a makefile, or with one that is merely included, is built from a folder above it. */
function isDescendedInto(folder: string, source: string, view: SourceView): boolean {
  if (kbuildText(folder, view) === "") return false;
  const above = [...foldersUpFrom(dirname(folder))].filter((each) => isInside(source, each));
  const words = above.flatMap((each) => kbuildText(each, view).split(/[\s=]+/));
  return above.length === 1 || words.some((word) => `/${word}`.endsWith(`/${basename(folder)}/`));
}

function goalInKernel(folder: string, source: string, view: SourceView): string | undefined {
  const candidates = [...foldersUpFrom(folder)].filter((each) => each !== source && isInside(source, each));
  const built = candidates.find((each) => isDescendedInto(each, source, view));
  return built === undefined ? undefined : `${relative(source, built)}/`;
}

/** The external module that a folder belongs to. */
export function moduleAround(folder: string, view: SourceView): string | undefined {
  return [...foldersUpFrom(folder)].find((each) => /^\s*obj-/m.test(kbuildText(each, view)));
}

function moduleGoal(folder: string, view: SourceView): string {
  const module = moduleAround(folder, view);
  if (module !== undefined) return `M=${module}`;
  throw new UserError(`--kbuild: ${folder} is neither in this kernel nor in a module with a Kbuild file`);
}

/** Takes sorted goals. One covers those below it, except that an architecture's makefile may name a subfolder itself. */
function outermost(goals: readonly string[]): string[] {
  const kept: string[] = [];
  for (const goal of goals) {
    if (kept.length === 0 || goal.startsWith("arch/") || !goal.startsWith(kept[kept.length - 1])) kept.push(goal);
  }
  return kept;
}

/** The goals of each dry run that these folders need. */
export function goalsFor(folders: readonly string[], source: string, view = new SourceView()): string[][] {
  const distinct = [...new Set(folders)];
  const inKernel = distinct
    .filter((folder) => isInside(source, folder) && !HOST_FOLDERS.test(relative(source, folder)))
    .map((folder) => goalInKernel(folder, source, view));
  const modules = new Set(
    distinct.filter((folder) => !isInside(source, folder)).map((folder) => moduleGoal(folder, view)),
  );
  const runs = [...modules].map((goal) => [goal]);
  if (inKernel.length === 0) return runs;
  const named = inKernel.filter((goal) => goal !== undefined);
  const all = [...new Set(named)].sort();
  const goals = all.length > MOST_GOALS ? outermost(all) : all;
  return [named.length < inKernel.length || goals.length > MOST_GOALS ? [] : goals, ...runs];
}
