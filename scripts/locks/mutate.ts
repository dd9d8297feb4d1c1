/**
 * Deletes one randomly chosen, compiled unlock from each of a number of kernel files, and counts how often that gives
 * a new finding: in that file, or with an index in one that `--since` would check too. The files are changed only in memory.
 */
import "./as-built.ts";
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import type { Facets } from "../../checkers/facet.ts";
import { Engine, type UnitResult } from "../../checkers/sparse/engine/engine.ts";
import { parseCommandLine } from "../../checkers/sparse/options/command-line.ts";
import { type Edit, KernelIndex } from "./indexed.ts";
import {
  checkPrecisely,
  compiledUnits,
  draw,
  EditedFiles,
  lockFindings,
  percent,
  SELECTION_OPTIONS,
  SELECTION_USAGE,
  selected,
  type Unit,
} from "./kernel.ts";

const USAGE = `usage: mutate.ts BUILD [--seed N] [--files N] [--folder DIR] [--only FILE] [--index]\n${SELECTION_USAGE}
  A line of FILE that begins with NAME:LINE asks for that very deletion.`;
/** A statement that has a line to itself. */
const UNLOCK = /^\s*((?:raw_)?spin_unlock\w*|(?:read|write)_unlock\w*|rcu_read_unlock\w*|mutex_unlock)\(.*\);\s*$/;

const files = new EditedFiles();
const engine = new Engine({ reader: files });

function checkEdited(unit: Unit, lines: readonly string[], known: Facets | undefined): UnitResult {
  files.replace(unit.file, lines.join("\n"));
  return checkPrecisely(engine, unit, known);
}

/** One for each lock that a finding names. */
function complaints(result: UnitResult): string[] {
  return lockFindings(result).flatMap(({ text, notes }) => [
    text,
    ...notes.filter((note) => note.text.includes("the same goes for")).map((note) => text + note.text),
  ]);
}

interface Mutant {
  readonly line: number;
  readonly text: string;
  readonly verdict: "found" | "found in a caller" | "missed";
}

/**
 * A lock that is kept into `panic()` or a reboot is not leaked. sparse's single counter tells: it has no complaint about a
 * count that is raised at the line only if no path goes from there to a return, or joins another path.
 */
function leadsNowhere({ file, directory, flags }: Unit, lines: readonly string[], line: number): boolean {
  files.replace(file, lines.with(line - 1, "__context__(1000);").join("\n"));
  const { options } = parseCommandLine([...flags, "-Wcontext", "-fwarn-after-errors", "-fmax-warnings=unlimited"]);
  return lockFindings(engine.check({ file, directory, options })).length === 0;
}

/** Undefined where the file has no compiled unlock. */
async function mutate(unit: Unit, order: (line: number) => number): Promise<Mutant | undefined> {
  const lines = readFileSync(unit.file, "latin1").split("\n");
  if (!lines.some((line) => UNLOCK.test(line))) return undefined;
  // The range check runs on the optimised IR, so it fails just where code is left, whatever the lock analysis thinks.
  const probed = lines.map((line) => (UNLOCK.test(line) ? `do { __range__(1, 2, 3); ${line} } while (0);` : line));
  const before = checkEdited(unit, probed, known.get(unit));
  if (before.failure !== undefined) return undefined;
  const failed = before.reports.filter(({ type, place }) => type === "VALUE_RANGE" && place.path === unit.file);
  const compiled = [...new Set(failed.map(({ place }) => place.line))].filter((line) => UNLOCK.test(lines[line - 1]));
  const line = compiled
    .sort((one, other) => order(one) - order(other))
    .find((each) => !leadsNowhere(unit, lines, each));
  if (line === undefined) return undefined;
  const edit = { unit, text: lines.with(line - 1, ";").join("\n") };
  const after = checkEdited(unit, probed.with(line - 1, ";"), (await index?.knownTo([unit], edit))?.[0]);
  const text = lines[line - 1].trim();
  if (hasNews(before, after)) return { line, text, verdict: "found" };
  return { line, text, verdict: index && (await showsInCallers(edit, index)) ? "found in a caller" : "missed" };
}

function hasNews(before: UnitResult, after: UnitResult): boolean {
  const old = new Set(complaints(before));
  return complaints(after).some((text) => !old.has(text));
}

async function showsInCallers(edit: Edit, index: KernelIndex): Promise<boolean> {
  const reached = new Set(await index.reachedBy(edit));
  const callers = all.filter(({ file }) => reached.has(file));
  const after = callers.length > 0 ? await index.knownTo(callers, edit) : [];
  return callers.some((unit, place) =>
    hasNews(checkPrecisely(engine, unit, known.get(unit)), checkPrecisely(engine, unit, after[place])),
  );
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    files: { type: "string", default: "200" },
    ...SELECTION_OPTIONS,
  },
});
if (positionals.length !== 1) {
  console.error(USAGE);
  process.exit(2);
}

const index = values.index ? await KernelIndex.of(positionals[0]) : undefined;
const all = await compiledUnits(positionals[0], index === undefined ? values : { folder: "." });
const known = new Map((await index?.knownTo(all))?.map((facets, place) => [all[place], facets]));
const asked = new Set(values.only === undefined ? [] : readFileSync(values.only, "utf8").match(/^[^\s:]+:\d+/gm));
const shuffled = selected(all, values).sort(
  (first, second) => draw(values.seed, first.name) - draw(values.seed, second.name),
);
const tallies = { "spinlock and RCU": { tried: 0, found: 0 }, mutex: { tried: 0, found: 0 } };
let left = Number(values.files);
for (const unit of shuffled) {
  const { name } = unit;
  const order = (line: number): number => (asked.has(`${name}:${line}`) ? -1 : draw(values.seed, name, `${line}`));
  const mutant = left > 0 ? await mutate(unit, order) : undefined;
  if (mutant === undefined) continue;
  const tally = mutant.text.startsWith("mutex") ? tallies.mutex : tallies["spinlock and RCU"];
  left--;
  tally.tried++;
  if (mutant.verdict !== "missed") tally.found++;
  console.log(`${name}:${mutant.line}: ${mutant.verdict} ${mutant.text}`);
}
for (const [name, { tried, found }] of Object.entries(tallies)) {
  console.log(`${name}: ${found} of ${tried} found (${percent(found, tried)})`);
}
