/** Measures the table of Documentation/performance.md, which says how to call this. */
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { defaultCheckerRows } from "./speed/default-checkers.ts";
import { engineRows } from "./speed/engine.ts";
import { largeFileRows } from "./speed/large-file.ts";
import { TABLE_HEAD } from "./speed/row.ts";
import { Workbench } from "./workbench.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rows: { type: "string" },
    every: { type: "string", default: "1" },
    folder: { type: "string", default: "net" },
    "default-folder": { type: "string", default: "net/ipv4" },
    sqlite: { type: "string" },
  },
});
const every = Number(values.every);
if (positionals.length !== 1 || !Number.isInteger(every) || every < 1) {
  const options = "[--rows a,b] [--every N] [--folder net] [--default-folder net/ipv4] [--sqlite sqlite3.c]";
  throw new Error(`usage: speed.ts KERNEL_BUILD ${options}`);
}
const bench = new Workbench(positionals[0]);
const { memory, ...ofFolder } = engineRows(bench, values.folder, every);
const rows = new Map(
  Object.entries({
    ...ofFolder,
    ...largeFileRows(bench, values.sqlite),
    ...defaultCheckerRows(bench, values["default-folder"], every),
    memory,
  }),
);

const chosen = (values.rows?.split(",") ?? [...rows.keys()]).map((name) => {
  const measure = rows.get(name);
  if (measure === undefined) throw new Error(`there is no row ${name}; there are ${[...rows.keys()].join(", ")}`);
  return measure;
});
console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}\n\n${TABLE_HEAD}`);
for (const measure of chosen) {
  const { title, target, measured, cpuRatio = "", isMet, findings } = await measure();
  const verdict = findings.differing.length === 0 ? `${findings.count}, the same` : "DIFFERENT";
  console.log(`| ${[title, target, measured, cpuRatio, isMet ? "yes" : "no", verdict].join(" | ")} |`);
  for (const line of findings.differing.slice(0, 10)) console.error(line);
  if (!isMet || findings.differing.length > 0) process.exitCode = 1;
}
