/** Compares the engine with sparse on random programs, and prints those on which they differ for no known reason. */
import { parseArgs } from "node:util";
import { OWN_CASES } from "../fuzz/c-mutations.ts";
import { firstDifference, knownDifference } from "./sparse-differences.ts";
import { mutation, validFiles } from "./sparse-mutations.ts";
import { type Comparison, compareWithSparse } from "./sparse-peer.ts";
import { typePair } from "./sparse-type-pairs.ts";

const USAGE = `usage: sparse-compare.ts types | mutations [FOLDER...] [--seed N] [--count N] [--keep FILE] [--show]
  --keep FILE  keep sparse's answers there, and use those that are there already
  --show       print each program whose difference is not a known one`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    count: { type: "string", default: "2000" },
    keep: { type: "string" },
    show: { type: "boolean", default: false },
  },
});
const [oracle, ...folders] = positionals;
if (oracle !== "types" && oracle !== "mutations") {
  console.error(USAGE);
  process.exit(2);
}

const files = oracle === "mutations" ? await validFiles([OWN_CASES, ...folders], values.keep) : undefined;
const seeds = Array.from({ length: Number(values.count) }, (_, index) => Number(values.seed) + index);
const probes = seeds.map((seed) => (files === undefined ? typePair(seed) : mutation(files, seed)));
const comparisons = (await compareWithSparse(probes, values.keep)).filter(
  ({ theirs, ours }) => theirs.length + ours.length > 0,
);

const reasons = new Map<string, number>();
for (const comparison of comparisons.filter((other) => firstDifference(other) >= 0)) {
  const reason = knownDifference(comparison);
  if (reason !== undefined) reasons.set(reason, (reasons.get(reason) ?? 0) + 1);
  else if (values.show) {
    const { flags, source, theirs, ours } = comparison;
    console.log([`=== ${flags}`, source, "--- sparse", ...theirs, "--- the engine", ...ours, ""].join("\n"));
  }
}

function summarise(title: string, differs: (comparison: Comparison) => boolean): void {
  const different = comparisons.filter(differs);
  const unexplained = different.filter((comparison) => knownDifference(comparison) === undefined);
  const share = ({ length }: Comparison[]): string => `${(100 - (100 * length) / comparisons.length).toFixed(2)}%`;
  console.log(`${title}: ${share(different)} the same, ${share(unexplained)} with the known differences`);
}

for (const [reason, count] of [...reasons].sort((first, second) => second[1] - first[1]))
  console.log(`${String(count).padStart(6)}  ${reason}`);
console.log(`${probes.length} programs, ${comparisons.length} with a diagnostic`);
summarise("first diagnostic", (comparison) => firstDifference(comparison) === 0);
summarise("whole output", (comparison) => firstDifference(comparison) >= 0);
