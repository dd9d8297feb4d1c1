import { Punctuator } from "./token.ts";

/** By punctuator: how tightly it binds as a binary operator, from 1 up; 0 if it is none. */
export const PRECEDENCE = new Uint8Array(Punctuator.Count);
[
  [Punctuator.LogicalOr],
  [Punctuator.LogicalAnd],
  [Punctuator.Bar],
  [Punctuator.Caret],
  [Punctuator.Ampersand],
  [Punctuator.Equal, Punctuator.NotEqual],
  [Punctuator.Less, Punctuator.Greater, Punctuator.LessEqual, Punctuator.GreaterEqual],
  [Punctuator.ShiftLeft, Punctuator.ShiftRight],
  [Punctuator.Plus, Punctuator.Minus],
  [Punctuator.Star, Punctuator.Slash, Punctuator.Percent],
].forEach((operators, index) => {
  for (const operator of operators) PRECEDENCE[operator] = index + 1;
});
