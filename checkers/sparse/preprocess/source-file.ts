import type { LexedFile } from "../lex/lexer.ts";
import type { SourceText } from "../lex/source-text.ts";
import { Site } from "./recording.ts";

/** The name of the text that the engine makes up: predefined macros and the command line's. */
export const BUILTIN_FILE = "builtin";

/** One version of one file, under one name. */
export class SourceFile {
  /** What it costs to keep, with its recordings. */
  bytesHeld: number;
  lastUnit = 0;
  private readonly sites = new Map<number, Site>();
  readonly firstSite = this.siteAt(0);

  constructor(
    /** As diagnostics and `__FILE__` give it. */
    readonly name: string,
    /** Absolute; empty for text that is in no file. */
    readonly path: string,
    readonly text: SourceText,
    readonly lexed: LexedFile,
    /** Whether later units may come by, so that its stretches are worth recording. */
    readonly isKept: boolean,
  ) {
    this.bytesHeld = text.bytes.length + lexed.tokens.byteLength * 2;
  }

  siteAt(start: number): Site {
    let site = this.sites.get(start);
    if (site === undefined) {
      site = new Site(start);
      this.sites.set(start, site);
    }
    return site;
  }
}
