/**
 * Puts faults at random into compiled kernel code, at most one into a function, and counts those that the flow checker
 * finds. The files are changed only in memory.
 */
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { Engine } from "../../checkers/sparse/engine/engine.ts";
import type { Report } from "../../checkers/sparse/engine/report.ts";
import {
  compiledUnits,
  draw,
  EditedFiles,
  percent,
  SELECTION_OPTIONS,
  SELECTION_USAGE,
  type Unit,
} from "../locks/kernel.ts";
import { FAULTS, type FaultKind } from "./faults.ts";
import { followFlow, INDEX_OPTIONS, INDEX_USAGE, optionsOf, Summaries } from "./kernel.ts";

const USAGE = `usage: mutate.ts BUILD [--index FILE [--summarise]] [--seed N] [--files N] [--folder DIR] [--only FILE]\n${SELECTION_USAGE}\n${INDEX_USAGE}`;
/** Of each kind, so that no file counts for too much. */
const MOST_PER_FILE = 2;

interface Mutant {
  readonly kind: FaultKind;
  readonly line: number;
  /** The last line of its function. */
  readonly end: number;
  readonly text: string;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    ...SELECTION_OPTIONS,
    ...INDEX_OPTIONS,
    seed: { type: "string", default: "1" },
    files: { type: "string", default: "200" },
  },
});
if (positionals.length !== 1) {
  console.error(USAGE);
  process.exit(2);
}

function chooseMutants({ name }: Unit, lines: readonly string[]): Mutant[] {
  const possible: Mutant[] = [];
  for (let start = lines.indexOf("{"), end = 0; start >= 0 && end >= 0; start = lines.indexOf("{", end)) {
    end = lines.indexOf("}", start);
    for (let index = start + 1; index < end; index++) {
      const site = { line: lines[index], before: lines.slice(start, index), after: lines.slice(index + 1, end) };
      for (const kind of FAULTS) {
        const text = kind.apply(site);
        if (text !== undefined) possible.push({ kind, line: index + 1, end: end + 1, text });
      }
    }
  }
  const rank = ({ kind, line }: Mutant): number => draw(values.seed, name, kind.name, String(line));
  const chosen: Mutant[] = [];
  for (const mutant of possible.sort((first, second) => rank(first) - rank(second))) {
    const isCrowded = chosen.filter(({ kind }) => kind === mutant.kind).length >= MOST_PER_FILE;
    if (!isCrowded && !chosen.some(({ end }) => end === mutant.end)) chosen.push(mutant);
  }
  return chosen;
}

function reveals({ type, place, text, notes }: Report, { kind, line, end, text: code }: Mutant): boolean {
  if (type !== kind.type) return false;
  const unset = /\/\* (\w+) \*\/$/.exec(code)?.[1];
  if (type === "UNINITIALISED") return place.line >= line && place.line <= end && text.startsWith(`'${unset}'`);
  return place.line === line || notes.some((note) => note.place.path === place.path && note.place.line === line);
}

const files = new EditedFiles();
const engine = new Engine({ reader: files });
const all = await compiledUnits(positionals[0], values);
const units = all
  .sort((first, second) => draw(values.seed, first.name) - draw(values.seed, second.name))
  .slice(0, Number(values.files));
const summaries = new Summaries(engine, units, values);
const tallies = new Map(FAULTS.map((kind) => [kind, { tried: 0, found: 0 }]));

for (const unit of units.sort((first, second) => (first.name < second.name ? -1 : 1))) {
  const lines = readFileSync(unit.file, "latin1").split("\n");
  const mutants = chooseMutants(unit, lines);
  if (mutants.length === 0) continue;
  files.replace(
    unit.file,
    lines.map((line, index) => mutants.find((each) => each.line === index + 1)?.text ?? line).join("\n"),
  );
  const probed = engine
    .check({ ...unit, options: { ...optionsOf(unit), preciseContext: false } })
    .reports.filter(({ place }) => place.path === unit.file);
  const { reports } = followFlow(engine, unit, summaries);
  for (const mutant of mutants) {
    const here = probed.filter(({ place }) => place.line === mutant.line);
    const tally = tallies.get(mutant.kind);
    // An error means that the file lacks a declaration which the fault needs.
    if (!tally || !here.some(({ type }) => type === "VALUE_RANGE") || here.some(({ severity }) => severity === "error"))
      continue;
    const isFound = reports.some((report) => reveals(report, mutant));
    tally.tried++;
    if (isFound) tally.found++;
    else console.log(`${unit.name}:${mutant.line}: missed: ${mutant.kind.name}`);
  }
}
for (const [{ name }, { tried, found }] of tallies)
  console.log(`${name}: ${found} of ${tried} found (${percent(found, tried)})`);
