/**
 * Follows the `#include`s of one unit. A file is taken in stretches: runs of text that end at an `#include`, at a
 * `Word.Cut` or with the file. Each stretch is replayed from a `Recording` if one still holds, and else goes to the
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
import type { Circumstances, HeaderRequest, Recording, StretchSite } from "./recording.ts";
import type { SourceFile } from "./source-file.ts";
import type { SourceMap } from "./source-map.ts";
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
    for (let site: StretchSite | undefined = file.firstSite; site !== undefined; ) {
      const { chunk, diagnostics, steps, handover, next }: Recording =
        this.replay(site, now) ?? this.record(inclusion, site, now);
      for (let index = 0; index < diagnostics.length; index++) this.diagnostics.add(diagnostics[index]);
      if (chunk !== undefined) {
        this.chunks.push(chunk);
        const hasNull = macros.isMacro(macros.bindings[this.nullName]);
        this.nullDefinitions.push(hasNull ? macros.definedAt[this.nullName] : NO_POSITION);
      }
      if (this.tokenCount > Limit.TokensPerUnit) throw new PastLimit("too many tokens", Limit.TokensPerUnit);
      this.steps += steps;
      if (this.steps > Limit.ExpansionStepsPerUnit)
        throw new PastLimit("too many macro expansions", Limit.ExpansionStepsPerUnit);
      if (handover === "once") this.includedOnce.add(identity);
      else if (handover !== undefined) this.include(handover, inclusion);
      site = next;
    }
  }

  private replay(site: StretchSite, now: Circumstances): Recording | undefined {
    const { macros, counter } = now;
    const recording = site.find(now);
    if (recording === undefined) return undefined;
    macros.apply(recording.writes);
    if (recording.counter !== undefined) counter.apply(site.counterSite, recording.counter);
    const count = recording.chunk === undefined ? 0 : recording.chunk.tokens.length;
    this.tokenCount += count;
    this.replayedTokenCount += count;
    return recording;
  }

  private record(inclusion: Inclusion, site: StretchSite, now: Circumstances): Recording {
    const cause = site.explainMiss(now);
    const recording = this.runner.run(inclusion, site, this.printer);
    if (inclusion.file.isKept) this.files.charge(inclusion.file, site.add(recording));
    this.tokenCount += this.bench.stacks.workTop;
    if (inclusion.file.isKept && recording.isRepeatable) this.recordedTokenCount += this.bench.stacks.workTop;
    this.misses.add(inclusion.file, cause, this.bench.stacks.workTop);
    return recording;
  }

  include(request: HeaderRequest, from: Inclusion): void {
    const { macros, unit } = this.bench;
    const position = request.position;
    const found = unit.search.find(request, from);
    if (found === undefined && unit.passesMissingHeaders) return;
    if (found === undefined) this.abandon(messages.cannotOpen, position, toByteText(request.header.name));
    const identity = found.state?.identity ?? "";
    if (this.includedOnce.size > 0 && this.includedOnce.has(identity)) return;
    const file = this.load(found, position);
    if (file.guard !== 0 && macros.isMacro(macros.bindings[file.guard])) return;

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
