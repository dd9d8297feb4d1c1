/**
 * The recorded stretches of one file, as a row of numbers. A kernel file replays 5,000 of them, and as objects each would
 * cost a dozen cache misses. The row holds sites, the places where a stretch starts, and recordings. Both go by their
 * offset.
 */
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Provenance } from "../lex/provenance.ts";
import { grown } from "../lex/spellings.ts";
import type { TokenChunk } from "./chunk.ts";
import type { Counter, CounterEffects, CounterSite } from "./counter.ts";
import type { Header } from "./header.ts";
import type { MacroTable } from "./macro-table.ts";
import { Miss, type MissCause } from "./misses.ts";
import { type Handover, NO_DIAGNOSTICS, type Stretch } from "./stretch.ts";

export const FIRST_SITE = 0;
/** Nothing leads back to the first site. It is also an index that the lists of objects leave unused. */
export const NONE = 0;

const enum SiteField {
  Start,
  /** The recording that was used last. */
  Latest,
  /** The site that was made next. */
  Later,
  /** How often which unit has come by. */
  Passes,
  Unit,
  Count,
}

/** Those of a `Stretch`. Its reads and then its writes follow them. */
export const enum Field {
  /** The next recording of the same site. */
  Older,
  IsRepeatable,
  Dialect,
  Provenance,
  Steps,
  NextSite,
  Chunk,
  TokenCount,
  Extras,
  Handover,
  Header,
  Position,
  ReadsLength,
  WritesLength,
  Count,
}

export const enum HandoverBit {
  Once = 1,
  Include = 2,
  Angled = 4,
  Next = 8,
}

/** What few recordings have. */
export interface Extras {
  readonly counter: CounterEffects | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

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
const BYTES_PER_CHUNK = 500;

export class Recordings {
  /** Of the recordings that have been dropped. */
  private wastedLength = 0;
  private tokenCount = 0;
  /** By `SiteField.Start`; only a miss needs them. */
  private sites: Map<number, number> | undefined = undefined;
  private lastSite = FIRST_SITE;

  constructor(
    public words: Int32Array = new Int32Array(SiteField.Count + Field.Count),
    public length: number = SiteField.Count,
    readonly chunks: (TokenChunk | undefined)[] = [undefined],
    readonly headers: (Header | undefined)[] = [undefined],
    readonly extras: (Extras | undefined)[] = [undefined],
    /** By `SiteField.Start`. */
    readonly counterSites = new Map<number, CounterSite>(),
  ) {
    for (const chunk of chunks) this.tokenCount += chunk?.length ?? 0;
  }

  get bytesHeld(): number {
    return this.words.byteLength + this.chunks.length * BYTES_PER_CHUNK + this.tokenCount * BYTES_PER_TOKEN;
  }

  startOf(site: number): number {
    return this.words[site + SiteField.Start];
  }

  /** The recording that holds, or `NONE`. */
  find(site: number, now: Circumstances): number {
    const { words } = this;
    words[site + SiteField.Passes] = words[site + SiteField.Unit] === now.unit ? words[site + SiteField.Passes] + 1 : 1;
    words[site + SiteField.Unit] = now.unit;
    const latest = words[site + SiteField.Latest];
    for (let at = latest, newer = NONE; at !== NONE; newer = at, at = words[at + Field.Older]) {
      if (this.judge(at, now) !== Miss.None) continue;
      if (newer === NONE) return at;
      words[newer + Field.Older] = words[at + Field.Older];
      words[at + Field.Older] = latest;
      words[site + SiteField.Latest] = at;
      return at;
    }
    return NONE;
  }

  /** After `find` has failed: what kept the closest recording from holding, and the macro that is to blame if one is. */
  explainMiss(site: number, now: Circumstances): MissCause {
    let cause: MissCause = { miss: Miss.NoRecording, macro: undefined };
    for (const at of this.recordingsOf(site)) {
      const miss = this.judge(at, now);
      if (miss !== Miss.None && miss > cause.miss)
        cause = { miss, macro: miss === Miss.Macro ? this.words[at + Field.Count] : undefined };
    }
    return cause;
  }

  private judge(at: number, { dialect, provenance, macros, counter }: Circumstances): Miss {
    const { words } = this;
    if (!words[at + Field.IsRepeatable]) return Miss.Unrepeatable;
    if (words[at + Field.Dialect] !== dialect) return Miss.Dialect;
    if (words[at + Field.Provenance] !== provenance) return Miss.Provenance;
    if (!macros.agreesWith(words, at + Field.Count, at + Field.Count + words[at + Field.ReadsLength]))
      return Miss.Macro;
    const effects = this.extras[words[at + Field.Extras]]?.counter;
    return effects === undefined || counter.agreesWith(effects) ? Miss.None : Miss.Counter;
  }

  /** Does to the macros and the counter what the stretch did. */
  replay(at: number, { macros, counter }: Circumstances): void {
    const { words } = this;
    const writes = at + Field.Count + words[at + Field.ReadsLength];
    macros.apply(words, writes, writes + words[at + Field.WritesLength]);
    const effects = this.extras[words[at + Field.Extras]]?.counter;
    if (effects !== undefined) counter.apply(effects);
  }

  handoverOf(at: number): Handover | undefined {
    const { words } = this;
    const bits = words[at + Field.Handover];
    if (!(bits & HandoverBit.Include)) return bits & HandoverBit.Once ? "once" : undefined;
    return {
      header: this.headers[words[at + Field.Header]] as Header,
      isAngled: (bits & HandoverBit.Angled) !== 0,
      isNext: (bits & HandoverBit.Next) !== 0,
      isForced: false,
      position: words[at + Field.Position],
    };
  }

  /** Gives the new recording. */
  add(site: number, stretch: Stretch): number {
    const others = this.recordingsOf(site);
    const room = Math.min(SPARE_RECORDINGS + this.words[site + SiteField.Passes], MOST_RECORDINGS);
    const chunk = stretch.chunk === undefined ? NONE : this.share(stretch.chunk, others);
    const at = this.write(stretch, chunk);
    this.link(site, at);
    if (others.length >= room) this.dropLast([at, ...others]);
    return at;
  }

  /** Without what dropped recordings have left, if that is much. No unit may be under way. */
  tidied(): Recordings {
    if (this.wastedLength * 2 < this.length) return this;
    const copy = new Recordings(undefined, undefined, undefined, undefined, undefined, this.counterSites);
    for (const [start, site] of this.allSites()) {
      const copied = copy.siteAt(start);
      for (const at of this.recordingsOf(site).reverse()) {
        const stretch = this.stretchAt(at);
        const chunk = stretch.chunk === undefined ? NONE : copy.share(stretch.chunk, copy.recordingsOf(copied));
        copy.link(copied, copy.write(stretch, chunk));
      }
    }
    return copy;
  }

  private link(site: number, at: number): void {
    this.words[at + Field.Older] = this.words[site + SiteField.Latest];
    this.words[site + SiteField.Latest] = at;
  }

  private write(stretch: Stretch, chunk: number): number {
    const { reads, writes, counter, diagnostics, handover, end } = stretch;
    const at = this.take(Field.Count + reads.length + writes.length);
    const next = end === undefined ? NONE : this.siteAt(end);
    const { words } = this;
    words[at + Field.IsRepeatable] = Number(stretch.isRepeatable);
    words[at + Field.Dialect] = stretch.dialect;
    words[at + Field.Provenance] = stretch.provenance;
    words[at + Field.Steps] = stretch.steps;
    words[at + Field.NextSite] = next;
    words[at + Field.Chunk] = chunk;
    words[at + Field.TokenCount] = stretch.chunk?.length ?? 0;
    if (counter !== undefined || diagnostics.length > 0)
      words[at + Field.Extras] = this.extras.push({ counter, diagnostics }) - 1;
    if (handover === "once") words[at + Field.Handover] = HandoverBit.Once;
    if (typeof handover === "object") {
      const manner = (handover.isAngled ? HandoverBit.Angled : 0) | (handover.isNext ? HandoverBit.Next : 0);
      words[at + Field.Handover] = HandoverBit.Include | manner;
      words[at + Field.Header] = this.headers.push(handover.header) - 1;
      words[at + Field.Position] = handover.position;
    }
    words[at + Field.ReadsLength] = reads.length;
    words[at + Field.WritesLength] = writes.length;
    words.set(reads, at + Field.Count);
    words.set(writes, at + Field.Count + reads.length);
    return at;
  }

  private stretchAt(at: number): Stretch {
    const { words } = this;
    const writes = at + Field.Count + words[at + Field.ReadsLength];
    const extras = this.extras[words[at + Field.Extras]];
    const next = words[at + Field.NextSite];
    return {
      isRepeatable: words[at + Field.IsRepeatable] !== 0,
      dialect: words[at + Field.Dialect],
      provenance: words[at + Field.Provenance],
      reads: words.subarray(at + Field.Count, writes),
      writes: words.subarray(writes, writes + words[at + Field.WritesLength]),
      counter: extras?.counter,
      chunk: this.chunks[words[at + Field.Chunk]],
      diagnostics: extras?.diagnostics ?? NO_DIAGNOSTICS,
      steps: words[at + Field.Steps],
      handover: this.handoverOf(at),
      end: next === NONE ? undefined : this.startOf(next),
    };
  }

  /** Takes an earlier chunk with the same content in its place, since the parser may have hung its work on that. */
  private share(chunk: TokenChunk, others: readonly number[]): number {
    const indexes = chunk.isKept ? others.map((at) => this.words[at + Field.Chunk]) : [];
    const earlier = indexes.find((index) => this.chunks[index]?.equals(chunk));
    if (earlier !== undefined) return earlier;
    this.tokenCount += chunk.length;
    return this.chunks.push(chunk) - 1;
  }

  private dropLast(recordings: number[]): void {
    const { words } = this;
    const dropped = recordings.pop() as number;
    words[recordings[recordings.length - 1] + Field.Older] = NONE;
    this.wastedLength += Field.Count + words[dropped + Field.ReadsLength] + words[dropped + Field.WritesLength];
    this.extras[words[dropped + Field.Extras]] = undefined;
    const chunk = words[dropped + Field.Chunk];
    if (recordings.some((at) => words[at + Field.Chunk] === chunk)) return;
    this.tokenCount -= words[dropped + Field.TokenCount];
    this.chunks[chunk] = undefined;
  }

  private recordingsOf(site: number): number[] {
    const { words } = this;
    const recordings: number[] = [];
    for (let at = words[site + SiteField.Latest]; at !== NONE; at = words[at + Field.Older]) recordings.push(at);
    return recordings;
  }

  private allSites(): Map<number, number> {
    if (this.sites !== undefined) return this.sites;
    this.sites = new Map([[0, FIRST_SITE]]);
    for (let site = this.words[SiteField.Later]; site !== NONE; site = this.words[site + SiteField.Later]) {
      this.sites.set(this.startOf(site), site);
      this.lastSite = site;
    }
    return this.sites;
  }

  private siteAt(start: number): number {
    const sites = this.allSites();
    let site = sites.get(start);
    if (site === undefined) {
      site = this.take(SiteField.Count);
      this.words[site + SiteField.Start] = start;
      this.words[this.lastSite + SiteField.Later] = site;
      this.lastSite = site;
      sites.set(start, site);
    }
    return site;
  }

  /** Gives the offset of that many zeros. */
  private take(count: number): number {
    if (this.length + count > this.words.length) this.words = grown(this.words, (this.length + count) * 2);
    this.length += count;
    return this.length - count;
  }
}
