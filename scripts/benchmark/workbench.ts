/** A prepared kernel, the built executables, and scratch space to run one on the other. */
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { execa, execaSync } from "execa";
import type { CompileUnit } from "../../checkers/checker.ts";
import { packageRoot } from "../../checkers/support/package.ts";
import { planRun } from "../../src/app/plan.ts";
import { captureIo } from "../../src/base/io.ts";
import { parseArguments } from "../../src/cli/arguments.ts";
import { namedFolder, sourceOfBuild } from "../../src/workspace/tree.ts";
import { Workspace } from "../../src/workspace/workspace.ts";

export const RUNCHECKS = join(packageRoot, "dist/runchecks.cjs");
export const RUNCHECKS_SPARSE = join(packageRoot, "dist/runchecks-sparse.cjs");
/** The engine alone, on every file, with findings no cause for failure. */
export const DRIVER_OPTIONS = ["-f", "-w", "--run:sparse"];

export const ALL_WARNINGS = ["-Wsparse-all", "-fmax-warnings=unlimited"];

export type Variables = Readonly<Record<string, string>>;

export interface Unit extends CompileUnit {
  readonly flags: readonly string[];
  /** The warnings that the driver turns on, as sparse takes them. */
  readonly warnings: readonly string[];
}

export class Workbench {
  readonly build: string;
  readonly source: string;
  readonly scratch = mkdtempSync(join(tmpdir(), "runchecks-bench-"));

  constructor(build: string) {
    this.build = namedFolder("the kernel's build folder", build, process.cwd());
    this.source = sourceOfBuild(this.build);
    // Servers exit when their folder goes.
    process.on("exit", () => rmSync(this.scratch, { recursive: true, force: true }));
    process.on("SIGINT", () => process.exit(130));
  }

  /** The environment of a cold start. */
  emptyCache(): Variables {
    return { RUNCHECKS_CACHE_DIR: mkdtempSync(join(this.scratch, "cache-")) };
  }

  /** A compile database saves make's dry run. */
  async unitsIn(folder: string, database?: string): Promise<Unit[]> {
    const io = captureIo({ cwd: this.source, environment: { ...process.env, ...this.emptyCache() } });
    const commands = database === undefined ? ["--kbuild", this.build] : ["-p", database];
    const request = parseArguments([...DRIVER_OPTIONS, ...commands, folder], io);
    const { tasks } = await planRun(new Workspace(request, io));
    return tasks.map(({ job }) => ({
      ...job.unit,
      flags: job.unit.flags ?? [],
      warnings: [...job.arguments.filter((word) => word !== "-Wcontext=precise"), "-fmax-warnings=unlimited"],
    }));
  }

  /** Returns the path of a compile database of the units. */
  writeDatabase(units: readonly Unit[]): string {
    const path = join(this.scratch, "compile_commands.json");
    const entries = units.map(({ directory, file, flags }) => ({ directory, file, arguments: ["cc", ...flags, file] }));
    writeFileSync(path, JSON.stringify(entries));
    return path;
  }

  /** Starts a command as a person would. */
  start(words: readonly string[], variables: Variables, cwd = this.source) {
    return execa(words[0], words.slice(1), { cwd, env: variables, reject: false, stdin: "ignore" });
  }

  /** CPU time of a command and all that it starts: both sides then count as one core, whatever else is running. */
  async timed(
    words: string[],
    variables: Variables,
    cwd?: string,
  ): Promise<{ seconds: number; stdout: string; stderr: string }> {
    const script = 'TIMEFORMAT="%U %S"; time "$@"';
    const { stdout, stderr, exitCode } = await this.start(["bash", "-c", script, "bash", ...words], variables, cwd);
    if (exitCode !== 0) throw new Error(`${words[0]} failed:\n${stdout.slice(-1000)}\n${stderr.slice(-1000)}`);
    const [user, system] = (stderr.split("\n").at(-1) ?? "").split(" ").map(Number);
    return { seconds: user + system, stdout, stderr };
  }

  /** Runs a checker on one file, as kbuild would. */
  callAsKbuild(checker: readonly string[], { directory, flags, file }: Unit, variables: Variables = {}) {
    const env = { srctree: this.source, MAKELEVEL: "1", ...variables };
    return execa(checker[0], [...checker.slice(1), ...flags, file], {
      cwd: directory,
      env,
      reject: false,
      stdin: "ignore",
    });
  }

  /** What sparse says with every warning on. It is kept in `folder`, and taken from there if it is there already. */
  async sparseOutput(unit: Unit, folder: string | undefined): Promise<string> {
    const kept = folder && join(folder, `${relative(this.source, unit.file).replaceAll("/", "%")}.txt`);
    if (kept && existsSync(kept)) return readFileSync(kept, "utf8");
    const { stderr, code } = await this.callAsKbuild(
      ["sparse", ...ALL_WARNINGS, "-D__typeof_unqual__=__typeof__"],
      unit,
    );
    if (code === "ENOENT") throw new Error("sparse is not installed");
    if (kept) writeFileSync(kept, stderr);
    return stderr;
  }

  stopServer(variables: Variables): void {
    execaSync(RUNCHECKS, ["server", "stop"], { env: variables });
  }
}

export function everyNth<Item>(items: readonly Item[], step: number): Item[] {
  return items.filter((_item, index) => index % step === 0);
}
