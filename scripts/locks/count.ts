/** Counts the lock findings on a prepared kernel beside sparse's, and the share of the engine's time that they take. */

import { Engine } from "../../checkers/sparse/engine/engine.ts";
import { comparisonOptions } from "../benchmark/comparison-options.ts";
import { everyNth, Workbench } from "../benchmark/workbench.ts";
import { checkPrecisely, compiledUnits, lockFindings, percent } from "./kernel.ts";

const USAGE = `usage: count.ts BUILD [--every N] [--folder DIR] [--keep DIR] [--show]
  --keep DIR  keep sparse's output there, and use what is there already
  --show      print each finding`;

const options = comparisonOptions(USAGE, 1);
const bench = new Workbench(options.build);
const units = everyNth(await compiledUnits(bench, options.folder), options.every);
const engine = new Engine();
const totals = { ours: 0, theirs: 0, gaveUp: 0, unchecked: 0, locksMs: 0, engineMs: 0 };
const show = (line: string): void => {
  if (options.show) console.log(line.replaceAll(`${bench.source}/`, ""));
};

for (const unit of units) {
  const start = performance.now();
  const result = checkPrecisely(engine, unit);
  totals.engineMs += performance.now() - start;
  totals.locksMs += result.counters.locksMs ?? 0;
  totals.ours += lockFindings(result).length;
  totals.gaveUp += result.remarks.length;
  if (result.failure !== undefined) totals.unchecked++;
  totals.theirs += (await bench.sparseOutput(unit, options.keep)).split("context imbalance in").length - 1;
  for (const finding of lockFindings(result)) {
    for (const { place, text } of [finding, ...finding.notes]) show(`${place.path}:${place.line}: ${text}`);
  }
  for (const line of [...result.remarks, result.failure?.message ?? []].flat()) show(`${unit.file}: ${line}`);
}

const { ours, theirs, gaveUp, unchecked, locksMs, engineMs } = totals;
console.log(`${units.length} files, of which ${unchecked} could not be checked; gave up on ${gaveUp} functions`);
console.log(`findings: ${ours}, which is ${percent(ours, theirs)} of sparse's ${theirs}`);
console.log(`the analysis adds ${percent(locksMs, engineMs - locksMs)} to the engine's time`);
