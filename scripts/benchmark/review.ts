/** Measures `runchecks review` against the same checks by hand. See Documentation/review.md. */
import { availableParallelism } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import type { ReportDocument } from "../../src/report/document.ts";
import { sourceOfBuild } from "../../src/workspace/tree.ts";
import { commitSeries, edit, git, putUnderGit } from "./review-series.ts";
import { RUNCHECKS, Workbench } from "./workbench.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    header: { type: "string", default: "fs/fat/fat.h" },
    jobs: { type: "string", default: `${availableParallelism()}` },
    "skip-by-hand": { type: "boolean" },
  },
});
if (positionals.length !== 2)
  throw new Error("usage: review.ts KERNEL_BUILD FOLDER [--header H] [--jobs N] [--skip-by-hand]");
const home = resolve(positionals[1]);
await putUnderGit(sourceOfBuild(resolve(positionals[0])), home);
const bench = new Workbench(join(home, "build"));
const { source, build } = bench;
const folder = dirname(values.header);
await git(source, "checkout", "-qf", "base");
const files = (await bench.unitsIn(folder)).map(({ file }) => relative(source, file));
const commits = await commitSeries(source, files, values.header);

/** Without these, Debian's sparse meets errors in Linux 7.3, after which it gives no warnings. */
const SPARSE = "sparse -D__typeof_unqual__=__typeof__ '-D__builtin_strlen(s)=(sizeof(s)-1)'";

interface Cost {
  cpu: number;
  wall: number;
}

async function timed(cost: Cost, words: string[], variables = {}): Promise<string> {
  const began = performance.now();
  const { seconds, stdout } = await bench.timed(words, variables);
  cost.cpu += seconds;
  cost.wall += (performance.now() - began) / 1000;
  return stdout;
}

/** What `after` has more often than `before`. */
function added(before: readonly string[], after: readonly string[]): string[] {
  const left = [...before];
  return after.filter((line) => !left.includes(line) || left.splice(left.indexOf(line), 1).length === 0);
}

/** As netdev's CI does it, but only in the one folder, which is built beforehand. Findings are `PATCH FILE TEXT`. */
async function byHand(cost: Cost): Promise<string[]> {
  const shell = (command: string, paid = cost): Promise<string> => timed(paid, ["sh", "-c", `${command} 2>&1; true`]);
  const make = `make -s -j${values.jobs} O=${build} ${folder}/`;
  await shell(`git checkout -q base && ${make}`, { cpu: 0, wall: 0 });
  const found: string[] = [];
  for (const [index, commit] of commits.entries()) {
    const touched = await git(source, "diff-tree", "-r", "--name-only", "--no-commit-id", commit);
    const findingsAt = async (revision: string): Promise<string[]> => {
      const sparse = await shell(`git checkout -q ${revision} && touch ${touched} && ${make} C=1 CHECK="${SPARSE}"`);
      const documents = await shell(`scripts/kernel-doc -none ${touched} 2>&1 | sort -u`);
      const lines = [
        ...sparse.matchAll(/^\S*?([^/\s]+):\d+:\d+: (?:warning|error): (.*)/gm),
        ...documents.matchAll(/^Warning: \S*?([^/\s]+):\d+ (.*)/gm),
      ];
      return lines.map(([, file, text]) => `${file} ${text}`);
    };
    const brought = added(await findingsAt(`${commit}~`), await findingsAt(commit));
    const style = await shell(
      `git format-patch -1 --stdout ${commit} | scripts/checkpatch.pl --strict --terse --show-types -`,
    );
    const types = Array.from(style.matchAll(/ (?:ERROR|WARNING|CHECK):(\w+):/g), ([, type]) => type);
    found.push(...[...brought, ...types].map((text) => `${index + 1} ${text}`));
  }
  await git(source, "checkout", "-q", "series");
  return found;
}

const cache = bench.emptyCache();

async function review(title: string): Promise<{ cost: Cost; found: string[] }> {
  const cost = { cpu: 0, wall: 0 };
  const words = [RUNCHECKS, "review", "-w", `-j${values.jobs}`, "--kbuild", build, "--format=json", "base.."];
  const { findings }: ReportDocument = JSON.parse(await timed(cost, words, cache));
  console.log(`${title}: ${cost.wall.toFixed(1)} s, ${cost.cpu.toFixed(1)} s of CPU, ${findings.length} new findings`);
  const found = findings.map(({ patch, checker, type, file, message }) =>
    checker === "checkpatch" ? `${patch} ${type}` : `${patch} ${file.replace(/.*\//, "")} ${message}`,
  );
  return { cost, found };
}

const ours = await review(`runchecks review of ${folder} (${files.length} files), empty cache`);
await git(source, "commit", "-q", "--amend", "-s", "-m", "last: say it in other words", "-m", "A reason.");
await review("after rewording the last patch");
edit(
  join(source, await git(source, "diff-tree", "-r", "--name-only", "--no-commit-id", "HEAD")),
  (text) => `${text}\n/* The end. */\n`,
);
await git(source, "commit", "-qa", "--amend", "--no-edit");
await review("after amending it");

if (!values["skip-by-hand"]) {
  const cost = { cpu: 0, wall: 0 };
  const theirs = await byHand(cost);
  console.log(`by hand: ${cost.wall.toFixed(1)} s, ${cost.cpu.toFixed(1)} s of CPU, ${theirs.length} new findings`);
  const [wall, cpu] = [cost.wall / ours.cost.wall, cost.cpu / ours.cost.cpu].map((ratio) => ratio.toFixed(1));
  console.log(`from an empty cache, ${wall} times as fast, and ${cpu} times in CPU`);
  // A redeclaration's message goes on with the place of the first, which the two spell differently.
  const [left, right] = [theirs, ours.found].map((lines) =>
    lines.map((line) => line.replace(/ \(originally declared.*/, "")),
  );
  for (const line of added(right, left)) console.log(`only by hand: ${line}`);
  for (const line of added(left, right)) console.log(`only runchecks: ${line}`);
}
