/**
 * Applies the engine's safe fixes to a folder in a copy of a kernel, and has gcc compile each file that this affects,
 * with the fixes and without. Exits with 1 if an object differs, or if nothing was fixed.
 */
import { linkSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import { execa } from "execa";
import { sourcesBelow } from "../../src/workspace/named-paths.ts";
import { RUNCHECKS, type Unit, Workbench } from "./workbench.ts";

/** The warnings that have safe fixes and are off by default. */
const WARNINGS = "-Wconstant-suffix,-Wuniversal-initializer,-Wnewline-eof";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { folder: { type: "string", default: "arch/x86" } },
});
if (positionals.length !== 1) throw new Error("usage: fixed-objects.ts KERNEL_BUILD [--folder arch/x86]");
const bench = new Workbench(positionals[0]);

// Hard links need TMPDIR to be on the file system of the kernel. The copy shares its files with the kernel, and a fix replaces them.
const beside = mkdtempSync(join(tmpdir(), "runchecks-fixed-"));
process.on("exit", () => rmSync(beside, { recursive: true, force: true }));
const copy = join(beside, "linux");
await execa("cp", ["-al", bench.source, copy]);
const inCopy = (word: string): string => word.replaceAll(bench.source, copy);
const units = (await bench.unitsIn(values.folder)).map((unit) => ({
  ...unit,
  file: inCopy(unit.file),
  flags: unit.flags.map(inCopy),
}));

const options = ["-f", "-w", "-j1", "--run:sparse", `--to-sparse:${WARNINGS}`, "-p", bench.writeDatabase(units)];
const { stderr } = await bench.start([RUNCHECKS, "--fix", ...options], bench.emptyCache(), copy);
console.log(stderr.match(/^runchecks: .*/gm)?.join("\n"));

const originalOf = (file: string): string => join(bench.source, relative(copy, file));
const changed = [...sourcesBelow(copy, /\.[ch]$/)].filter(
  (file) => statSync(file).ino !== statSync(originalOf(file)).ino,
);

/** kbuild gives a checker its own flags, then `-Wp,-MMD` and the compiler's. */
function gcc({ directory, flags, file }: Unit, ...more: string[]) {
  const own = flags.slice(flags.findIndex((flag) => flag.startsWith("-Wp,-MMD")) + 1);
  return execa("gcc", [...own, "-g0", ...more, file], { cwd: directory });
}

async function readsChangedFile(unit: Unit): Promise<boolean> {
  const others = changed.filter((file) => !units.some((each) => each.file === file));
  if (changed.includes(unit.file) || others.length === 0) return changed.includes(unit.file);
  return (await gcc(unit, "-M")).stdout.split(/\s+/).some((path) => others.includes(resolve(unit.directory, path)));
}

async function objectsOf(affected: readonly Unit[]): Promise<Buffer[]> {
  const [objects, output] = [[] as Buffer[], join(bench.scratch, "unit.o")];
  for (const unit of affected) {
    await gcc(unit, "-c", "-o", output);
    objects.push(readFileSync(output));
  }
  return objects;
}

const affected: Unit[] = [];
for (const unit of units) if (await readsChangedFile(unit)) affected.push(unit);
const after = await objectsOf(affected);
for (const file of changed) {
  rmSync(file);
  linkSync(originalOf(file), file);
}
const before = await objectsOf(affected);
const different = affected.filter((_unit, index) => !before[index].equals(after[index]));
for (const { file } of different) console.log(`DIFFERENT: ${relative(copy, file)}`);
console.log(
  `${changed.length} files changed; ${affected.length - different.length} of ${affected.length} objects are identical`,
);
process.exitCode = different.length > 0 || affected.length === 0 ? 1 : 0;
