/**
 * Macro expansion. A call is replaced by pushing its body in front of the tokens still to be read, above an entry that
 * enables the macro again; the file is read only when nothing is pending. An argument is expanded by pushing it likewise
 * and reading down to where the stack stood. No token needs a position here: all take that of the outermost name.
 */
import { type DiagnosticList, UnitAbandoned } from "../diagnostics/diagnostic.ts";
import { preprocessorDiagnostics as messages } from "../diagnostics/preprocessor.ts";
import { Limit } from "../language/limits.ts";
import type { LexedFile } from "../lex/lexer.ts";
import { Mark, Word } from "../lex/marks.ts";
import type { Position } from "../lex/position.ts";
import { grown, NO_TOKEN, type Spellings } from "../lex/spellings.ts";
import { Punctuator, type Token } from "../lex/token.ts";
import type { Backtraces } from "./backtrace.ts";
import { type Macro, MacroField, MacroFlag, type MacroTable, NotMacro, ParameterMark } from "./macro-table.ts";
import { Bound, respaced, Substitution } from "./substitution.ts";
import type { TokenOperators } from "./token-operators.ts";
import { ExpansionTooLarge, type TokenStacks } from "./token-stacks.ts";

/** What expansion leaves to others. */
export interface ExpanderHooks {
  /** Carries out the directive at the cursor, which stands among a macro's arguments, and moves the cursor. */
  directiveInArguments(): void;
  /** Gives the marked token that a built-in macro stands for, or `NO_TOKEN` for nothing. */
  builtin(builtin: number, raw: readonly number[], expand: () => readonly number[]): number;
}

const FAILED = -1;

export class Expander {
  file!: LexedFile;
  /** The index of the file's next token. */
  cursor = 0;
  /** Where the outermost name of the current expansion stands. */
  position: Position = 0;
  hooks!: ExpanderHooks;
  /** Whether any macro has been expanded since the arguments of a call began. */
  hasExpandedInArguments = false;

  private readonly substitution: Substitution;
  /** While an argument is expanded, the pending tokens below this belong to the text after the call. */
  private floor = 0;
  private nesting = 0;
  private boundsTop = 0;
  /** The work done on the current outermost call, and on those before it. */
  private steps = 0;
  private earlierSteps = 0;

  constructor(
    private readonly spellings: Spellings,
    private readonly macros: MacroTable,
    private readonly operators: TokenOperators,
    readonly stacks: TokenStacks,
    private readonly diagnostics: DiagnosticList,
    private readonly backtraces: Backtraces | undefined,
  ) {
    this.substitution = new Substitution(stacks, macros, operators, () =>
      diagnostics.report(messages.badPaste, this.position),
    );
  }

  /** Expands the macro whose name is at the cursor, and appends all that comes of it to `stacks.work`. */
  expandAtCursor(): void {
    const stacks = this.stacks;
    stacks.reserve(1);
    stacks.pending[stacks.pendingTop++] = this.takeFromFile();
    this.rescan();
  }

  /** A measure of the work done since it was last asked for. */
  takeSteps(): number {
    const steps = this.earlierSteps + this.steps;
    this.earlierSteps = 0;
    this.steps = 0;
    return steps;
  }

  /** The next token without expansion. It does not move past the end of a directive's line. */
  takeRaw(): number {
    const stacks = this.stacks;
    while (stacks.pendingTop > 0) {
      const marked = stacks.pending[--stacks.pendingTop];
      if (marked >= 0) return marked;
      this.macros.disabled[~marked] = 0;
    }
    return this.takeFromFile();
  }

  /** The next token of a directive's line, with macros expanded. */
  takeExpanded(): number {
    for (;;) {
      const marked = this.takeRaw();
      const macro = this.macros.lookUp(marked & Mark.Token);
      if (macro <= NotMacro.Undefined || (marked & Mark.Painted) !== 0) return marked;
      const kept = this.replace(marked, macro);
      if (kept !== NO_TOKEN) return kept;
    }
  }

  private takeFromFile(): number {
    const marked = this.file.tokens[this.cursor];
    this.position = this.file.positions[this.cursor];
    this.earlierSteps += this.steps;
    if (this.earlierSteps > Limit.ExpansionStepsPerUnit) throw new ExpansionTooLarge(Limit.ExpansionStepsPerUnit);
    this.steps = 0;
    this.operators.bytesMade = 0;
    if (marked !== Word.EndOfLine) this.cursor++;
    return marked;
  }

  /** Reads the pending tokens down to the floor, and appends to `work` those that do not expand. */
  private rescan(): void {
    const { stacks, macros, floor } = this;
    while (stacks.pendingTop > floor) {
      const { pending, work } = stacks;
      const { bindings, stamps, stretch, disabled } = macros;
      let top = stacks.pendingTop;
      let workTop = stacks.workTop;
      let macro: Macro = NotMacro.Undefined;
      let marked = 0;
      while (top > floor) {
        marked = pending[--top];
        if (marked < 0) {
          disabled[~marked] = 0;
          continue;
        }
        const token = marked & Mark.Token;
        if (stamps[token] !== stretch) macros.logRead(token);
        if (bindings[token] !== NotMacro.Undefined && (marked & Mark.Painted) === 0) {
          macro = bindings[token];
          break;
        }
        work[workTop++] = marked;
      }
      stacks.pendingTop = top;
      stacks.workTop = workTop;
      if (macro === NotMacro.Undefined) return;
      const kept = this.replace(marked, macro);
      if (kept !== NO_TOKEN) stacks.append(kept);
    }
  }

  /** Pushes the expansion of a name that has just been read. Returns `NO_TOKEN`, or the token that stays in its place. */
  private replace(marked: number, macro: Macro): number {
    const { stacks, macros } = this;
    const name = marked & Mark.Token;
    const flags = macros.pool[macro + MacroField.Flags];
    if (macros.disabled[name] !== 0) return marked + Mark.Painted;
    if ((flags & MacroFlag.Tombstone) !== 0) return marked;
    const workBase = stacks.workTop;
    const frame = this.boundsTop;
    let given = 0;
    if ((flags & MacroFlag.FunctionLike) !== 0) {
      if (!this.takeOpeningParenthesis()) return marked;
      given = this.collectArguments(name, macro);
      if (given !== FAILED && (flags & MacroFlag.Builtin) === 0) this.expandArguments(macro, frame);
    }
    let result = NO_TOKEN;
    if (given === FAILED) {
      result = marked + Mark.Painted;
    } else if ((flags & MacroFlag.Builtin) !== 0) {
      result = this.builtin(marked, macro, frame);
    } else {
      stacks.reserve(1);
      stacks.pending[stacks.pendingTop++] = ~name;
      const below = stacks.pendingTop;
      if (this.backtraces !== undefined) {
        this.substitution.origin = this.backtraces.enter(marked, name, macros.definedAt[name], this.position);
      }
      this.substitution.push(macro, frame, given < macros.pool[macro + MacroField.ParameterCount]);
      macros.disabled[name] = 1;
      const first = stacks.pendingTop - 1;
      if (first >= below) stacks.pending[first] = respaced(stacks.pending[first], marked & Mark.Spacing);
      this.steps += first - below + 8;
      if (this.steps > Limit.ExpansionSteps) throw new ExpansionTooLarge(Limit.ExpansionSteps);
    }
    stacks.workTop = workBase;
    this.boundsTop = frame;
    this.hasExpandedInArguments = true;
    return result;
  }

  private builtin(marked: number, macro: Macro, frame: number): number {
    const { stacks, substitution } = this;
    const pool = this.macros.pool;
    const count = pool[macro + MacroField.ParameterCount];
    const range = (first: Bound): number[] =>
      count === 0
        ? []
        : Array.from(stacks.work.subarray(substitution.bounds[frame + first], substitution.bounds[frame + first + 1]));
    const result = this.hooks.builtin(pool[macro + MacroField.Parameters + count], range(Bound.RawStart), () => {
      this.expandArgument(frame);
      return range(Bound.ExpandedStart);
    });
    this.macros.reserve();
    return result === NO_TOKEN ? NO_TOKEN : marked - (marked & Mark.Token) + result;
  }

  private takeOpeningParenthesis(): boolean {
    const stacks = this.stacks;
    while (stacks.pendingTop > this.floor) {
      const marked = stacks.pending[stacks.pendingTop - 1];
      if (marked >= 0 && (marked & Mark.Token) !== Punctuator.LeftParen) return false;
      stacks.pendingTop--;
      if (marked >= 0) return true;
      this.macros.disabled[~marked] = 0;
    }
    if (this.nesting > 0 || (this.file.tokens[this.cursor] & Mark.Token) !== Punctuator.LeftParen) return false;
    this.cursor++;
    return true;
  }

  /** Copies the arguments to `work`, notes their bounds, and returns how many there were. */
  private collectArguments(name: Token, macro: Macro): number {
    const { stacks, substitution } = this;
    const pool = this.macros.pool;
    const wanted = pool[macro + MacroField.ParameterCount];
    const isVariadic = (pool[macro + MacroField.Flags] & MacroFlag.Variadic) !== 0;
    const frame = this.boundsTop;
    this.boundsTop += wanted * Bound.Size;
    if (this.boundsTop > substitution.bounds.length)
      substitution.bounds = grown(substitution.bounds, this.boundsTop * 2);
    const first = stacks.workTop;
    this.hasExpandedInArguments = false;
    let given = 0;
    let closer: Token;
    do {
      const start = stacks.workTop;
      closer = this.collectArgument(isVariadic && given === wanted - 1);
      if (given < wanted) {
        substitution.bounds[frame + given * Bound.Size + Bound.RawStart] = start;
        substitution.bounds[frame + given * Bound.Size + Bound.RawEnd] = stacks.workTop;
      }
      given++;
    } while (closer === Punctuator.Comma);

    if (closer !== Punctuator.RightParen) {
      this.diagnostics.report(messages.unterminatedArguments, this.position, this.spellings.text(name));
      return FAILED;
    }
    if (given === 1 && stacks.workTop === first && wanted === (isVariadic ? 1 : 0)) given = 0;
    if (given === wanted) return given;
    if (isVariadic && given === wanted - 1) {
      substitution.bounds[frame + given * Bound.Size + Bound.RawStart] = first;
      substitution.bounds[frame + given * Bound.Size + Bound.RawEnd] = first;
      return given;
    }
    const kind = given < wanted ? messages.tooFewMacroArguments : messages.tooManyMacroArguments;
    this.diagnostics.report(kind, this.position, this.spellings.text(name), wanted, given);
    return FAILED;
  }

  /** Returns the token that ended the argument: a comma, a parenthesis or the end of the input. */
  private collectArgument(takesCommas: boolean): Token {
    const { stacks, floor } = this;
    const { pending, work } = stacks;
    const disabled = this.macros.disabled;
    let top = stacks.pendingTop;
    let workTop = stacks.workTop;
    let depth = 0;
    let closer: Token = Punctuator.EndOfInput;
    while (top > floor) {
      let marked = pending[--top];
      if (marked < 0) {
        disabled[~marked] = 0;
        continue;
      }
      const token = marked & Mark.Token;
      if (token > Punctuator.Comma) {
        if (disabled[token] !== 0 && (marked & Mark.Painted) === 0) marked += Mark.Painted;
      } else if (token === Punctuator.LeftParen) {
        depth++;
      } else if (
        token === Punctuator.RightParen ? depth-- === 0 : token === Punctuator.Comma && depth === 0 && !takesCommas
      ) {
        closer = token;
        break;
      }
      work[workTop++] = marked;
    }
    stacks.pendingTop = top;
    stacks.workTop = workTop;
    return closer !== Punctuator.EndOfInput || this.nesting > 0 ? closer : this.collectFromFile(depth, takesCommas);
  }

  private collectFromFile(openParentheses: number, takesCommas: boolean): Token {
    const tokens = this.file.tokens;
    let depth = openParentheses;
    for (;;) {
      const marked = tokens[this.cursor];
      const token = marked & Mark.Token;
      if (token === Word.EndOfLine || token === Word.EndOfFile) return Punctuator.EndOfInput;
      if (token === Word.Directive) {
        const position = this.position;
        this.hooks.directiveInArguments();
        this.position = position;
        continue;
      }
      this.cursor++;
      if (token === Punctuator.LeftParen) depth++;
      else if (token === Punctuator.RightParen && depth-- === 0) return token;
      else if (token === Punctuator.Comma && depth === 0 && !takesCommas) return token;
      if (token !== Word.Cut) this.stacks.append(marked & ~Mark.Line);
    }
  }

  private expandArguments(macro: Macro, frame: number): void {
    const count = this.macros.pool[macro + MacroField.ParameterCount];
    for (let index = 0; index < count; index++) {
      if ((this.macros.pool[macro + MacroField.Parameters + index] & ParameterMark.Expanded) !== 0) {
        this.expandArgument(frame + index * Bound.Size);
      }
    }
  }

  private expandArgument(argument: number): void {
    const { stacks, macros, substitution, floor } = this;
    let start = substitution.bounds[argument + Bound.RawStart];
    let end = substitution.bounds[argument + Bound.RawEnd];
    const work = stacks.work;
    let index = start;
    while (index < end && macros.lookUp(work[index] & Mark.Token) === NotMacro.Undefined) index++;
    if (index < end) {
      if (++this.nesting > Limit.Nesting) {
        this.diagnostics.report(messages.pastLimit, this.position, "macro calls nested too deeply", Limit.Nesting);
        throw new UnitAbandoned();
      }
      this.floor = stacks.pendingTop;
      stacks.pushRange(start, end);
      start = stacks.workTop;
      this.rescan();
      end = stacks.workTop;
      this.floor = floor;
      this.nesting--;
    }
    substitution.bounds[argument + Bound.ExpandedStart] = start;
    substitution.bounds[argument + Bound.ExpandedEnd] = end;
  }
}
