/** What one function may cost. Past a bound an analysis gives up on that function, and says so. */
export const enum Bound {
  Blocks = 50_000,
  StatesPerBlock = 128,
  /** Steps carried out and states compared: so many, and some more for each block. */
  Work = 100_000,
  WorkPerBlock = 16,
}

/** The message says which bound was passed. */
export class TooIntricate extends Error {}

/** Why an analysis has to give up on a function. Any other error is thrown again. */
export function obstacleOf(error: unknown): string {
  if (error instanceof TooIntricate) return error.message;
  if (error instanceof RangeError && error.message.includes("call stack")) return "it is nested too deeply";
  throw error;
}
