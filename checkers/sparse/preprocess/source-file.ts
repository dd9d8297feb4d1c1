import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { LexedFile } from "../lex/lexer.ts";
import type { SourceText } from "../lex/source-text.ts";
import type { Token } from "../lex/token.ts";
import { Recordings } from "./recordings.ts";
import { NO_DIAGNOSTICS } from "./stretch.ts";

/** The name of the text that the engine makes up: predefined macros and the command line's. */
export const BUILTIN_FILE = "builtin";

/** Stands for the tokens of a file that gave no diagnostic, until they are needed. */
export interface DeferredLexing {
  readonly guard: Token;
  readonly lex: () => LexedFile;
}

/** One version of one file, under one name. */
export class SourceFile {
  lastUnit = 0;
  readonly guard: Token;
  readonly lexerDiagnostics: readonly Diagnostic[];
  private readonly lexedBytes: number;

  constructor(
    /** As diagnostics and `__FILE__` give it. */
    readonly name: string,
    /** Absolute; empty for text that is in no file. */
    readonly path: string,
    readonly text: SourceText,
    private lexing: LexedFile | DeferredLexing,
    /** Whether later units may come by, so that its stretches are worth recording. */
    readonly isKept: boolean,
    public recordings = new Recordings(),
  ) {
    this.guard = lexing.guard;
    this.lexerDiagnostics = "lex" in lexing ? NO_DIAGNOSTICS : lexing.diagnostics;
    this.lexedBytes = "lex" in lexing ? 0 : text.length + lexing.tokens.byteLength * 2;
  }

  /** What it costs to keep, with its recordings. */
  get bytesHeld(): number {
    return this.recordings.bytesHeld + this.lexedBytes;
  }

  get lexed(): LexedFile {
    if ("lex" in this.lexing) this.lexing = this.lexing.lex();
    return this.lexing;
  }
}
