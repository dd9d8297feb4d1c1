/** What the four analyses see of a function. It is read once, and each follows a smaller copy with only its own steps. */
import type { FunctionKey } from "../../../facet.ts";
import type { FlowSummary } from "../../../summaries/flow/facet.ts";
import { Block, type Event, type FlowGraph, Store } from "../../dataflow/graph.ts";
import { slice } from "../../dataflow/slice.ts";
import { baseOf, type Term, TermKind, type Terms } from "../../dataflow/terms.ts";
import type { Position } from "../../lex/position.ts";
import type { FlowRule } from "../../options/flow-rules.ts";
import type { Call, FunctionBody, InlinedCall, Variable } from "../../types/tree.ts";

export const enum StepKind {
  Call,
  Access,
  Test,
  Declare,
  Read,
  /** Its address is given to an inline function. */
  Lend,
  /** A `switch` on its operand has found no case. */
  NoCase,
}

interface Placed<Kind extends StepKind> extends Event {
  readonly kind: Kind;
  /** In the function itself. */
  readonly position: Position;
  /** It lies in an inline function that is called there. */
  readonly isInlined: boolean;
}

/** Its operands are the arguments. */
export interface CallStep extends Placed<StepKind.Call> {
  readonly node: Call | InlinedCall;
  readonly callee: Variable | undefined;
  /** Absent where no summary can come: for a pointer that is no member, or an inline function that calls nothing. */
  readonly key: FunctionKey | undefined;
  readonly rule: FlowRule;
  /** The rule, laid over what is known of the callee's body. */
  readonly summary: FlowSummary;
  /** Whether the table, or the type of an argument, says that it sleeps. */
  readonly sleepsByRule: boolean;
  readonly result: Term;
  /** The variable whose scope ends, for a call of its cleanup function. */
  readonly cleans: Variable | undefined;
}

/** A load or a store through the pointer that is its first operand. A store has its address as the second. */
export type AccessStep = Placed<StepKind.Access>;

/** A comparison of its operand. */
export interface TestStep extends Placed<StepKind.Test> {
  readonly asks: "null" | "error" | "both" | "other";
}

/** For a variable without an initializer. The operand is its address, or that of the member that is read. */
export type LocalStep = Placed<StepKind.Declare> | Placed<StepKind.Read> | Placed<StepKind.Lend>;

export type Step = CallStep | AccessStep | TestStep | LocalStep | Placed<StepKind.NoCase>;

export class FunctionCode {
  /** In the order of the blocks. */
  readonly steps: readonly Step[];
  readonly calls: readonly CallStep[];

  constructor(
    readonly body: FunctionBody,
    readonly terms: Terms,
    readonly parameters: readonly Term[],
    readonly blocks: readonly Block<Step>[],
    /** Those that the function's own text declares. */
    readonly variables: ReadonlySet<Variable>,
    readonly comesFromOutside: (parameter: number) => boolean,
  ) {
    this.steps = blocks.flatMap(({ steps }) => steps.filter((step): step is Step => !(step instanceof Store)));
    this.calls = this.steps.filter((step) => step.kind === StepKind.Call);
  }

  /** The graph with the steps that `choose` gives for each, less the branches and stores that then make no difference. */
  graphWith<Own extends Event>(
    choose: (step: Step | Store) => Own | Store | readonly (Own | Store)[] | false,
  ): FlowGraph<Own> {
    const copies = this.blocks.map(({ position }) => new Block<Own>(position));
    for (const { order, steps, successors, branch, returnsAt } of this.blocks) {
      const copy = copies[order];
      for (const step of steps) {
        const chosen = choose(step);
        if (Array.isArray(chosen)) copy.steps.push(...chosen);
        else if (chosen) copy.steps.push(chosen as Own | Store);
      }
      copy.order = order;
      copy.successors = successors.map((successor) => copies[successor.order]);
      copy.branch = branch;
      copy.returnsAt = returnsAt;
    }
    return slice(copies, this.terms);
  }

  /** The same for a plain choice among the steps. */
  graphOf<Own extends Step>(keeps: (step: Step) => boolean): FlowGraph<Own> {
    return this.graphWith((step) => (step instanceof Store ? step : keeps(step) && (step as Own)));
  }

  /** The locals whose values are copied, perhaps through others, to these addresses; and the addresses themselves. */
  carriersOf(addresses: readonly Term[]): Set<Term> {
    const carriers = new Set(addresses);
    if (carriers.size === 0) return carriers;
    const copies = this.blocks.flatMap(({ steps }) =>
      steps.filter((step): step is Store => step instanceof Store && isLocalValue(step.value)),
    );
    // The set grows while it is walked.
    for (const carrier of carriers)
      for (const { address, value } of copies) if (address === carrier) carriers.add(value.left);
    return carriers;
  }
}

export function isLocal(address: Term): boolean {
  return baseOf(address).kind === TermKind.Local;
}

export function isLocalValue({ kind, left }: Term): boolean {
  return kind === TermKind.Load && left.kind === TermKind.Local;
}
