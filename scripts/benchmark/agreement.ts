/**
 * Compares the engine's diagnostics with those of sparse on a prepared kernel, under -Wsparse-all.
 * Each file's diagnostics are compared as a set, since sparse repeats one for each place that a function is inlined.
 */

import { runSparseCommand } from "../../checkers/sparse/command/command.ts";
import { captureIo } from "../../src/base/io.ts";
import { comparisonOptions } from "./comparison-options.ts";
import { ALL_WARNINGS, everyNth, type Unit, Workbench } from "./workbench.ts";

const USAGE = `usage: agreement.ts BUILD [--every N] [--folder DIR] [--database FILE] [--keep DIR] [--show]
  --database FILE  take the commands from a compile database, and not from make
  --keep DIR       keep sparse's output there, and use what is there already
  --show           print each diagnostic that only sparse (-) or only the engine (+) gives`;
const LINE = /^(.+?:\d+:\d+): (.*)$/;

/** From each diagnostic's first line to the lines that continue it. */
type Diagnostics = Map<string, string>;

function parseDiagnostics(output: string): Diagnostics {
  const diagnostics: Diagnostics = new Map();
  let current: string | undefined;
  for (const line of output.split("\n")) {
    const text = LINE.exec(line)?.[2];
    if (text === undefined) continue;
    if (/^(warning|error): /.test(text)) {
      current = diagnostics.has(line) ? undefined : line;
      if (current !== undefined) diagnostics.set(current, "");
    } else if (current !== undefined) {
      diagnostics.set(current, `${diagnostics.get(current)}\n${line}`);
    }
  }
  return diagnostics;
}

async function engineOutput({ directory, flags, file }: Unit): Promise<{ text: string; failed: boolean }> {
  const io = captureIo({ cwd: directory });
  const status = await runSparseCommand([...ALL_WARNINGS, ...flags, file], io);
  return { text: io.captured.stderr, failed: status !== 0 };
}

const options = comparisonOptions(USAGE, 20);
const bench = new Workbench(options.build);
const all = (await bench.unitsIn(options.folder, options.database)).filter(({ flags }) => flags.length > 0);
const units = everyNth(
  all.sort((first, second) => (first.file < second.file ? -1 : 1)),
  options.every,
);
const counts = { same: 0, sameThroughout: 0, onlySparse: 0, onlyEngine: 0, failures: 0 };
const show = (mark: string, unit: Unit, text: string): void => {
  if (options.show) console.log(`${mark} ${text}  [${unit.file}]`.replaceAll(`${bench.source}/`, ""));
};
for (const unit of units) {
  const [theirText, { text, failed }] = await Promise.all([bench.sparseOutput(unit, options.keep), engineOutput(unit)]);
  const [theirs, ours] = [parseDiagnostics(theirText), parseDiagnostics(text)];
  // A file that the build has not generated yet stops both.
  if (failed && !/unable to open|No such file/.test(theirText)) {
    counts.failures++;
    console.log(`the engine failed: ${text.trimEnd().split("\n").at(-1)}`);
  }
  for (const [line, rest] of theirs) {
    if (!ours.has(line)) {
      counts.onlySparse++;
      show("-", unit, line);
      continue;
    }
    counts.same++;
    if (ours.get(line) === rest) counts.sameThroughout++;
    else show("~", unit, `${line}${rest}\n  but the engine continues:${ours.get(line)}`);
  }
  for (const line of ours.keys()) {
    if (theirs.has(line)) continue;
    counts.onlyEngine++;
    show("+", unit, line);
  }
}

const total = counts.same + counts.onlySparse + counts.onlyEngine;
const share = (count: number): string => `${((100 * count) / Math.max(total, 1)).toFixed(2)}%`;
console.log(`${units.length} files, ${counts.failures} failures, ${total} diagnostics`);
console.log(`the same: ${share(counts.same)} (${share(counts.sameThroughout)} with the lines that continue them)`);
console.log(`only sparse: ${counts.onlySparse}; only the engine: ${counts.onlyEngine}`);
process.exitCode = counts.failures > 0 ? 1 : 0;
