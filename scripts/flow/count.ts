/** Lists the flow checker's findings on a prepared kernel, with their paths. */
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { FLOW_TYPES } from "../../checkers/sparse/checks/flow/report.ts";
import { Engine } from "../../checkers/sparse/engine/engine.ts";
import { everyNth } from "../benchmark/workbench.ts";
import { compiledUnits, SELECTION_OPTIONS, SELECTION_USAGE } from "../locks/kernel.ts";
import { followFlow, INDEX_OPTIONS, INDEX_USAGE, Summaries } from "./kernel.ts";

const USAGE = `usage: count.ts BUILD [--index FILE [--summarise]] [--every N] [--folder DIR] [--only FILE]\n${SELECTION_USAGE}\n${INDEX_USAGE}`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { ...SELECTION_OPTIONS, every: { type: "string", default: "1" }, ...INDEX_OPTIONS },
});
if (positionals.length !== 1) {
  console.error(USAGE);
  process.exit(2);
}

const units = everyNth(await compiledUnits(positionals[0], values), Number(values.every));
const engine = new Engine();
const summaries = new Summaries(engine, units, values);
const counts = new Map<string, number>(FLOW_TYPES.map((type) => [type, 0]));
let gaveUp = 0;

for (const unit of units) {
  const { reports, remarks, failure } = followFlow(engine, unit, summaries);
  for (const { type, place, text, notes } of reports.filter(({ type }) => counts.has(type))) {
    counts.set(type, (counts.get(type) ?? 0) + 1);
    console.log(
      `${unit.name}:${place.path === unit.file ? "" : ` ${basename(place.path)}:`}${place.line}: ${type}: ${text}`,
    );
    for (const note of notes) console.log(`    ${basename(note.place.path)}:${note.place.line}: ${note.text}`);
  }
  for (const remark of [...remarks, ...(failure ? [failure.stack ?? failure.message] : [])])
    console.log(`${unit.name}: ${remark}`);
  gaveUp += remarks.length;
}

console.log(
  `${units.length} files; gave up on ${gaveUp} functions; ${[...counts].map((entry) => entry.join(" ")).join(", ")}`,
);
