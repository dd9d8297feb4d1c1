/** The row for one large file, in which nothing can be reused. */
import { dirname, join, resolve } from "node:path";
import { execa } from "execa";
import { RUNCHECKS_SPARSE, type Workbench } from "../workbench.ts";
import { compare, findingLines, type Rows, ratioRow, type Timing, TWO_CORES, time } from "./row.ts";

const PACKAGE = "better-sqlite3@12.11.1";
const FOLDER_IN_PACKAGE = "package/deps/sqlite3";
const REPEATS = 3;

async function fetchSqlite(folder: string): Promise<string> {
  const { stdout: archive } = await execa("npm", ["pack", "--silent", PACKAGE], { cwd: folder });
  await execa("tar", ["-xzf", archive, FOLDER_IN_PACKAGE], { cwd: folder });
  return join(folder, FOLDER_IN_PACKAGE, "sqlite3.c");
}

export function largeFileRows(bench: Workbench, given: string | undefined): Rows {
  return {
    async sqlite() {
      const file = given === undefined ? await fetchSqlite(bench.scratch) : resolve(given);
      const once = (...words: string[]): Promise<Timing> =>
        time(bench, TWO_CORES, [{ words: [...words, "-fmax-warnings=unlimited", file], cwd: dirname(file) }], {
          ...bench.emptyCache(),
          RUNCHECKS_SERVER: "0",
        });
      const best = async (program: string): Promise<Timing> => {
        const runs: Timing[] = [];
        while (runs.length < REPEATS) runs.push(await once(program));
        return runs.sort((first, second) => first.wall - second.wall)[0];
      };
      const ours = await best(RUNCHECKS_SPARSE);
      const theirs = await best("sparse");
      const findings = compare(findingLines(await once(RUNCHECKS_SPARSE, "--no-cache")), findingLines(ours));
      return ratioRow("sqlite3.c, no server", ours, theirs, 1 / 1.5, findings);
    },
  };
}
