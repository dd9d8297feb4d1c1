/** Seeded mutations of sample inputs. `RUNCHECKS_FUZZ_RUNS` and `RUNCHECKS_FUZZ_SEED` make a longer or another run. */
import fc from "fast-check";

export const FUZZ_SETTINGS = {
  numRuns: Number(process.env.RUNCHECKS_FUZZ_RUNS ?? 300),
  seed: Number(process.env.RUNCHECKS_FUZZ_SEED ?? 1),
};

const ODD_TEXT = [..."\0\r\n\t\\|:#\"'{}[]()@-+ \x1b\xe9\u2028\ufeff", "\ud800", "99999999999999999999", "__proto__"];

/** One of the samples with a few stretches replaced: by nothing, by odd text, or by copies of another stretch. */
export function mutationsOf(samples: readonly string[]): fc.Arbitrary<string> {
  const edit = fc.record({
    at: fc.nat(),
    removed: fc.nat(12),
    inserted: fc.oneof(fc.constant(""), fc.constantFrom(...ODD_TEXT), fc.tuple(fc.nat(), fc.nat(40))),
    copies: fc.constantFrom(1, 1, 1, 2, 500),
  });
  return fc.tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 8 })).map(([sample, edits]) =>
    edits.reduce((text, { at, removed, inserted, copies }) => {
      const start = at % (text.length + 1);
      const piece =
        typeof inserted === "string" ? inserted : sample.slice(inserted[0] % sample.length).slice(0, inserted[1]);
      return text.slice(0, start) + piece.repeat(copies) + text.slice(start + removed);
    }, sample),
  );
}

export function fuzz(samples: readonly string[], property: (text: string) => void): void {
  fc.assert(fc.property(mutationsOf(samples), property), FUZZ_SETTINGS);
}
