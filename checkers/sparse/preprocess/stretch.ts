import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Position } from "../lex/position.ts";
import type { Provenance } from "../lex/provenance.ts";
import type { TokenChunk } from "./chunk.ts";
import type { CounterEffects } from "./counter.ts";
import type { Header } from "./header.ts";
import type { MacroEffects } from "./macro-table.ts";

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
export interface Stretch extends MacroEffects {
  readonly isRepeatable: boolean;
  readonly dialect: number;
  readonly provenance: Provenance;
  readonly counter: CounterEffects | undefined;
  readonly chunk: TokenChunk | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** Counts towards `Limit.ExpansionStepsPerUnit`. */
  readonly steps: number;
  readonly handover: Handover | undefined;
  /** The index of the token at which the next begins; undefined at the end of the file. */
  readonly end: number | undefined;
}

export const NO_DIAGNOSTICS: readonly Diagnostic[] = [];
