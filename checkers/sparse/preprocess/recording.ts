import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Position } from "../lex/position.ts";
import type { Provenance } from "../lex/provenance.ts";
import type { TokenChunk } from "./chunk.ts";
import { type Counter, type CounterEffects, CounterSite } from "./counter.ts";
import type { Header } from "./header.ts";
import type { MacroEffects, MacroTable } from "./macro-table.ts";

export interface HeaderRequest {
  readonly header: Header;
  readonly isAngled: boolean;
  /** `#include_next`. */
  readonly isNext: boolean;
  /** `-include`, which looks in the current folder even after `-I-`. */
  readonly isForced: boolean;
  readonly position: Position;
}

/** A directive that ends its stretch, because what it does depends on more than macros. */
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
  readonly next: Site | undefined;
}

const MOST_RECORDINGS = 8;
/** Two numbers here, and a share of the syntax tree that hangs on the chunk. */
const BYTES_PER_TOKEN = 64;
const BYTES_PER_RECORDING = 600;

/** A place in a file where a stretch starts. */
export class Site {
  /** The most recently used comes first. */
  private readonly recordings: Recording[] = [];
  private ownCounterSite: CounterSite | undefined = undefined;

  constructor(readonly start: number) {}

  get counterSite(): CounterSite {
    this.ownCounterSite ??= new CounterSite();
    return this.ownCounterSite;
  }

  find(dialect: number, provenance: Provenance, macros: MacroTable, counter: Counter): Recording | undefined {
    const recordings = this.recordings;
    for (let index = 0; index < recordings.length; index++) {
      const recording = recordings[index];
      if (!recording.isRepeatable || recording.dialect !== dialect || recording.provenance !== provenance) continue;
      if (recording.counter !== undefined && !counter.agreesWith(this.counterSite, recording.counter)) continue;
      if (!macros.agreesWith(recording.reads)) continue;
      for (let later = index; later > 0; later--) recordings[later] = recordings[later - 1];
      recordings[0] = recording;
      return recording;
    }
    return undefined;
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
    const dropped = this.recordings.length === MOST_RECORDINGS ? this.recordings.pop() : undefined;
    const freed = dropped === undefined ? 0 : this.weigh(dropped);
    const taken = this.weigh(recording);
    this.recordings.unshift(recording);
    return taken - freed;
  }

  /** Of a recording that is not in the list. */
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
