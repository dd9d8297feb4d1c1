/** A header's recordings and the outlines of its parses, to and from words. The two classes mirror each other. */

import type { Placeholder, Spellings } from "../lex/spellings.ts";
import { UNPACKED } from "../parse/packing.ts";
import { type Parse, sharedSettings } from "../parse/parse.ts";
import type { ParseSettings } from "../parse/parser.ts";
import type { TokenChunk } from "../preprocess/chunk.ts";
import { type CounterEffects, CounterScope, CounterToken } from "../preprocess/counter.ts";
import type { Header } from "../preprocess/header.ts";
import { type Handover, NO_DIAGNOSTICS, type Recording, type StretchSite } from "../preprocess/recording.ts";
import type { SourceFile } from "../preprocess/source-file.ts";
import type { WordReader, WordWriter } from "./words.ts";

const NONE = -1;

const enum HandoverBit {
  Once = 1,
  Include = 2,
  Angled = 4,
  Next = 8,
}

/** What has diagnostics is left out, and is worked out again by whoever needs it. */
function isStorable({ isRepeatable, diagnostics }: Recording): boolean {
  return isRepeatable && diagnostics.length === 0;
}

export class HeaderWriter {
  private readonly chunks = new Map<TokenChunk, number>();
  private readonly settings = new Map<ParseSettings, number>();

  constructor(private readonly out: WordWriter) {}

  write(file: SourceFile): void {
    const { out } = this;
    out.list([...file.sites.values()], (site) => this.site(site));
    const parses = [...this.chunks.keys()]
      .flatMap((chunk) => (chunk.parses as Parse[] | undefined) ?? [])
      .filter(({ outline, chunks }) => outline !== undefined && chunks.every((chunk) => this.chunks.has(chunk)));
    for (const { settings } of parses) this.settings.set(settings, this.settings.get(settings) ?? this.settings.size);
    out.list([...this.settings.keys()], (settings) => out.text(JSON.stringify(settings)));
    out.list(parses, (parse) => this.parse(parse));
  }

  private site({ start, counterScopes, recordings }: StretchSite): void {
    const { out } = this;
    out.number(start);
    out.list(counterScopes, (scope) => out.list(scope.tokens, (token) => this.counterToken(token)));
    out.list(recordings.filter(isStorable), (recording) => this.recording(recording, counterScopes));
  }

  private counterToken({ token, ordinal, before, after }: CounterToken): void {
    this.out.number(token);
    this.out.number(ordinal);
    this.out.text(before);
    this.out.text(after);
  }

  private recording(recording: Recording, scopes: readonly CounterScope[]): void {
    const { out } = this;
    const { counter } = recording;
    out.number(recording.dialect);
    out.number(recording.provenance);
    out.numbers(recording.reads);
    out.numbers(recording.writes);
    out.number(counter === undefined ? NONE : scopes.indexOf(counter.scope));
    if (counter !== undefined) {
      out.number(counter.uses);
      out.number(counter.requiredBase);
      this.placeholders(counter.names);
    }
    this.chunk(recording.chunk);
    out.number(recording.steps);
    this.handover(recording.handover);
    out.number(recording.next?.start ?? NONE);
  }

  private placeholders(names: readonly Placeholder[]): void {
    this.out.list(names, ({ token }) => this.out.number(token));
  }

  /** Its number, and the first time its content. */
  private chunk(chunk: TokenChunk | undefined): void {
    const { out, chunks } = this;
    out.number(chunk === undefined ? NONE : (chunks.get(chunk) ?? chunks.size));
    if (chunk === undefined || chunks.has(chunk)) return;
    chunks.set(chunk, chunks.size);
    out.numbers(chunk.tokens);
    out.numbers(chunk.positions);
    out.number(chunk.depthChange);
    this.placeholders(chunk.madeNames);
  }

  private handover(handover: Handover | undefined): void {
    const { out } = this;
    if (typeof handover !== "object") {
      out.number(handover === "once" ? HandoverBit.Once : 0);
      return;
    }
    const { header, isAngled, isNext, position } = handover;
    out.number(HandoverBit.Include | (isAngled ? HandoverBit.Angled : 0) | (isNext ? HandoverBit.Next : 0));
    out.text(header.name);
    out.number(position);
  }

  private parse(parse: Parse): void {
    const { out } = this;
    out.list(parse.chunks, (chunk) => out.number(this.chunks.get(chunk) as number));
    out.number(this.settings.get(parse.settings) as number);
    out.numbers(parse.reads);
    out.numbers(parse.keys);
    out.list(parse.definitions, (index) => out.number(index));
    out.list(parse.tagDefinitions, (index) => out.number(index));
    out.numbers(parse.locals);
    out.numbers(parse.outline as Int32Array);
    out.number(parse.events.length);
  }
}

export class HeaderReader {
  private readonly chunks: TokenChunk[] = [];
  private readonly number = (): number => this.words.number();
  private readonly knownChunk = (): TokenChunk => this.chunks[this.words.number()];
  private readonly placeholder = (): Placeholder => this.spellings.placeholder(this.words.number()) as Placeholder;

  constructor(
    private readonly words: WordReader,
    private readonly spellings: Spellings,
    private readonly headerNamed: (name: string) => Header,
  ) {}

  readInto(file: SourceFile): void {
    const { words } = this;
    for (let count = words.number(); count > 0; count--) this.site(file);
    const settings = words.list(() => sharedSettings(words.text()));
    for (let count = words.number(); count > 0; count--) {
      const parse = this.parse(settings);
      const first = parse.chunks[0];
      if (first.parses === undefined) first.parses = [parse];
      else (first.parses as Parse[]).push(parse);
    }
  }

  private site(file: SourceFile): void {
    const { words } = this;
    const site = file.siteAt(words.number());
    for (let count = words.number(); count > 0; count--) site.counterScopes.push(this.counterScope());
    for (let count = words.number(); count > 0; count--) site.recordings.push(this.recording(file, site));
  }

  private counterScope(): CounterScope {
    const { words } = this;
    const scope = new CounterScope();
    for (let count = words.number(); count > 0; count--) {
      const token = words.number();
      const made = new CounterToken(scope, words.number(), words.text(), words.text());
      made.token = token;
      scope.tokens.push(made);
      this.spellings.restorePlaceholder(made);
    }
    return scope;
  }

  private recording(file: SourceFile, site: StretchSite): Recording {
    const { words } = this;
    return {
      isRepeatable: true,
      dialect: words.number(),
      provenance: words.number(),
      reads: words.numbers(),
      writes: words.numbers(),
      counter: this.counter(site),
      chunk: this.chunk(),
      diagnostics: NO_DIAGNOSTICS,
      steps: words.number(),
      handover: this.handover(),
      next: this.next(file),
    };
  }

  private counter(site: StretchSite): CounterEffects | undefined {
    const { words } = this;
    const index = words.number();
    if (index === NONE) return undefined;
    const scope = site.counterScopes[index];
    return { scope, uses: words.number(), requiredBase: words.number(), names: words.list(this.placeholder) };
  }

  private chunk(): TokenChunk | undefined {
    const { words, chunks } = this;
    const index = words.number();
    if (index === NONE) return undefined;
    if (index === chunks.length) {
      chunks.push({
        tokens: words.numbers(),
        positions: words.numbers(),
        depthChange: words.number(),
        madeNames: words.list(this.placeholder),
        isKept: true,
        parses: undefined,
      });
    }
    return chunks[index];
  }

  private handover(): Handover | undefined {
    const { words } = this;
    const bits = words.number();
    if (!(bits & HandoverBit.Include)) return bits & HandoverBit.Once ? "once" : undefined;
    return {
      header: this.headerNamed(words.text()),
      isAngled: (bits & HandoverBit.Angled) !== 0,
      isNext: (bits & HandoverBit.Next) !== 0,
      isForced: false,
      position: words.number(),
    };
  }

  private next(file: SourceFile): StretchSite | undefined {
    const start = this.words.number();
    return start === NONE ? undefined : file.siteAt(start);
  }

  private parse(known: readonly ParseSettings[]): Parse {
    const { words } = this;
    const chunks = words.list(this.knownChunk);
    const settings = known[words.number()];
    const reads = words.numbers();
    const keys = words.numbers();
    return {
      chunks,
      settings,
      packBefore: UNPACKED,
      packAfter: UNPACKED,
      reads,
      keys,
      definitions: words.list(this.number),
      tagDefinitions: words.list(this.number),
      locals: words.numbers(),
      isAbandoned: false,
      outline: words.numbers(),
      entries: new Array(keys.length),
      events: new Array(words.number()),
    };
  }
}
