/** Lists the lock findings on a prepared kernel, and gives the share of the engine's time that they take. */
import "./as-built.ts";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { Engine } from "../../checkers/sparse/engine/engine.ts";
import { everyNth } from "../benchmark/workbench.ts";
import { KernelIndex } from "./indexed.ts";
import { checkPrecisely, compiledUnits, lockFindings, percent, SELECTION_OPTIONS, SELECTION_USAGE } from "./kernel.ts";

const USAGE = `usage: count.ts BUILD [--every N] [--folder DIR] [--only FILE] [--index]\n${SELECTION_USAGE}`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { ...SELECTION_OPTIONS, every: { type: "string", default: "1" } },
});
if (positionals.length !== 1) {
  console.error(USAGE);
  process.exit(2);
}

const units = everyNth(await compiledUnits(positionals[0], values), Number(values.every));
const known = values.index ? await (await KernelIndex.of(positionals[0])).knownTo(units) : [];
const engine = new Engine();
const totals = { findings: 0, gaveUp: 0, unchecked: 0, locksMs: 0, engineMs: 0 };

for (const [place, unit] of units.entries()) {
  const start = performance.now();
  const result = checkPrecisely(engine, unit, known[place]);
  totals.engineMs += performance.now() - start;
  totals.locksMs += result.counters.locksMs ?? 0;
  totals.findings += lockFindings(result).length;
  totals.gaveUp += result.remarks.length;
  if (result.failure !== undefined) totals.unchecked++;
  // An error may hide a part of the file from the analysis.
  const error = result.reports.filter(({ severity }) => severity === "error").slice(0, 1);
  for (const finding of [...lockFindings(result), ...error]) {
    for (const { place, text } of [finding, ...finding.notes]) {
      const header = place.path === unit.file ? "" : ` ${basename(place.path)}:`;
      console.log(`${unit.name}:${header}${place.line > 0 ? place.line : ""}: ${text}`);
    }
  }
  for (const remark of result.remarks) console.log(`${unit.name}: ${remark}`);
}

const { findings, gaveUp, unchecked, locksMs, engineMs } = totals;
console.log(`${units.length} files, of which ${unchecked} could not be checked; gave up on ${gaveUp} functions`);
console.log(`${findings} findings; the analysis adds ${percent(locksMs, engineMs - locksMs)} to the engine's time`);
