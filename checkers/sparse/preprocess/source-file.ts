import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { LexedFile } from "../lex/lexer.ts";
import type { SourceText } from "../lex/source-text.ts";
import type { Token } from "../lex/token.ts";
import { NO_DIAGNOSTICS, StretchSite } from "./recording.ts";

/** The name of the text that the engine makes up: predefined macros and the command line's. */
export const BUILTIN_FILE = "builtin";

/** Stands for the tokens of a file that gave no diagnostic, until they are needed. */
export interface DeferredLexing {
  readonly guard: Token;
  readonly lex: () => LexedFile;
}

/** One version of one file, under one name. */
export class SourceFile {
  /** What it costs to keep, with its recordings. */
  bytesHeld: number;
  lastUnit = 0;
  readonly guard: Token;
  readonly lexerDiagnostics: readonly Diagnostic[];
  readonly sites = new Map<number, StretchSite>();
  readonly firstSite = this.siteAt(0);

  constructor(
    /** As diagnostics and `__FILE__` give it. */
    readonly name: string,
    /** Absolute; empty for text that is in no file. */
    readonly path: string,
    readonly text: SourceText,
    private lexing: LexedFile | DeferredLexing,
    /** Whether later units may come by, so that its stretches are worth recording. */
    readonly isKept: boolean,
  ) {
    this.guard = lexing.guard;
    this.lexerDiagnostics = "lex" in lexing ? NO_DIAGNOSTICS : lexing.diagnostics;
    this.bytesHeld = "lex" in lexing ? 0 : text.length + lexing.tokens.byteLength * 2;
  }

  get lexed(): LexedFile {
    if ("lex" in this.lexing) this.lexing = this.lexing.lex();
    return this.lexing;
  }

  siteAt(start: number): StretchSite {
    let site = this.sites.get(start);
    if (site === undefined) {
      site = new StretchSite(start);
      this.sites.set(start, site);
    }
    return site;
  }
}
