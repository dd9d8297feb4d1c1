/** Why text had to be preprocessed anew, for `--stats`. */
import type { SpellingTable, Token } from "../lex/token.ts";

/** Why a recording does not hold. The later in this list, the closer it came. */
export const enum Miss {
  NoRecording,
  Unrepeatable,
  Dialect,
  Provenance,
  Macro,
  Counter,
  None,
}

const WORDING: Readonly<Record<Exclude<Miss, Miss.None>, string>> = {
  [Miss.NoRecording]: "first use",
  [Miss.Unrepeatable]: "__has_include or the like",
  [Miss.Dialect]: "other language options",
  [Miss.Provenance]: "used from another folder",
  [Miss.Macro]: "a macro differs",
  [Miss.Counter]: "__COUNTER__ differs",
};

export interface MissCause {
  readonly miss: Exclude<Miss, Miss.None>;
  /** The name that differs, for `Miss.Macro`. */
  readonly macro: Token | undefined;
}

/** Counts tokens under names of the form `list:item`. */
export class MissTally {
  readonly counters: Record<string, number> = {};

  constructor(
    private readonly spellings: SpellingTable,
    private readonly reuses: boolean,
  ) {}

  add(file: { readonly name: string; readonly isKept: boolean }, { miss, macro }: MissCause, tokens: number): void {
    if (tokens === 0) return;
    const count = (counter: string): void => {
      this.counters[counter] = (this.counters[counter] ?? 0) + tokens;
    };
    count(`missedBecause:${file.isKept ? WORDING[miss] : this.reuses ? "not in a header" : "reuse is off"}`);
    if (macro !== undefined) count(`missedForMacro:${this.spellings.text(macro)}`);
    if (miss !== Miss.NoRecording) count(`missedInHeader:${file.name.split("/").slice(-2).join("/")}`);
  }
}
