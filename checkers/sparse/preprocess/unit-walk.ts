/**
 * Follows the `#include`s of one unit. A file is taken in stretches: runs of text that end at an `#include`, at a
 * `Word.Cut` or with the file. Each stretch is replayed from a recording if one still holds, and else goes to the
 * `StretchRunner`, whose result is recorded for later units.
 */
import { type DiagnosticKind, type DiagnosticList, UnitAbandoned } from "../diagnostics/diagnostic.ts";
import { preprocessorDiagnostics as messages } from "../diagnostics/preprocessor.ts";
import { Limit, PastLimit } from "../language/limits.ts";
import { toByteText } from "../lex/encoding.ts";
import { NO_POSITION, type Position } from "../lex/position.ts";
import { Provenance } from "../lex/provenance.ts";
import type { Token } from "../lex/token.ts";
import type { TokenChunk } from "./chunk.ts";
import { type Candidate, type FileCache, UnreadableFile } from "./file-cache.ts";
import type { MissTally } from "./misses.ts";
import type { TextPrinter } from "./printer.ts";
import { type Circumstances, type Extras, FIRST_SITE, Field, NONE, type Recordings } from "./recordings.ts";
import type { SourceFile } from "./source-file.ts";
import type { SourceMap } from "./source-map.ts";
import type { HeaderRequest } from "./stretch.ts";
import type { StretchRunner } from "./stretch-runner.ts";
import type { Inclusion, Workbench } from "./workbench.ts";

export class UnitWalk {
  readonly chunks: TokenChunk[] = [];
  /** For each chunk: where the `NULL` that holds at its end is defined, if there is one. */
  private readonly nullDefinitions: Position[] = [];
  private readonly nullName: Token;
  /** The positions at which `NULL` is not defined yet; worked out when a fix first asks. */
  private beforeNull: ReadonlySet<Position> | undefined;
  tokenCount = 0;
  replayedTokenCount = 0;
  /** Those that were not replayed, but can be from now on. */
  recordedTokenCount = 0;
  private inclusionCount = 0;
  private sourceBytes = 0;
  private steps = 0;
  /** The identities of the files that have said `#pragma once`. */
  private readonly includedOnce = new Set<string>();

  constructor(
    private readonly bench: Workbench,
    private readonly runner: StretchRunner,
    private readonly files: FileCache,
    private readonly sources: SourceMap,
    private readonly diagnostics: DiagnosticList,
    private readonly printer: TextPrinter | undefined,
    private readonly unit: number,
    private readonly misses: MissTally,
  ) {
    this.nullName = bench.spellings.identifier("NULL");
    bench.macros.reserve();
  }

  /** Whether the macro `NULL` could be written in the place of the token at a position. */
  knowsNullAt(position: Position): boolean {
    const { sources } = this;
    this.beforeNull ??= new Set(
      this.chunks.flatMap(({ positions }, index) => {
        const definition = this.nullDefinitions[index];
        if (definition === NO_POSITION) return [...positions];
        const isInSameFile = sources.locate(definition).path === sources.locate(positions[0]).path;
        return isInSameFile ? [...positions].filter((each) => sources.plain(each) < definition) : [];
      }),
    );
    return !this.beforeNull.has(position);
  }

  walk(inclusion: Inclusion, includer: SourceFile | undefined, identity: string): void {
    const file = inclusion.file;
    if (file.lastUnit !== this.unit) {
      file.lastUnit = this.unit;
      this.sources.add(file, includer, inclusion.provenance);
    }
    this.sourceBytes += file.text.length;
    for (const diagnostic of file.lexerDiagnostics) this.diagnostics.add(diagnostic);
    const { macros, counter, unit } = this.bench;
    const now: Circumstances = {
      unit: this.unit,
      dialect: unit.dialect,
      provenance: inclusion.provenance,
      macros,
      counter,
    };
    const { recordings } = file;
    let site = FIRST_SITE;
    do {
      const at = this.replay(recordings, site, now) || this.record(inclusion, site, now);
      const { words } = recordings;
      if (words[at + Field.Extras] !== NONE)
        for (const diagnostic of (recordings.extras[words[at + Field.Extras]] as Extras).diagnostics)
          this.diagnostics.add(diagnostic);
      if (words[at + Field.Chunk] !== NONE) this.addChunk(recordings.chunks[words[at + Field.Chunk]] as TokenChunk);
      if (this.tokenCount > Limit.TokensPerUnit) throw new PastLimit("too many tokens", Limit.TokensPerUnit);
      this.steps += words[at + Field.Steps];
      if (this.steps > Limit.ExpansionStepsPerUnit)
        throw new PastLimit("too many macro expansions", Limit.ExpansionStepsPerUnit);
      site = words[at + Field.NextSite];
      const handover = recordings.handoverOf(at);
      if (handover === "once") this.includedOnce.add(identity);
      else if (handover !== undefined) this.include(handover, inclusion);
    } while (site !== NONE);
  }

  private addChunk(chunk: TokenChunk): void {
    const { macros } = this.bench;
    this.chunks.push(chunk);
    const hasNull = macros.isMacro(macros.bindings[this.nullName]);
    this.nullDefinitions.push(hasNull ? macros.definedAt[this.nullName] : NO_POSITION);
  }

  private replay(recordings: Recordings, site: number, now: Circumstances): number {
    const at = recordings.find(site, now);
    if (at === NONE) return NONE;
    recordings.replay(at, now);
    this.tokenCount += recordings.words[at + Field.TokenCount];
    this.replayedTokenCount += recordings.words[at + Field.TokenCount];
    return at;
  }

  private record(inclusion: Inclusion, site: number, now: Circumstances): number {
    const { file } = inclusion;
    const { recordings, bytesHeld } = file;
    const cause = recordings.explainMiss(site, now);
    const stretch = this.runner.run(inclusion, recordings.startOf(site), this.printer);
    const at = recordings.add(site, stretch);
    if (file.isKept) this.files.charge(file, file.bytesHeld - bytesHeld);
    this.tokenCount += this.bench.stacks.workTop;
    if (stretch.isRepeatable) this.recordedTokenCount += this.bench.stacks.workTop;
    this.misses.add(file, cause, this.bench.stacks.workTop);
    return at;
  }

  include(request: HeaderRequest, from: Inclusion): void {
    const { unit } = this.bench;
    const { header, position } = request;
    const isPlainlyAngled = request.isAngled && !request.isNext;
    // Two of three requests are for a header that the unit has already.
    if (isPlainlyAngled && this.isGuardedBy(unit.search.knownGuardOf(header))) return;
    const found = unit.search.find(request, from);
    if (found === undefined && unit.passesMissingHeaders) return;
    if (found === undefined) this.abandon(messages.cannotOpen, position, toByteText(header.name));
    const identity = found.state?.identity ?? "";
    if (this.includedOnce.size > 0 && this.includedOnce.has(identity)) return;
    const file = this.load(found, position);
    if (isPlainlyAngled) header.guard = file.guard;
    if (this.isGuardedBy(file.guard)) return;

    if (from.depth >= Limit.IncludeDepth)
      this.abandon(messages.pastLimit, position, "#include nested too deeply", Limit.IncludeDepth);
    if (++this.inclusionCount > Limit.InclusionsPerUnit)
      throw new PastLimit("too many files included", Limit.InclusionsPerUnit);
    if (this.sourceBytes > Limit.SourceBytesPerUnit)
      throw new PastLimit("too many bytes included", Limit.SourceBytesPerUnit);
    found.home ??= this.files.homeOf(found.directory, found.name);
    const { nextFolder } = unit.search;
    const provenance = this.provenanceOf(found, from);
    this.walk({ file, home: found.home, nextFolder, depth: from.depth + 1, provenance }, from.file, identity);
  }

  private isGuardedBy(guard: Token): boolean {
    const { macros } = this.bench;
    return guard !== 0 && macros.isMacro(macros.bindings[guard]);
  }

  /** Of the header that was found last. A source file that is included is part of the one being checked. */
  private provenanceOf({ name, parent }: Candidate, from: Inclusion): Provenance {
    const { search, provenanceOf } = this.bench.unit;
    if (search.isSystemHeader(from.provenance === Provenance.System)) return Provenance.System;
    return name.endsWith(".c") ? Provenance.Home : provenanceOf(parent);
  }

  private load(candidate: Candidate, position: Position): SourceFile {
    try {
      const file = this.files.load(candidate);
      this.bench.macros.reserve();
      return file;
    } catch (error) {
      if (!(error instanceof UnreadableFile)) throw error;
      this.abandon(messages.cannotRead, position, toByteText(candidate.name), error.message);
    }
  }

  private abandon<Values extends unknown[]>(
    kind: DiagnosticKind<Values>,
    position: Position,
    ...values: Values
  ): never {
    this.diagnostics.report(kind, position, ...values);
    throw new UnitAbandoned();
  }
}
