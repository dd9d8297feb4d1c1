/** The long run of the C fuzzer: `npx tsx scripts/fuzz/c.ts [--seed N] [--seconds N] [folders of more cases]`. */
import { runInNewContext } from "node:vm";
import yargs from "yargs";
import { FaultFinder, loadCorpus, type Mutant, mutate, OWN_CASES } from "./c-mutations.ts";

const HANG_MILLISECONDS = 10_000;
const SHRINK_MILLISECONDS = 3000;

const {
  seed: firstSeed,
  seconds,
  _: folders,
} = yargs(process.argv.slice(2))
  .options({ seed: { type: "number", default: 1 }, seconds: { type: "number", default: 600 } })
  .strictOptions()
  .parseSync();

let finder = new FaultFinder();

function examine(mutant: Mutant): string | undefined {
  try {
    return runInNewContext("examine()", { examine: () => finder.examine(mutant) }, { timeout: HANG_MILLISECONDS });
  } catch (error) {
    finder = new FaultFinder();
    return String(error);
  }
}

/** Faults count as one if they have the same message, but for numbers, and come from the same place. */
function kindOf(fault: string | undefined): string | undefined {
  const [message, place] = fault?.split("\n") ?? [];
  return message === undefined ? undefined : `${message.replace(/\d+/g, "N")} ${place ?? ""}`;
}

/** Takes out ever smaller runs of words for as long as the fault stays. */
function shrink({ source, flags }: Mutant, kind: string): string {
  const deadline = Date.now() + SHRINK_MILLISECONDS;
  let words: string[] = source.match(/\s*(?:\w+|\S)/g) ?? [];
  for (let size = words.length >> 1; size > 0; size = size > 8 ? size >> 1 : size - 1) {
    for (let start = 0; start < words.length && Date.now() < deadline; ) {
      const fewer = words.toSpliced(start, size);
      if (kindOf(examine({ source: `${fewer.join("")}\n`, flags })) === kind) words = fewer;
      else start += size > 8 ? size : 1;
    }
  }
  return words.join("").trim();
}

const corpus = loadCorpus([OWN_CASES, ...folders.map(String)]);
const kinds = new Set<string>();
const deadline = Date.now() + seconds * 1000;
let seed = firstSeed;
for (; Date.now() < deadline; seed++) {
  const mutant = mutate(corpus, seed);
  const fault = examine(mutant);
  const kind = kindOf(fault);
  if (kind === undefined || kinds.has(kind)) continue;
  kinds.add(kind);
  console.log(`=== seed ${seed}, ${mutant.flags}\n${shrink(mutant, kind)}\n---\n${fault}\n`);
}
console.log(`${seed - firstSeed} mutants, ${kinds.size} kinds of fault`);
process.exitCode = kinds.size === 0 ? 0 : 1;
