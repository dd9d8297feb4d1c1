/** A header's recordings and the outlines of its parses, to and from words. The two classes mirror each other. */

import { CATALOGUE } from "../diagnostics/catalogue.ts";
import type { Diagnostic, DiagnosticKind } from "../diagnostics/diagnostic.ts";
import type { Placeholder, Spellings } from "../lex/spellings.ts";
import { UNPACKED } from "../parse/packing.ts";
import { NOTHING, type Parse, sharedSettings, type Verdict } from "../parse/parse.ts";
import { NO_NAMES, TokenChunk } from "../preprocess/chunk.ts";
import { type CounterEffects, CounterScope, CounterSite, CounterToken } from "../preprocess/counter.ts";
import type { Header } from "../preprocess/header.ts";
import { type Extras, Recordings } from "../preprocess/recordings.ts";
import { NO_DIAGNOSTICS } from "../preprocess/stretch.ts";
import type { WordReader, WordWriter } from "./words.ts";

function parsesOf(chunk: TokenChunk | undefined): Parse[] {
  const parses: Parse[] = [];
  for (let parse = chunk?.parse as Parse | undefined; parse !== undefined; parse = parse.older) parses.push(parse);
  return parses;
}

export class HeaderWriter {
  constructor(private readonly out: WordWriter) {}

  /** The words of the chunks are left to the caller. */
  write({ words, length, chunks, headers, extras, counterSites }: Recordings): void {
    const { out } = this;
    const sites = [...counterSites.values()];
    out.numbers(words.subarray(0, length));
    out.list([...counterSites], ([start, { scopes }]) => {
      out.number(start);
      out.list(scopes, (scope) => out.list(scope.tokens, (token) => this.counterToken(token)));
    });
    out.sparseList(chunks, (chunk) => this.chunk(chunk));
    out.sparseList(headers, ({ name }) => out.text(name));
    out.sparseList(extras, ({ counter, diagnostics }) => {
      out.sparseList([counter], (effects) => this.counter(effects, sites));
      out.list(diagnostics, (each) => this.diagnostic(each));
    });
    const indexes = new Map(chunks.map((chunk, index) => [chunk, index]));
    const parses = chunks
      .flatMap((chunk) => parsesOf(chunk).reverse())
      .filter((parse) => parse.outline !== undefined && parse.chunks.every((chunk) => indexes.has(chunk)));
    out.list(parses, (parse) => this.parse(parse, indexes));
  }

  private counterToken({ token, ordinal, before, after }: CounterToken): void {
    this.out.number(token);
    this.out.number(ordinal);
    this.out.text(before);
    this.out.text(after);
  }

  private chunk({ length, depthChange, madeNames }: TokenChunk): void {
    this.out.number(length);
    this.out.number(depthChange);
    this.placeholders(madeNames);
  }

  private counter(effects: CounterEffects, sites: readonly CounterSite[]): void {
    const { out } = this;
    out.number(sites.indexOf(effects.site));
    out.number(effects.site.scopes.indexOf(effects.scope));
    out.number(effects.uses);
    out.number(effects.requiredBase);
    this.placeholders(effects.names);
  }

  private diagnostic({ kind, ...rest }: Diagnostic): void {
    this.out.number(CATALOGUE.indexOf(kind as DiagnosticKind));
    this.out.text(JSON.stringify(rest));
  }

  private placeholders(names: readonly Placeholder[]): void {
    this.out.list(names, ({ token }) => this.out.number(token));
  }

  private parse(parse: Parse, indexes: ReadonlyMap<TokenChunk | undefined, number>): void {
    const { out } = this;
    out.list(parse.chunks, (chunk) => out.number(indexes.get(chunk) as number));
    out.numbers(parse.names);
    out.number(parse.assumptionCount);
    out.number(parse.eventCount);
    out.number(parse.id);
    out.text(JSON.stringify(parse.settings));
    out.numbers(parse.definitions);
    out.numbers(parse.locals);
    out.numbers(parse.outline as Int32Array);
    out.list(parse.verdicts, ({ options, conditions, doubtful, withheld }) => {
      out.text(options);
      out.numbers(conditions);
      out.numbers(doubtful);
      out.list(withheld, (type) => out.text(type));
    });
  }
}

export class HeaderReader {
  private chunks: (TokenChunk | undefined)[] = [];
  private chunkOffset = 0;
  private readonly number = (): number => this.words.number();
  private readonly text = (): string => this.words.text();
  private readonly knownChunk = (): TokenChunk => this.chunks[this.words.number()] as TokenChunk;
  private readonly placeholder = (): Placeholder => this.spellings.placeholder(this.words.number()) as Placeholder;
  private readonly verdict = (): Verdict => ({
    options: this.words.text(),
    conditions: this.words.numbers(),
    doubtful: this.words.list(this.number, NOTHING),
    withheld: this.words.list(this.text, NOTHING),
  });

  constructor(
    private readonly words: WordReader,
    private readonly spellings: Spellings,
    private readonly headerNamed: (name: string) => Header,
    /** Fetches the words of all the chunks, one after another. */
    private readonly chunkWords: () => Int32Array,
  ) {}

  read(): Recordings {
    const { words } = this;
    const row = words.numbers();
    const counterSites = new Map(words.list(() => [words.number(), this.counterSite()] as const, NOTHING));
    const sites = [...counterSites.values()];
    this.chunks = words.sparseList(() => this.chunk());
    const headers = words.sparseList(() => this.headerNamed(words.text()));
    const extras = words.sparseList(() => this.extras(sites));
    for (let count = words.number(); count > 0; count--) this.parse();
    return new Recordings(row, row.length, this.chunks, headers, extras, counterSites);
  }

  private counterSite(): CounterSite {
    const site = new CounterSite();
    for (let count = this.words.number(); count > 0; count--) site.scopes.push(this.counterScope());
    return site;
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

  private chunk(): TokenChunk {
    const { words, chunkWords, chunkOffset: start } = this;
    const length = words.number();
    this.chunkOffset += length * 2;
    const content = (): Int32Array => chunkWords().subarray(start, start + length * 2);
    return new TokenChunk(content, length, words.number(), words.list(this.placeholder, NO_NAMES), true);
  }

  private extras(sites: readonly CounterSite[]): Extras {
    const { words } = this;
    const [counter] = words.sparseList(() => this.counter(sites));
    const diagnostic = (): Diagnostic => ({ kind: CATALOGUE[words.number()], ...JSON.parse(words.text()) });
    return { counter, diagnostics: words.list(diagnostic, NO_DIAGNOSTICS) };
  }

  private counter(sites: readonly CounterSite[]): CounterEffects {
    const { words } = this;
    const site = sites[words.number()];
    return {
      site,
      scope: site.scopes[words.number()],
      uses: words.number(),
      requiredBase: words.number(),
      names: words.list(this.placeholder, NO_NAMES),
    };
  }

  private parse(): void {
    const { words } = this;
    const chunks = words.list(this.knownChunk, NOTHING);
    const names = words.numbers();
    const assumptionCount = words.number();
    const eventCount = words.number();
    const parse: Parse = {
      id: words.number(),
      settings: sharedSettings(words.text()),
      packBefore: UNPACKED,
      packAfter: UNPACKED,
      names,
      assumptionCount,
      chunkCount: chunks.length,
      eventCount,
      definitions: words.list(this.number, NOTHING),
      locals: words.numbers(),
      isAbandoned: false,
      outline: words.numbers(),
      entries: new Array(names.length - assumptionCount),
      events: new Array(eventCount),
      chunks,
      verdicts: words.list(this.verdict, NOTHING),
      older: chunks[0].parse as Parse | undefined,
    };
    chunks[0].parse = parse;
  }
}
