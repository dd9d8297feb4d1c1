import { UnitAbandoned } from "../diagnostics/diagnostic.ts";
import { preprocessorDiagnostics as messages } from "../diagnostics/preprocessor.ts";
import { bracketStep } from "../lex/characters.ts";
import { DirectiveField, Mark, Word } from "../lex/marks.ts";
import { markOf, withProvenance } from "../lex/provenance.ts";
import { grown, type Placeholder } from "../lex/spellings.ts";
import { TokenKind } from "../lex/token.ts";
import { computeBuiltinMacro } from "./builtin-macros.ts";
import { NO_NAMES, TokenChunk } from "./chunk.ts";
import { CounterSite } from "./counter.ts";
import { Directives } from "./directives.ts";
import { type Macro, MacroField, NO_EFFECTS, NotMacro } from "./macro-table.ts";
import type { TextPrinter } from "./printer.ts";
import { type Handover, NO_DIAGNOSTICS, type Stretch } from "./stretch.ts";
import { ExpansionTooLarge } from "./token-stacks.ts";
import type { Inclusion, Workbench } from "./workbench.ts";

/** A stretch ends here at the latest, so that a long initializer does not count as one large expansion. */
const MOST_TOKENS = 1 << 17;
const COPY_ROOM = 512;

/** Preprocesses one stretch of a file and notes what it did. */
export class StretchRunner {
  /** The position of each finished token in `TokenStacks.work`, at the same index. */
  private positions: Int32Array = new Int32Array(1 << 10);
  private readonly directives: Directives;
  /** Serves all files that are not kept, so that their placeholders do not pile up. */
  private readonly passingCounterSite = new CounterSite();

  constructor(private readonly bench: Workbench) {
    this.directives = new Directives(bench);
    bench.expander.hooks = {
      directiveInArguments: () => this.directives.runInArguments(),
      builtin: (index, raw, expand) => computeBuiltinMacro(bench, index, { raw, expand }),
    };
  }

  /** With a printer, the tokens go there and not into a chunk. The effects on macros last until the next call. */
  run(inclusion: Inclusion, start: number, printer: TextPrinter | undefined): Stretch {
    const bench = this.bench;
    const { macros, counter, expander, stacks, diagnostics } = bench;
    const file = inclusion.file;
    bench.inclusion = inclusion;
    bench.isRepeatable = true;
    bench.hasSaidOnce = false;
    macros.reserve();
    macros.beginStretch();
    const { counterSites } = file.recordings;
    const counterSite = file.isKept ? (counterSites.get(start) ?? new CounterSite()) : this.passingCounterSite;
    counter.beginStretch(counterSite);
    expander.file = file.lexed;
    expander.cursor = start;
    stacks.workTop = 0;

    const handover = this.scanWithinLimits();
    const isLast = file.lexed.tokens[expander.cursor] === Word.EndOfFile;
    if (isLast && file.lexed.unterminated >= 0) {
      diagnostics.report(
        messages.unterminatedConditional,
        file.lexed.positions[file.lexed.unterminated + DirectiveField.Name],
      );
    }
    printer?.add(stacks.work, this.positions, stacks.workTop, file.text);
    const chunk = printer === undefined && stacks.workTop > 0 ? this.makeChunk(file.isKept) : undefined;
    const { reads, writes } = file.isKept ? macros.effects() : NO_EFFECTS;
    if (file.isKept && counter.isInUse) counterSites.set(start, counterSite);
    return {
      isRepeatable: bench.isRepeatable && file.isKept,
      dialect: bench.unit.dialect,
      provenance: inclusion.provenance,
      reads,
      writes,
      counter: counter.endStretch(),
      chunk,
      diagnostics: diagnostics.items.length === 0 ? NO_DIAGNOSTICS : diagnostics.items.splice(0),
      steps: expander.takeSteps(),
      handover,
      end: isLast ? undefined : expander.cursor,
    };
  }

  private scanWithinLimits(): Handover | undefined {
    try {
      return this.scan();
    } catch (error) {
      if (!(error instanceof ExpansionTooLarge)) throw error;
      this.bench.diagnostics.report(
        messages.pastLimit,
        this.bench.expander.position,
        "macro expansion too large",
        error.limit,
      );
      throw new UnitAbandoned();
    }
  }

  private scan(): Handover | undefined {
    const { expander, stacks, macros } = this.bench;
    const { tokens, positions } = expander.file;
    while (stacks.workTop < MOST_TOKENS) {
      const marked = tokens[expander.cursor];
      const start = stacks.workTop;
      const position = positions[expander.cursor];
      if (marked === Word.EndOfFile) break;
      if (marked === Word.Cut) {
        expander.cursor++;
        break;
      }
      let macro: Macro = NotMacro.Undefined;
      if (marked === Word.Directive) {
        const handover = this.directives.run();
        if (handover !== undefined) return handover;
      } else {
        macro = macros.lookUp(marked & Mark.Token);
        if (macro === NotMacro.Undefined) {
          this.copyPlainTokens();
          continue;
        }
        expander.expandAtCursor();
      }
      if (stacks.workTop > start) this.place(start, position, macro);
      if (this.bench.hasSaidOnce) return "once";
    }
    return undefined;
  }

  /** Copies tokens up to the next macro or marker, or as many as there is room for. */
  private copyPlainTokens(): void {
    const { expander, stacks, macros } = this.bench;
    stacks.reserve(COPY_ROOM);
    const { tokens, positions } = expander.file;
    const { bindings, stamps, stretch } = macros;
    const work = stacks.work;
    const placed = this.positionsBeside(work.length);
    let cursor = expander.cursor;
    let top = stacks.workTop;
    for (const end = top + COPY_ROOM; top < end; cursor++) {
      const marked = tokens[cursor];
      const token = marked & Mark.Token;
      if (stamps[token] !== stretch) macros.logRead(token);
      if (bindings[token] !== NotMacro.Undefined) break;
      work[top] = marked;
      placed[top++] = positions[cursor];
    }
    expander.cursor = cursor;
    stacks.workTop = top;
  }

  /** Gives positions to the tokens that the call of `macro` has made. */
  private place(start: number, position: number, macro: Macro): void {
    const { work, workTop } = this.bench.stacks;
    const backtraces = this.bench.backtraces;
    const placed = this.positionsBeside(work.length);
    // With an X-macro, the arguments belong to whoever defines the macro, if that is nearer than the list:
    //     #define ENTRY(name) [name] = 0,     in the checked file
    //     ENTRY(first)                        in a distant header
    const macroMark = this.bench.macros.pool[macro + MacroField.Flags] & Mark.Provenance;
    const argumentMark = macroMark < markOf(this.bench.inclusion.provenance) ? macroMark : 0;
    for (let index = start; index < workTop; index++) {
      const marked = work[index];
      const traced = backtraces === undefined ? position : backtraces.positionOf(marked, position);
      placed[index] = withProvenance(traced, marked & Mark.Provenance || argumentMark);
    }
  }

  private positionsBeside(length: number): Int32Array {
    if (this.positions.length < length) this.positions = grown(this.positions, length);
    return this.positions;
  }

  private makeChunk(isKept: boolean): TokenChunk {
    const { work, workTop } = this.bench.stacks;
    const placed = this.positions;
    const both = new Int32Array(workTop * 2);
    let depthChange = 0;
    for (let index = 0; index < workTop; index++) {
      const token = work[index] & Mark.Token;
      both[index] = token;
      both[workTop + index] = placed[index];
      depthChange += bracketStep(token);
    }
    const madeNames = this.bench.counter.isInUse ? this.sortOutPlaceholders(both.subarray(0, workTop)) : NO_NAMES;
    return new TokenChunk(both, workTop, depthChange, madeNames, isKept);
  }

  /**
   * Gives the identifiers that are made with `__COUNTER__`. A number with more than the counter in it, such as `1u`, is
   * replaced by its present text, since the parser needs its type.
   */
  private sortOutPlaceholders(tokens: Int32Array): Placeholder[] {
    const spellings = this.bench.spellings;
    const names = new Set<Placeholder>();
    for (let index = 0; index < tokens.length; index++) {
      const token = tokens[index];
      const placeholder = token < Word.If ? undefined : spellings.placeholder(token);
      if (placeholder === undefined) continue;
      const kind = spellings.kind(token);
      if (kind === TokenKind.Identifier) names.add(placeholder);
      else if (kind === TokenKind.Number && placeholder.before + placeholder.after !== "")
        tokens[index] = spellings.intern(spellings.text(token), TokenKind.Number);
    }
    return [...names];
  }
}
