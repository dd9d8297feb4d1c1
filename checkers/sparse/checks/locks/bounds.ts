/** What one function may cost. Past a bound the analysis gives up on that function, and says so. */
export const enum Bound {
  Blocks = 50_000,
  StatesPerBlock = 96,
  /** Steps carried out and states compared. */
  Work = 100_000,
  /** Where each lock is followed by itself: the blocks times the locks. */
  BlocksOfAllPasses = 500_000,
  /** Times that the functions of a recursion are gone through. */
  Rounds = 6,
}

/** The message says which bound was passed. */
export class TooIntricate extends Error {}
