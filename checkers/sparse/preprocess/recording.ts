import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Position } from "../lex/position.ts";
import type { Provenance } from "../lex/provenance.ts";
import type { TokenChunk } from "./chunk.ts";
import { type Counter, type CounterEffects, type CounterScope, CounterSite } from "./counter.ts";
import type { Header } from "./header.ts";
import type { MacroEffects, MacroTable } from "./macro-table.ts";
import { Miss, type MissCause } from "./misses.ts";

export interface HeaderRequest {
  readonly header: Header;
  readonly isAngled: boolean;
  /** `#include_next`. */
  readonly isNext: boolean;
  /** `-include`, which looks in the current folder even after `-I-`. */
  readonly isForced: boolean;
  readonly position: Position;
}

/**
 * `#include` or `#pragma once`. These depend on more than macros, so they end a stretch, and `UnitWalk` carries them
 * out.
 */
export type Handover = HeaderRequest | "once";

/**
 * What one stretch of a file gave. A stretch runs up to an `#include`, a `Word.Cut` or the end of the file.
 *
 * It holds again wherever the file has the same name, bytes and provenance, the dialect is the same, every name in
 * `reads` has the same definition, and the counter agrees. A stretch that looked at anything else is not `isRepeatable`.
 */
export interface Recording extends MacroEffects {
  readonly isRepeatable: boolean;
  readonly dialect: number;
  readonly provenance: Provenance;
  readonly counter: CounterEffects | undefined;
  readonly chunk: TokenChunk | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** Counts towards `Limit.ExpansionStepsPerUnit`. */
  readonly steps: number;
  readonly handover: Handover | undefined;
  /** Undefined at the end of the file. */
  readonly next: StretchSite | undefined;
}

export const NO_DIAGNOSTICS: readonly Diagnostic[] = [];

/** What decides whether a recording holds. */
export interface Circumstances {
  /** Differs from unit to unit. */
  readonly unit: number;
  readonly dialect: number;
  readonly provenance: Provenance;
  readonly macros: MacroTable;
  readonly counter: Counter;
}

/** A site keeps this many, and one more for each time that the unit has come by, as it does in a list of X-macros. */
const SPARE_RECORDINGS = 7;
const MOST_RECORDINGS = 64;
/** A token and its position, and a share of the syntax trees that are kept with the chunk. */
const BYTES_PER_TOKEN = 24;
const BYTES_PER_RECORDING = 600;

/** A place in a file where a stretch starts. */
export class StretchSite {
  /** The most recently used comes first. */
  readonly recordings: Recording[] = [];
  readonly counterScopes: CounterScope[] = [];
  private ownCounterSite: CounterSite | undefined = undefined;
  private unit = 0;
  private passes = 0;

  constructor(readonly start: number) {}

  get counterSite(): CounterSite {
    this.ownCounterSite ??= new CounterSite(this.counterScopes);
    return this.ownCounterSite;
  }

  find(now: Circumstances): Recording | undefined {
    this.passes = this.unit === now.unit ? this.passes + 1 : 1;
    this.unit = now.unit;
    const recordings = this.recordings;
    for (let index = 0; index < recordings.length; index++) {
      const recording = recordings[index];
      if (this.judge(recording, now) !== Miss.None) continue;
      for (let later = index; later > 0; later--) recordings[later] = recordings[later - 1];
      recordings[0] = recording;
      return recording;
    }
    return undefined;
  }

  /** After `find` has failed: what kept the closest recording from holding, and the macro that is to blame if one is. */
  explainMiss(now: Circumstances): MissCause {
    let cause: MissCause = { miss: Miss.NoRecording, macro: undefined };
    for (const recording of this.recordings) {
      const miss = this.judge(recording, now);
      if (miss !== Miss.None && miss > cause.miss)
        cause = { miss, macro: miss === Miss.Macro ? recording.reads[0] : undefined };
    }
    return cause;
  }

  private judge(recording: Recording, { dialect, provenance, macros, counter }: Circumstances): Miss {
    if (!recording.isRepeatable) return Miss.Unrepeatable;
    if (recording.dialect !== dialect) return Miss.Dialect;
    if (recording.provenance !== provenance) return Miss.Provenance;
    if (!macros.agreesWith(recording.reads)) return Miss.Macro;
    const counts = recording.counter === undefined || counter.agreesWith(this.counterSite, recording.counter);
    return counts ? Miss.None : Miss.Counter;
  }

  /** An earlier chunk with the same content, on which the parser may have hung its work; else `chunk` itself. */
  share(chunk: TokenChunk): TokenChunk {
    for (const { chunk: earlier } of this.recordings) {
      if (earlier && areEqual(earlier.tokens, chunk.tokens) && areEqual(earlier.positions, chunk.positions))
        return earlier;
    }
    return chunk;
  }

  /** Returns about how many more bytes the site now holds. */
  add(recording: Recording): number {
    const room = Math.min(SPARE_RECORDINGS + this.passes, MOST_RECORDINGS);
    const dropped = this.recordings.length >= room ? this.recordings.pop() : undefined;
    const freed = dropped === undefined ? 0 : this.weigh(dropped);
    const taken = this.weigh(recording);
    this.recordings.unshift(recording);
    return taken - freed;
  }

  /** The bytes that a recording holds beyond those in the list, which it must not be in itself. */
  private weigh({ reads, writes, chunk }: Recording): number {
    const isShared = chunk === undefined || this.recordings.some((other) => other.chunk === chunk);
    return (
      BYTES_PER_RECORDING +
      reads.byteLength +
      writes.byteLength +
      (isShared ? 0 : chunk.tokens.length * BYTES_PER_TOKEN)
    );
  }
}

function areEqual(left: Int32Array, right: Int32Array): boolean {
  if (left.length !== right.length) return false;
  for (let index = 0; index < left.length; index++) {
    if (left[index] !== right[index]) return false;
  }
  return true;
}
