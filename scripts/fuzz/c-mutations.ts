/** Seeded damage to the project's own C cases, and the faults that it must not bring out. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Engine } from "../../checkers/sparse/engine/engine.ts";
import { MemoryFiles, memoryUnit, showResult } from "../../checkers/sparse/testing/support.ts";
import { findCases } from "../suite/run-case.ts";
import { Random } from "./random.ts";

export const OWN_CASES = fileURLToPath(new URL("../../checkers/sparse/validation", import.meta.url));

export interface Mutant {
  readonly source: string;
  readonly flags: string;
}

const PIECE = /\s+|\w+|"(?:\\.|[^"\n])*"|[<>=!&|+*/#-]{1,2}|./gs;
const EXTRA_PIECES = [
  ...`( ) { } [ ] ; , : ? * & = ... . -> ## # \\ " ' /* 0 -1 1.5 0x7fffffffffffffff 99999999999999999999 "" void char long double
    struct union enum typedef static extern inline const typeof sizeof _Alignof _Generic _Bool _BitInt __auto_type __int128
    asm goto case default switch return __attribute__ __label__ __context__ __COUNTER__ __VA_ARGS__ __VA_OPT__ _Pragma defined`.split(
    /\s+/,
  ),
  ...["if", "else", "endif", "define", "undef", "include"].map((directive) => `\n#${directive} `),
];
const FLAG_SETS = [
  "-Wsparse-all",
  "-Wsparse-all -Wcontext=precise",
  "-m32 -std=c23",
  "-E",
  "--emit=ir",
  "--emit=xml",
  "-fmacro-backtrace",
];

/** Each case as its pieces, without its comments. */
export function loadCorpus(folders: readonly string[]): string[][] {
  return folders
    .flatMap((folder) => findCases(folder).map((file) => readFileSync(join(folder, file), "latin1")))
    .map((text) => text.replace(/\/\*.*?\*\//gs, "").match(PIECE) ?? [])
    .filter((pieces) => pieces.length > 1);
}

/** The same seed and corpus always give the same mutant. */
export function mutate(corpus: readonly (readonly string[])[], seed: number): Mutant {
  const random = new Random(seed);
  const pieces = [...random.pick(corpus)];
  const isWord = (piece: string): boolean => /^\w/.test(piece);
  for (let edits = 1 + random.below(4); edits > 0; edits--) {
    const at = random.below(pieces.length + 1);
    const donor = random.below(2) === 0 ? pieces : random.pick(corpus);
    const from = random.below(donor.length + 1);
    const kind = random.below(6);
    if (kind === 0) pieces.splice(at, 1 + random.below(4));
    else if (kind === 1) pieces.splice(at, random.below(2), ` ${random.pick(EXTRA_PIECES)} `);
    else if (kind === 2) pieces.splice(at, 0, ...donor.slice(from, from + 1 + random.below(24)));
    // A word for a word mostly still parses, and so reaches the later stages.
    else
      pieces[pieces.findIndex((piece, index) => index >= at && isWord(piece))] = random.pick([
        ...donor.filter(isWord),
        "0",
      ]);
  }
  return { source: pieces.join(""), flags: random.pick(FLAG_SETS) };
}

/** Checks each mutant as a header: cold, and then twice with an engine that has seen all the others. */
export class FaultFinder {
  private readonly files = new MemoryFiles({ "main.c": '#include "mutant.h"\n' });
  private readonly engine = new Engine({ reader: this.files, memoryBudget: 64 << 20 });

  /** What went wrong, if anything did. */
  examine({ source, flags }: Mutant): string | undefined {
    this.files.write("mutant.h", Buffer.from(source, "latin1"));
    const unit = memoryUnit("main.c", flags);
    const results = [false, true, true].map((reuse) => this.engine.check(unit, reuse));
    const failure = results.map((result) => result.failure).find((found) => found?.stack !== undefined);
    if (failure !== undefined) return failure.stack;
    const [cold, ...warm] = results.map((result) => [...showResult(result), result.output].join("\n"));
    const other = warm.find((text) => text !== cold);
    return other === undefined ? undefined : `reuse changes the result\n--- cold\n${cold}\n--- with reuse\n${other}`;
  }
}
