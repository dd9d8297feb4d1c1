/** One quick walk over a function, to learn whether it needs a closer look and in which of its inlined calls. */

import type { LockRules } from "../../options/lock-rules.ts";
import {
  type Call,
  type Expression,
  ExpressionKind,
  type FunctionBody,
  type InlinedCall,
  type Label,
  type Statement,
  StatementKind,
  type Variable,
} from "../../types/tree.ts";
import { annotationsOf } from "./annotations.ts";

/** An inlined call, and those that it lies in. */
interface Nest {
  readonly call: InlinedCall;
  readonly outer: Nest | undefined;
}

/** glibc's `pthread_cleanup_push()` keeps the handler in this variable, through which `pthread_cleanup_pop()` calls it. */
const CLEANUP_HANDLER = "__cancel_routine";

function handlerVariable(callee: Expression): Variable | undefined {
  const address = callee.kind === ExpressionKind.Dereference ? callee.address : undefined;
  return address?.kind === ExpressionKind.Address && address.variable.name === CLEANUP_HANDLER
    ? address.variable
    : undefined;
}

export function callsCleanupHandler({ callee }: Call): boolean {
  return handlerVariable(callee) !== undefined;
}

export function directCallee({ callee }: Call): Variable | undefined {
  let value = handlerVariable(callee)?.initializer ?? callee;
  while (value !== callee && value.kind === ExpressionKind.Cast) value = value.operand;
  return value.kind === ExpressionKind.Address ? value.variable : undefined;
}

export class Survey {
  /** It calls a function of the table or an annotated one, or has a `__context__`. */
  hasLockSteps = false;
  usesTable = false;
  /** It calls a function that is not in the table. */
  callsOthers = false;
  /** Its calls of the functions that the unit defines. */
  readonly calls: { readonly callee: Variable; readonly nest: Nest | undefined }[] = [];
  /** Those that it gives to `pthread_cleanup_push()`. */
  readonly cleanupHandlers: Variable[] = [];
  /** For a label in the scope of cleanup variables: how many of its own function's there are. */
  readonly cleanupDepths = new Map<Label, number>();
  private readonly lockNests: (Nest | undefined)[] = [];
  private nest: Nest | undefined = undefined;
  private cleanupDepth = 0;

  constructor(
    { body }: FunctionBody,
    private readonly rules: LockRules,
    private readonly defined: ReadonlySet<Variable>,
  ) {
    this.statement(body);
  }

  /** The inlined calls that hold a lock step, or a call of a function that `matters`. */
  lockingInlines(matters: (callee: Variable) => boolean): Set<InlinedCall> {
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

  private statement(first: Statement | undefined): void {
    for (let node = first; node !== undefined; ) {
      let next: Statement | undefined;
      switch (node.kind) {
        case StatementKind.Expression:
          this.expression(node.expression);
          break;
        case StatementKind.Declaration:
          for (const variable of node.variables) this.variable(variable);
          break;
        case StatementKind.Block: {
          const { cleanupDepth } = this;
          for (const statement of node.statements) this.statement(statement);
          this.cleanupDepth = cleanupDepth;
          break;
        }
        case StatementKind.If:
          this.expression(node.condition);
          this.statement(node.whenTrue);
          next = node.whenFalse;
          break;
        case StatementKind.Loop: {
          const { cleanupDepth } = this;
          this.statement(node.setup);
          this.expression(node.condition);
          this.statement(node.body);
          this.statement(node.step);
          this.cleanupDepth = cleanupDepth;
          break;
        }
        case StatementKind.Switch:
          this.expression(node.value);
          next = node.body;
          break;
        case StatementKind.Labelled:
          if (this.cleanupDepth > 0) this.cleanupDepths.set(node.label, this.cleanupDepth);
          next = node.body;
          break;
        case StatementKind.Case:
          next = node.body;
          break;
        case StatementKind.Return:
          this.expression(node.value);
          break;
        case StatementKind.Context:
          if (node.words[0] === "assumes") this.lockNests.push(this.nest);
          else if (node.words[0] !== "unchecked" && node.words[0] !== "checked") this.lockStep();
          break;
        default:
      }
      node = next;
    }
  }

  private variable({ initializer, cleanup }: Variable): void {
    this.expression(initializer);
    if (cleanup === undefined) return;
    this.expression(cleanup);
    this.cleanupDepth++;
  }

  private expression(first: Expression | undefined): void {
    for (let node = first; node !== undefined; ) {
      let next: Expression | undefined;
      switch (node.kind) {
        case ExpressionKind.MemberAddress:
        case ExpressionKind.Slice:
          next = node.base;
          break;
        case ExpressionKind.CompoundLiteral:
          next = node.variable.initializer;
          break;
        case ExpressionKind.Dereference:
          next = node.address;
          break;
        case ExpressionKind.Unary:
        case ExpressionKind.Cast:
          next = node.operand;
          break;
        case ExpressionKind.Increment:
          next = node.target;
          break;
        case ExpressionKind.Binary:
        case ExpressionKind.Compare:
        case ExpressionKind.Logical:
        case ExpressionKind.Comma:
          this.expression(node.right);
          next = node.left;
          break;
        case ExpressionKind.Conditional:
          this.expression(node.condition);
          this.expression(node.whenTrue);
          next = node.whenFalse;
          break;
        case ExpressionKind.Assignment:
          this.expression(node.target);
          next = node.value;
          break;
        case ExpressionKind.Call:
          this.call(node);
          next = node.callee;
          break;
        case ExpressionKind.InlinedCall:
          this.inlinedCall(node);
          break;
        case ExpressionKind.Statements:
          this.statement(node.body);
          break;
        case ExpressionKind.Aggregate:
          for (const { value } of node.entries) this.expression(value);
          break;
        default:
      }
      node = next;
    }
  }

  private call(call: Call): void {
    for (const argument of call.arguments) this.expression(argument);
    const callee = directCallee(call);
    if (callee !== undefined && callsCleanupHandler(call)) this.cleanupHandlers.push(callee);
    const rule = callee && this.rules.get(callee.name);
    if (rule === undefined) this.callsOthers = true;
    else if (rule.role === "ignore") return;
    else this.usesTable = true;
    if (rule !== undefined || call.contexts.length > 0) this.lockStep();
    else this.annotatedCall(callee);
    if (callee !== undefined && this.defined.has(callee)) this.calls.push({ callee, nest: this.nest });
  }

  private inlinedCall(call: InlinedCall): void {
    for (const { initializer } of call.parameters) this.expression(initializer);
    const rule = this.rules.get(call.callee.name);
    if (rule !== undefined) {
      if (rule.role === "ignore") return;
      this.usesTable = true;
      this.lockStep();
      return;
    }
    this.annotatedCall(call.callee);
    const { nest, cleanupDepth } = this;
    this.nest = { call, outer: nest };
    this.cleanupDepth = 0;
    this.statement(call.body);
    this.nest = nest;
    this.cleanupDepth = cleanupDepth;
  }
}
