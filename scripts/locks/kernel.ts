/** What the two measurements of the lock analysis share. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import type { Facets } from "../../checkers/facet.ts";
import type { Engine, UnitResult } from "../../checkers/sparse/engine/engine.ts";
import type { Report } from "../../checkers/sparse/engine/report.ts";
import { diskReader, type FileReader } from "../../checkers/sparse/lex/file-reader.ts";
import { parseCommandLine } from "../../checkers/sparse/options/command-line.ts";
import { Workbench } from "../benchmark/workbench.ts";

export const SELECTION_USAGE = `  BUILD         a prepared kernel's build folder, or a compile database of its check commands
  --folder DIR  only the files there
  --only FILE   only the files that begin a line of FILE, such as the output of an earlier run
  --index       with an index of the whole build, which is made or renewed first`;

export const SELECTION_OPTIONS = {
  folder: { type: "string", default: "." },
  only: { type: "string" },
  index: { type: "boolean" },
} as const;

interface Command {
  readonly file: string;
  readonly directory: string;
  readonly flags: readonly string[];
}

export interface Unit extends Command {
  /** From the top of the source. */
  readonly name: string;
}

function readDatabase(path: string): Command[] {
  const entries: { file: string; directory: string; arguments: string[] }[] = JSON.parse(readFileSync(path, "utf8"));
  return entries.map(({ file, directory, arguments: words }) => ({ file, directory, flags: words.slice(1, -1) }));
}

interface Selection {
  readonly folder: string;
  readonly only?: string;
}

export function selected(units: readonly Unit[], { folder, only }: Selection): Unit[] {
  const names = only && new Set(readFileSync(only, "utf8").match(/^[^\s:]+/gm));
  return units.filter(({ name }) => !relative(folder, name).startsWith("..") && (!names || names.has(name)));
}

/** The selected files that the build compiles, by name. */
export async function compiledUnits(build: string, selection: Selection): Promise<Unit[]> {
  const listed = build.endsWith(".json") ? readDatabase(build) : undefined;
  const bench = new Workbench(listed?.[0].directory ?? build);
  const units = (listed ?? (await bench.unitsIn(selection.folder)))
    .filter(({ flags }) => flags.length > 0)
    .map((command) => ({ ...command, name: relative(bench.source, command.file) }));
  return selected(units, selection).sort((first, second) => (first.name < second.name ? -1 : 1));
}

export function checkPrecisely(engine: Engine, { file, directory, flags }: Unit, known?: Facets): UnitResult {
  const { options } = parseCommandLine([
    ...flags,
    "-Wcontext=precise",
    "-fwarn-after-errors",
    "-fmax-warnings=unlimited",
  ]);
  return engine.check({ file, directory, options, known });
}

export function lockFindings({ reports }: UnitResult): Report[] {
  return reports.filter(({ type }) => type === "CONTEXT");
}

export function percent(part: number, whole: number): string {
  return `${((100 * part) / Math.max(whole, 1)).toFixed(1)}%`;
}

/** The disk, but for one file. */
export class EditedFiles implements FileReader {
  private edit = { path: "", text: "", version: 0 };

  replace(path: string, text: string): void {
    this.edit = { path, text, version: this.edit.version + 1 };
  }

  state(path: string) {
    const state = diskReader.state(path);
    return state && path === this.edit.path ? { ...state, version: `edit ${this.edit.version}` } : state;
  }

  read(path: string, limit: number): Uint8Array {
    return path === this.edit.path ? Buffer.from(this.edit.text, "latin1") : diskReader.read(path, limit);
  }
}

/** A random number that the words alone decide. */
export function draw(...words: string[]): number {
  return createHash("sha256").update(words.join(" ")).digest().readUInt32BE();
}
