/** The locks on some paths. Paths that hold the same are joined, and the others stay apart. */
import { type Meeting, State } from "../../dataflow/state.ts";
import type { Holding } from "./holdings.ts";
import { lockAt } from "./identity.ts";

const NO_HOLDINGS: readonly Holding[] = [];

/** For each holding of `first`, its like in `second`; undefined unless they hold the same. */
function pairUp(first: readonly Holding[], second: readonly Holding[]): readonly Holding[] | undefined {
  if (first === second) return second;
  if (first.length !== second.length) return undefined;
  // Mostly the two differ only in what they took last.
  let common = 0;
  while (common < first.length && first[common] === second[common]) common++;
  if (common === first.length) return first;
  const pairs = first.slice(0, common);
  const unpaired = second.slice(common);
  for (const { status, lock, step, origin } of first.slice(common)) {
    const index = unpaired.findIndex(
      (other) =>
        other.status === status && (other.lock.key === lock.key || (other.step === step && other.origin === origin)),
    );
    if (index < 0) return undefined;
    pairs.push(...unpaired.splice(index, 1));
  }
  return pairs;
}

export function holdTheSame(first: readonly Holding[], second: readonly Holding[]): boolean {
  return pairUp(first, second) !== undefined;
}

/** The holding of a lock whose object is no longer known. */
function blurred(holding: Holding, meeting: Meeting): Holding {
  const { address, key, kind, nests } = holding.lock;
  const other = meeting.blur(key);
  return other === key ? holding : { ...holding, lock: { ...lockAt(other, kind, nests), address } };
}

export class LockState extends State {
  holdings = NO_HOLDINGS;
  /** The locks that every one of the paths has waited for, which a caller therefore must not hold. */
  taken = NO_HOLDINGS;
  /** Locks that may be held. Unlike holdings, they keep no states apart. */
  doubtful = NO_HOLDINGS;

  override copy(): this {
    const copy = super.copy();
    copy.holdings = this.holdings;
    copy.taken = this.taken;
    copy.doubtful = this.doubtful;
    return copy;
  }

  override isLike(other: this): boolean {
    return holdTheSame(this.holdings, other.holdings);
  }

  override absorb(other: this, meeting: Meeting): boolean {
    const { holdings, taken, doubtful } = this;
    const pairs = pairUp(holdings, other.holdings) as readonly Holding[];
    for (let index = 0; pairs !== holdings && index < pairs.length; index++) {
      const holding = holdings[index];
      const common = holding.lock.key === pairs[index].lock.key ? holding : blurred(holding, meeting);
      if (common !== holding) this.holdings = this.holdings.with(index, common);
    }
    const takenByBoth = taken.filter(({ lock }) => other.taken.some((each) => each.lock.key === lock.key));
    if (takenByBoth.length < taken.length) this.taken = takenByBoth;
    const further = other.doubtful.filter(({ origin }) => !doubtful.some((each) => each.origin === origin));
    if (further.length > 0) this.doubtful = [...doubtful, ...further];
    return this.holdings !== holdings || this.taken !== taken || this.doubtful !== doubtful;
  }

  override beginRound(head: Meeting): void {
    this.holdings = this.holdings.map((each) => (each.lock.key.birth < head.order ? each : blurred(each, head)));
  }
}
