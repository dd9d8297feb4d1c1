/** One quick walk over a function, to learn whether it needs a closer look and in which of its inlined calls. */

import type { FunctionKey } from "../../../facet.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import { directCallee, Walker } from "../../dataflow/walker.ts";
import type { LockRules } from "../../options/lock-rules.ts";
import {
  type Call,
  type ContextChange,
  type Expression,
  ExpressionKind,
  type InlinedCall,
  type Statement,
  type Variable,
} from "../../types/tree.ts";
import { annotationsOf } from "./annotations.ts";
import { CLEANUP_HANDLER, describesLocking } from "./table.ts";

/** An inlined call, and those that it lies in. */
interface Nest {
  readonly call: InlinedCall;
  readonly outer: Nest | undefined;
}

function handlerVariable(callee: Expression): Variable | undefined {
  const address = callee.kind === ExpressionKind.Dereference ? callee.address : undefined;
  return address?.kind === ExpressionKind.Address && address.variable.name === CLEANUP_HANDLER
    ? address.variable
    : undefined;
}

export function callsCleanupHandler({ callee }: Call): boolean {
  return handlerVariable(callee) !== undefined;
}

export function calleeOf(call: Call): Variable | undefined {
  let handler = handlerVariable(call.callee)?.initializer;
  while (handler?.kind === ExpressionKind.Cast) handler = handler.operand;
  return handler?.kind === ExpressionKind.Address ? handler.variable : directCallee(call);
}

export class Survey extends Walker {
  /** It calls a function of the table or an annotated one, or has a `__context__`. */
  hasLockSteps = false;
  usesTable = false;
  /** It calls a function that is not in the table. */
  callsOthers = false;
  /** Its calls of the functions that `isListed` accepts. */
  readonly calls: { readonly callee: FunctionKey; readonly nest: Nest | undefined }[] = [];
  /** Those that it gives to `pthread_cleanup_push()`. */
  readonly cleanupHandlers: FunctionKey[] = [];
  private readonly lockNests: (Nest | undefined)[] = [];
  private nest: Nest | undefined = undefined;

  constructor(
    body: Statement,
    private readonly unit: UnitCode,
    private readonly rules: LockRules,
    private readonly isListed: (callee: FunctionKey) => boolean,
  ) {
    super();
    this.statement(body);
  }

  /** The inlined calls that hold a lock step, or a call of a function that `matters`. */
  lockingInlines(matters: (callee: FunctionKey) => boolean): Set<InlinedCall> {
    const inlines = new Set<InlinedCall>();
    const callNests = this.calls.filter(({ callee }) => matters(callee)).map(({ nest }) => nest);
    for (const innermost of [...this.lockNests, ...callNests]) {
      for (let nest = innermost; nest !== undefined && !inlines.has(nest.call); nest = nest.outer)
        inlines.add(nest.call);
    }
    return inlines;
  }

  private lockStep(): void {
    this.hasLockSteps = true;
    this.lockNests.push(this.nest);
  }

  /** An assumption alone is no reason to follow a function, but counts in one that is followed. */
  private annotatedCall(callee: Variable | undefined): void {
    const { bearOnLocks, declarations } = annotationsOf(callee);
    if (bearOnLocks) this.lockStep();
    else if (declarations.length > 0) this.lockNests.push(this.nest);
  }

  protected override context({ words }: ContextChange): void {
    if (words[0] === "assumes") this.lockNests.push(this.nest);
    else if (words[0] !== "unchecked" && words[0] !== "checked") this.lockStep();
  }

  /** Returns whether a rule says all that the function does. */
  private isDescribed(callee: Variable | undefined): boolean {
    const rule = callee && this.rules.get(callee.name);
    if (describesLocking(rule) && rule.role !== "ignore") {
      this.usesTable = true;
      this.lockStep();
    }
    return describesLocking(rule);
  }

  protected override call(call: Call): void {
    const callee = calleeOf(call);
    if (callee !== undefined && callsCleanupHandler(call)) this.cleanupHandlers.push(this.unit.keyOf(callee));
    if (this.isDescribed(callee)) return;
    this.callsOthers = true;
    if (call.contexts.length > 0) this.lockStep();
    else this.annotatedCall(callee);
    const key = callee === undefined ? this.unit.keyOfCall(call) : this.unit.keyOf(callee);
    if (key !== undefined && this.isListed(key)) this.calls.push({ callee: key, nest: this.nest });
  }

  protected override inlinedCall(call: InlinedCall): void {
    if (this.isDescribed(call.callee)) return;
    this.annotatedCall(call.callee);
    const { nest } = this;
    this.nest = { call, outer: nest };
    super.inlinedCall(call);
    this.nest = nest;
  }
}
