/** The units of one patch. */
import { dirname } from "node:path";
import { isInside } from "../../../checkers/support/files.ts";
import { distinct, groupBy } from "../../base/collections.ts";
import type { Step } from "../../series/steps.ts";
import { unitsOfBuilds } from "../../units/builds.ts";
import { moduleAround } from "../../units/kbuild-goals.ts";
import { includedUnit } from "../../units/units.ts";
import { C_SOURCE } from "../../workspace/named-paths.ts";
import type { Build, FoundUnits } from "../../workspace/plan.ts";
import { sourceOfBuild } from "../../workspace/tree.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { mayChangeRules, type Scope } from "./scope.ts";

/** For each renamed file, all the names that it has in the series. */
function namesThrough(steps: readonly Step[]): Map<string, string[]> {
  const names = new Map<string, string[]>();
  for (const [now, then] of steps.flatMap(({ oldNames }) => [...oldNames])) {
    const all = names.get(then) ?? [then];
    all.push(now);
    names.set(then, all).set(now, all);
  }
  return names;
}

export type UnitFinder = (step: Step, sources: readonly string[], workspace: Workspace) => Promise<FoundUnits>;

/** make is asked the same for every patch, so that one dry run serves until a makefile changes. */
export function unitFinder(steps: readonly Step[], scopes: readonly Scope[], builds: readonly Build[]): UnitFinder {
  const ofSeries = distinct(scopes.flatMap(({ sources }) => sources));
  const kernel = builds[0]?.kind === "kbuild" ? sourceOfBuild(builds[0].path) : undefined;
  const names = namesThrough(steps);

  return async ({ touched }, wanted, workspace) => {
    const { view, io } = workspace;
    const isOfKbuild = (folder: string): boolean =>
      kernel !== undefined && (isInside(kernel, folder) || moduleAround(folder, view) !== undefined);
    const files = distinct([...ofSeries, ...wanted]).sort();
    const question = { files, folders: distinct(files.map(dirname)).filter(isOfKbuild) };
    const sources = wanted.filter((file) => view.isFile(file));
    const asked = distinct([...sources, ...sources.flatMap((file) => names.get(file) ?? [])]);
    const found = await unitsOfBuilds(builds, asked, question, workspace);

    // A compile database knows a renamed file by only one of its names.
    const byFile = groupBy(found.units, ({ file }) => file);
    const changesRules = mayChangeRules(touched);
    const failed = new Set(found.failures?.map(({ file }) => file));
    const units = sources.flatMap((file) => {
      const candidates = [file, ...(names.get(file) ?? [])].map((name) => byFile.get(name) ?? []);
      const best = candidates.find(([first]) => first?.flags !== undefined) ?? candidates[0];
      // Most of a kernel is not built, and such a file can be affected only by its own text and its rules.
      const isIdle = best[0]?.flags === undefined && !changesRules && !touched.includes(file) && !failed.has(file);
      return isIdle ? [] : best.map((unit) => ({ ...unit, file }));
    });
    const others = touched.filter((file) => !C_SOURCE.test(file) && view.isFile(file));
    return { ...found, units: [...units, ...others.map((file) => includedUnit(file, io.cwd))] };
  };
}
