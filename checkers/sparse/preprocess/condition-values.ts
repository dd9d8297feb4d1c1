/** The arithmetic of `#if`, in which every value has 64 bits. */
import { SIMPLE_ESCAPES } from "../language/escapes.ts";
import { Punctuator, type Token } from "../lex/token.ts";

export interface ConditionValue {
  readonly number: bigint;
  readonly isUnsigned: boolean;
}

export const FALSE: ConditionValue = { number: 0n, isUnsigned: false };
export const TRUE: ConditionValue = { number: 1n, isUnsigned: false };

export function wrapped(number: bigint, isUnsigned: boolean): ConditionValue {
  return { number: isUnsigned ? BigInt.asUintN(64, number) : BigInt.asIntN(64, number), isUnsigned };
}

function truth(holds: boolean): ConditionValue {
  return holds ? TRUE : FALSE;
}

/** Undefined where C leaves the result so. */
export function applyBinary(operator: Token, left: ConditionValue, right: ConditionValue): ConditionValue | undefined {
  if (operator === Punctuator.LogicalOr) return truth(left.number !== 0n || right.number !== 0n);
  if (operator === Punctuator.LogicalAnd) return truth(left.number !== 0n && right.number !== 0n);
  if (operator === Punctuator.ShiftLeft || operator === Punctuator.ShiftRight) {
    if (right.number < 0n || right.number > 63n) return undefined;
    return wrapped(
      operator === Punctuator.ShiftLeft ? left.number << right.number : left.number >> right.number,
      left.isUnsigned,
    );
  }
  const isUnsigned = left.isUnsigned || right.isUnsigned;
  const first = wrapped(left.number, isUnsigned).number;
  const second = wrapped(right.number, isUnsigned).number;
  switch (operator) {
    case Punctuator.Equal:
      return truth(first === second);
    case Punctuator.NotEqual:
      return truth(first !== second);
    case Punctuator.Less:
      return truth(first < second);
    case Punctuator.Greater:
      return truth(first > second);
    case Punctuator.LessEqual:
      return truth(first <= second);
    case Punctuator.GreaterEqual:
      return truth(first >= second);
    case Punctuator.Bar:
      return wrapped(first | second, isUnsigned);
    case Punctuator.Caret:
      return wrapped(first ^ second, isUnsigned);
    case Punctuator.Ampersand:
      return wrapped(first & second, isUnsigned);
    case Punctuator.Plus:
      return wrapped(first + second, isUnsigned);
    case Punctuator.Minus:
      return wrapped(first - second, isUnsigned);
    case Punctuator.Star:
      return wrapped(first * second, isUnsigned);
    default:
      if (second === 0n) return undefined;
      return wrapped(operator === Punctuator.Slash ? first / second : first % second, isUnsigned);
  }
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?(?:ll?|wb)?|(?:ll?|wb)u)$/;

/** The number is not yet cut to 64 bits. */
export function integerValue(text: string): ConditionValue | undefined {
  const match = INTEGER.exec(text.toLowerCase().replaceAll("'", ""));
  if (match === null) return undefined;
  return { number: BigInt(match[1].replace(/^0(?=\d)/, "0o")), isUnsigned: match[2].includes("u") };
}

const CHARACTER = /\\(?:x([\da-fA-F]+)|u([\da-fA-F]{4})|U([\da-fA-F]{8})|([0-7]{1,3})|(.))|./gsu;

export function characterValue(text: string, charIsUnsigned: boolean): ConditionValue | undefined {
  const isWide = text[0] !== "'";
  const body = text.slice(text.indexOf("'") + 1, -1);
  const characters = isWide ? Buffer.from(body, "latin1").toString() : body;
  const codes = Array.from(characters.matchAll(CHARACTER), ([whole, hex, short, long, octal, simple]): bigint => {
    const digits = hex ?? short ?? long;
    if (digits !== undefined) return BigInt(`0x${digits}`);
    if (octal !== undefined) return BigInt(`0o${octal}`);
    return BigInt(SIMPLE_ESCAPES[simple] ?? (simple ?? whole).codePointAt(0));
  });
  if (codes.length === 0) return undefined;
  if (isWide) return wrapped(codes[codes.length - 1], false);
  if (codes.length === 1) return wrapped(charIsUnsigned ? codes[0] & 255n : BigInt.asIntN(8, codes[0]), false);
  return wrapped(
    codes.reduce((sum, code) => BigInt.asIntN(32, (sum << 8n) | (code & 255n)), 0n),
    false,
  );
}
