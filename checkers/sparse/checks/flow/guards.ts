/**
 * How doubtful it is that a call of the function reaches each block: the number of tests that guard the block, less
 * those that only give up on an error, and those of a parameter, which become conditions.
 *
 *     err = prepare(d);
 *     if (err) return err;
 *     start(d);                      0
 *     if (d->is_slow) wait(d);       1
 */
import type { Block, Event, FlowGraph } from "../../dataflow/graph.ts";
import { Store } from "../../dataflow/graph.ts";
import { complement, ERROR_CODE, includes, NONZERO, overlap, type Range, ZERO } from "../../dataflow/ranges.ts";
import { isOperation, Part, type Term, TermKind } from "../../dataflow/terms.ts";
import { Operator } from "../../types/tree.ts";
import { MAY_BLOCK } from "./callees.ts";
import { isLocalValue } from "./steps.ts";

/** The names of variables that hold an error code. */
const STATUS = /^(?:r|rc|ret|retval|rv|res|result|err|error|status)$/;

/** The names of what tells a function whether it may sleep. */
export const MODE = /atomic|sleep|block|nowait|irq|poll|sync|rcu|flags$/i;

/** A block with so many guards is not counted on. */
export const TOO_GUARDED = 3;

function asksForMode(term: Term): boolean {
  if (term.kind === TermKind.Constant) return false;
  if (isOperation(term, Operator.And) && term.right.kind === TermKind.Constant && term.right.number === MAY_BLOCK)
    return true;
  if (term.kind === TermKind.Member || term.depth === 0) return MODE.test(term.name);
  return asksForMode(term.left) || (term.right !== term.left && asksForMode(term.right));
}

function meansSuccess(value: Term, range: Range): boolean {
  if (value.kind === TermKind.Test)
    return meansSuccess(value.left, overlap(range, ZERO) ? complement(value.range) : value.range);
  if (isOperation(value, Operator.LogicalAnd))
    return !overlap(range, ZERO) && meansSuccess(value.left, NONZERO) && meansSuccess(value.right, NONZERO);
  if (isLocalValue(value) && STATUS.test(value.left.name)) return overlap(range, ZERO);
  return !value.isNarrow && includes(range, [1, Infinity]) && !overlap(range, ERROR_CODE);
}

function givesUp({ steps, successors, returnsAt }: Block<Event>): boolean {
  const setsError = (step: Store | Event): boolean =>
    step instanceof Store && step.value.kind === TermKind.Constant && includes(ERROR_CODE, step.value.range);
  return (successors.length === 0 && returnsAt === 0) || steps.some(setsError);
}

function weightOf({ branch, successors }: Block<Event>, target: Block<Event>): number {
  if (branch === undefined) return successors.length - 1;
  const edge = successors.indexOf(target);
  if (branch.condition.parts === Part.Parameter && isPlainTest(branch.condition)) return 0;
  if (givesUp(successors[1 - edge])) return 0;
  if (asksForMode(branch.condition)) return TOO_GUARDED;
  return Number(!meansSuccess(branch.condition, edge === 0 ? NONZERO : ZERO));
}

/** One that a `Condition` can express. */
function isPlainTest(term: Term): boolean {
  if (term.kind === TermKind.Test) return isPlainTest(term.left);
  return term.kind === TermKind.Parameter || (isOperation(term, Operator.And) && term.left.kind === TermKind.Parameter);
}

/** By the order of the blocks. */
export function guardsOf({ blocks }: FlowGraph<Event>): Int32Array {
  const guards = new Int32Array(blocks.length);
  /** The nearest block through which all paths to each one go; -1 if none leads there. */
  const dominators = new Int32Array(blocks.length).fill(-1);
  const entries = new Int32Array(blocks.length);
  dominators[0] = 0;
  for (const block of blocks) {
    const { order, successors } = block;
    const test = blocks[dominators[order]];
    if (test === undefined) continue;
    guards[order] = guards[test.order] + (entries[order] === 1 ? weightOf(test, block) : 0);
    for (const next of successors) {
      if (next.order <= order) continue;
      let [one, other] = [order, entries[next.order]++ === 0 ? order : dominators[next.order]];
      while (one !== other) {
        if (one > other) one = dominators[one];
        else other = dominators[other];
      }
      dominators[next.order] = one;
    }
  }
  return guards;
}
