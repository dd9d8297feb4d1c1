import { Limit } from "../language/limits.ts";
import { Mark } from "../lex/marks.ts";
import { NO_TOKEN } from "../lex/spellings.ts";
import { Punctuator, type Token } from "../lex/token.ts";
import {
  type Macro,
  MacroField,
  MacroFlag,
  type MacroTable,
  Operation,
  operandOf,
  operationOf,
  spaceOf,
} from "./macro-table.ts";
import type { TokenOperators } from "./token-operators.ts";
import { ExpansionTooLarge, type TokenStacks } from "./token-stacks.ts";

/** Each argument of a call takes this many numbers in `Substitution.bounds`: two ranges of `TokenStacks.work`. */
export const enum Bound {
  RawStart,
  RawEnd,
  ExpandedStart,
  ExpandedEnd,
  Size,
}

export function respaced(marked: number, spacing: number): number {
  return marked - (marked & Mark.Spacing) + spacing;
}

/** Puts a macro's body, with its arguments in place, in front of the pending tokens. */
export class Substitution {
  bounds: Int32Array = new Int32Array(1 << 8);
  /** Added to each token of the body; see `TokenArray`. */
  origin = 0;
  /** The mark of the macro, for the tokens that its `#` and `##` make. */
  private provenance = 0;
  /** Whether `##` came last. */
  private isPasting = false;
  /** Whether the operand that came last had any token. */
  private hasLeftOperand = false;

  constructor(
    private readonly stacks: TokenStacks,
    private readonly macros: MacroTable,
    private readonly operators: TokenOperators,
    private readonly reportBadPaste: () => void,
  ) {}

  /** `frame` is where the call's arguments start in `bounds`. */
  push(macro: Macro, frame: number, lacksVariadic: boolean): void {
    const pool = this.macros.pool;
    const first = macro + MacroField.Parameters + pool[macro + MacroField.ParameterCount];
    const end = first + pool[macro + MacroField.BodyLength];
    if ((pool[macro + MacroField.Flags] & MacroFlag.HasOperators) === 0) {
      this.pushPlain(first, end, frame);
      return;
    }
    const start = this.stacks.workTop;
    this.provenance = pool[macro + MacroField.Flags] & Mark.Provenance;
    this.isPasting = false;
    this.hasLeftOperand = false;
    this.build(macro, first, end, frame, lacksVariadic);
    this.stacks.pushRange(start, this.stacks.workTop);
    this.macros.reserve();
  }

  /** Most bodies have no operator, and go straight to the stack, last token first. */
  private pushPlain(first: number, end: number, frame: number): void {
    const { stacks, bounds, origin } = this;
    const pool = this.macros.pool;
    stacks.reserve(end - first);
    let pending = stacks.pending;
    let top = stacks.pendingTop;
    for (let index = end - 1; index >= first; index--) {
      const item = pool[index];
      if (item >= 0) {
        pending[top++] = item + origin;
        continue;
      }
      const argument = frame + operandOf(item) * Bound.Size;
      const start = bounds[argument + Bound.ExpandedStart];
      let source = bounds[argument + Bound.ExpandedEnd];
      if (source === start) continue;
      stacks.pendingTop = top;
      stacks.reserve(source - start + index - first);
      pending = stacks.pending;
      const work = stacks.work;
      while (--source > start) pending[top++] = work[source];
      pending[top++] = respaced(work[start], spaceOf(item));
    }
    stacks.pendingTop = top;
  }

  /** Appends to `work` what the items from `first` to `end` give. */
  private build(macro: Macro, first: number, end: number, frame: number, lacksVariadic: boolean): void {
    const { stacks, bounds } = this;
    const pool = this.macros.pool;
    for (let index = first; index < end; index++) {
      const item = pool[index];
      if (item >= 0) {
        const variadic =
          (item & Mark.Token) === Punctuator.Comma ? this.variadicAfterComma(macro, index, end, frame) : -1;
        if (variadic >= 0 && lacksVariadic) this.addRange(0, 0, 0);
        else this.addToken(item);
        if (variadic >= 0) index = lacksVariadic ? variadic : variadic - 1;
        continue;
      }
      const argument = frame + operandOf(item) * Bound.Size;
      switch (operationOf(item)) {
        case Operation.ExpandedArgument:
          this.addRange(bounds[argument + Bound.ExpandedStart], bounds[argument + Bound.ExpandedEnd], spaceOf(item));
          break;
        case Operation.RawArgument:
          this.addRange(bounds[argument + Bound.RawStart], bounds[argument + Bound.RawEnd], spaceOf(item));
          break;
        case Operation.StringifiedArgument:
          this.addToken(
            this.stringify(bounds[argument + Bound.RawStart], bounds[argument + Bound.RawEnd]) | spaceOf(item),
          );
          break;
        case Operation.Paste:
          this.isPasting = true;
          break;
        case Operation.Optional: {
          const start = stacks.workTop;
          const wasPasting = this.isPasting;
          this.buildOptional(macro, index, frame);
          if (!wasPasting && stacks.workTop > start) stacks.work[start] = respaced(stacks.work[start], spaceOf(item));
          index += operandOf(item);
          break;
        }
        case Operation.StringifiedOptional:
          this.addToken(this.stringifyOptional(macro, index, frame) | spaceOf(item));
          index += operandOf(item);
          break;
        case Operation.OptionalEnd:
          break;
      }
    }
  }

  private buildOptional(macro: Macro, index: number, frame: number): void {
    const pool = this.macros.pool;
    const variadic = frame + (pool[macro + MacroField.ParameterCount] - 1) * Bound.Size;
    const length = operandOf(pool[index]);
    if (length > 0 && this.bounds[variadic + Bound.ExpandedEnd] > this.bounds[variadic + Bound.ExpandedStart]) {
      this.build(macro, index + 1, index + 1 + length, frame, false);
    } else {
      this.addRange(0, 0, 0);
    }
  }

  private stringifyOptional(macro: Macro, index: number, frame: number): Token {
    const { stacks, isPasting, hasLeftOperand } = this;
    const start = stacks.workTop;
    this.isPasting = false;
    this.buildOptional(macro, index, frame);
    const token = this.stringify(start, stacks.workTop);
    stacks.workTop = start;
    this.isPasting = isPasting;
    this.hasLeftOperand = hasLeftOperand;
    return token;
  }

  /**
   * GNU C's `, ## __VA_ARGS__` pastes nothing, and drops the comma if there is no variadic argument. Empty arguments
   * may be pasted between the two, but nothing after them. Returns the index of the variadic parameter, or -1 for an ordinary comma.
   */
  private variadicAfterComma(macro: Macro, comma: number, end: number, frame: number): number {
    const pool = this.macros.pool;
    if ((pool[macro + MacroField.Flags] & MacroFlag.Variadic) === 0) return -1;
    const isPaste = (index: number): boolean =>
      index < end && pool[index] < 0 && operationOf(pool[index]) === Operation.Paste;
    for (let index = comma + 2; isPaste(index - 1); index += 2) {
      if (pool[index] >= 0 || operationOf(pool[index]) !== Operation.RawArgument) break;
      const isVariadic = operandOf(pool[index]) === pool[macro + MacroField.ParameterCount] - 1;
      if (isVariadic && !isPaste(index + 1)) return index;
      const argument = frame + operandOf(pool[index]) * Bound.Size;
      if (this.bounds[argument + Bound.RawEnd] > this.bounds[argument + Bound.RawStart]) break;
    }
    return -1;
  }

  private stringify(start: number, end: number): Token {
    const token = this.operators.stringify(this.stacks.work, start, end);
    if (this.operators.bytesMade > Limit.ExpansionBytes) throw new ExpansionTooLarge(Limit.ExpansionBytes);
    return token;
  }

  private addToken(marked: number): void {
    this.addFirst((marked | this.provenance) + this.origin);
  }

  private addRange(start: number, end: number, spacing: number): void {
    const stacks = this.stacks;
    if (start === end) {
      if (!this.isPasting) this.hasLeftOperand = false;
      this.isPasting = false;
      return;
    }
    stacks.reserve(end - start);
    this.addFirst(respaced(stacks.work[start], spacing));
    const work = stacks.work;
    let top = stacks.workTop;
    for (let index = start + 1; index < end; index++) work[top++] = work[index];
    stacks.workTop = top;
  }

  /** Adds the first token of an operand. */
  private addFirst(marked: number): void {
    const stacks = this.stacks;
    const pastes = this.isPasting && this.hasLeftOperand;
    this.isPasting = false;
    this.hasLeftOperand = true;
    if (pastes) {
      const left = stacks.work[stacks.workTop - 1];
      const pasted = this.operators.paste(left & Mark.Token, marked & Mark.Token);
      if (this.operators.bytesMade > Limit.ExpansionBytes) throw new ExpansionTooLarge(Limit.ExpansionBytes);
      if (pasted !== NO_TOKEN) {
        stacks.work[stacks.workTop - 1] = (pasted | (left & Mark.Spacing) | this.provenance) + this.origin;
        return;
      }
      this.reportBadPaste();
    }
    stacks.append(marked);
  }
}
