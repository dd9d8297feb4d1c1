/** The rows for the default checkers, against their tools called once for each file. */
import { join, relative } from "node:path";
import { execa } from "execa";
import { memoize } from "../../../src/base/memoize.ts";
import { everyNth, RUNCHECKS, type Workbench } from "../workbench.ts";
import { sparseCall } from "./engine.ts";
import { compare, findingLines, ONE_CORE, type Rows, ratioRow, sum, type Timing, time } from "./row.ts";

const CHECKPATCH = "scripts/checkpatch.pl --terse --show-types --strict --max-line-length=110 -f".split(" ");
/** With -Wall, it has findings to compare. */
const KERNEL_DOC = ["scripts/kernel-doc", "-none", "-Wall"];
/** Both sides get the same sample, which must stay large enough to be called a folder. */
const LARGEST_STEP = 2;

/** Each finding as its file, its line and the end of its message. */
function findingsIn({ output }: Timing, shape: RegExp, lineOffset = 0): string[] {
  return Array.from(output.matchAll(shape), ([, file, line = "0", text]) =>
    [file, Number(line) + lineOffset, text.trim().slice(-20)].join(" "),
  );
}

/** checkpatch.pl keeps a list of CamelCase names in its current folder. It gets a copy, with that list ready. */
async function warmCopy(bench: Workbench): Promise<string> {
  const copy = join(bench.scratch, "linux");
  await execa("sh", ["-c", 'cp -al "$0" "$1" || cp -afT "$0" "$1"', bench.source, copy]);
  await bench.start(["sh", "-c", "echo 'int CamelCase;' >warm.c; scripts/checkpatch.pl --strict -f warm.c"], {}, copy);
  return copy;
}

export function defaultCheckerRows(bench: Workbench, folder: string, every: number): Rows {
  const runs = memoize(async (path: string) => {
    const units = everyNth(await bench.unitsIn(path), Math.min(every, LARGEST_STEP));
    const files = units.map(({ file }) => relative(bench.source, file));
    const options = ["-f", "-n", "-w", "-j1", "--stats", "--to-checkdoc:-Wall", "-p", bench.writeDatabase(units)];
    const call = { words: [RUNCHECKS, ...options, ...files], cwd: bench.source };
    const variables = { ...bench.emptyCache(), RUNCHECKS_SERVER: "0" };
    const first = await time(bench, ONE_CORE, [call], variables);
    return { units, files, first, second: await time(bench, ONE_CORE, [call], variables) };
  });

  return {
    async default() {
      const { units, files, first } = await runs(folder);
      const cwd = await warmCopy(bench);
      const onEachFile = (tool: readonly string[]): Promise<Timing> => {
        const calls = files.map((file) => ({ words: [...tool, file], cwd }));
        return time(bench, ONE_CORE, calls, { PYTHONDONTWRITEBYTECODE: "1" });
      };
      const checkpatch = await onEachFile(CHECKPATCH);
      const kernelDoc = await onEachFile(KERNEL_DOC);
      const sparse = await time(bench, ONE_CORE, units.map(sparseCall));
      const expected = [
        ...findingsIn(checkpatch, /^(\S+?):(\d+): [A-Z]+:\w+: (.*)/gm),
        ...findingsIn(kernelDoc, /^(\S+?):(\d+): (?:warning|error): (.*)/gm),
        ...findingsIn(kernelDoc, /^Warning: (\S+?):(\d+) (.*)/gm, 1),
      ];
      const found = findingsIn(first, /^(\S+?)(?::(\d+))?: CHECK\w+:\w+: \w+: (.*)/gm);
      const title = `The three default checkers, \`${folder}\` (${files.length} files), empty cache, one core`;
      const findings = compare(new Set(expected), new Set(found));
      return ratioRow(title, first, sum([checkpatch, kernelDoc, sparse]), 2.5, findings);
    },

    async unchanged() {
      const { first, second } = await runs(folder);
      const [, hits, jobs] = /result cache hits.*\((\d+) of (\d+)\)/.exec(second.output) ?? [];
      const camelCase = new Set(second.output.match(/^\S+?(?=:\d+: CHECKPATCH:CAMELCASE)/gm)).size;
      return {
        title: `The same with nothing changed (${camelCase} files with \`CAMELCASE\`)`,
        target: "no checker runs",
        measured: `${Number(jobs) - Number(hits)} of ${jobs} jobs run (${second.wall.toFixed(1)} s)`,
        isMet: hits !== undefined && hits === jobs,
        findings: compare(findingLines(first), findingLines(second)),
      };
    },
  };
}
