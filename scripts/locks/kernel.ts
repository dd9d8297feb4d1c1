/** What the two measurements of the lock analysis share. */
import type { Engine, UnitResult } from "../../checkers/sparse/engine/engine.ts";
import type { Report } from "../../checkers/sparse/engine/report.ts";
import { parseCommandLine } from "../../checkers/sparse/options/command-line.ts";
import type { Unit, Workbench } from "../benchmark/workbench.ts";

/** The files under `folder` that the build compiles, by name. */
export async function compiledUnits(bench: Workbench, folder: string): Promise<Unit[]> {
  const units = (await bench.unitsIn(folder)).filter(({ flags }) => flags.length > 0);
  return units.sort((first, second) => (first.file < second.file ? -1 : 1));
}

export function checkPrecisely(engine: Engine, { file, directory, flags }: Unit): UnitResult {
  return engine.check({ file, directory, options: parseCommandLine([...flags, "-Wcontext=precise"]).options });
}

export function lockFindings({ reports }: UnitResult): Report[] {
  return reports.filter(({ type }) => type === "CONTEXT");
}

export function percent(part: number, whole: number): string {
  return `${((100 * part) / Math.max(whole, 1)).toFixed(1)}%`;
}
