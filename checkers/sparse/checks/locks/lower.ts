/** Turns a function's statements into a flow graph. Cleanup functions are called on every way out of their scope. */

import type { Position } from "../../lex/position.ts";
import type { LockRules } from "../../options/lock-rules.ts";
import {
  type Case,
  type Expression,
  ExpressionKind,
  type FunctionBody,
  type If,
  type InlinedCall,
  type Label,
  type Loop,
  Operator,
  type Statement,
  StatementKind,
  type Switch,
  type Variable,
} from "../../types/tree.ts";
import { Modifier, type Type } from "../../types/type.ts";
import { annotationsOf } from "./annotations.ts";
import { Builder } from "./builder.ts";
import type { Contracts } from "./contracts.ts";
import { Block, type FlowGraph, type StepLocation } from "./flow.ts";
import { assign, constantOf, initialize, lowerCondition, lowerEffects, lowerValue } from "./lower-expressions.ts";
import { lowerContextChange } from "./lower-locks.ts";
import type { Summary } from "./summary.ts";
import type { Survey } from "./survey.ts";
import type { Term, Terms } from "./terms.ts";

/** What lowering asks of the unit. */
export interface LoweringHost {
  readonly terms: Terms;
  readonly rules: LockRules;
  readonly contracts: Contracts;
  inMainFile(position: Position): boolean;
  defines(callee: Variable): boolean;
  /** Undefined unless the unit defines the function, and it does something to locks. */
  summaryOf(callee: Variable): Summary | undefined;
}

/** A place to jump to, and how many cleanup variables are in scope there. */
interface Target {
  readonly block: Block;
  readonly depth: number;
}

/** The function itself, or one inlined call in it. */
export class Frame {
  readonly cleanups: Expression[] = [];
  readonly labels = new Map<Label | Case, Block>();
  breakTarget: Target | undefined = undefined;
  continueTarget: Target | undefined = undefined;
  isReturnedFrom = false;

  constructor(
    readonly result: Term,
    readonly resultType: Type,
    /** Where a return goes; undefined for the function itself. */
    readonly exit: Block | undefined,
    /** The inlined call; undefined for the function itself. */
    readonly call: { readonly name: string; readonly place: StepLocation } | undefined,
  ) {}

  blockOf(label: Label | Case): Block {
    const block = this.labels.get(label) ?? new Block();
    this.labels.set(label, block);
    return block;
  }
}

export class Lowering {
  readonly terms: Terms;
  readonly builder: Builder;
  readonly lockingInlines: ReadonlySet<InlinedCall>;
  /** The parameters of inlined calls that only stand for their arguments. */
  readonly bindings = new Map<Variable, Term>();
  /** The functions called so far that are not seen, and are named for locking. Their partners undo only what they did. */
  readonly unseenLockers = new Set<string>();
  /** Counts the lock steps and summarised calls so far. */
  lockStepCount = 0;
  /** How many `context_unsafe()` and the like enclose the code. Each ends with its block at the latest. */
  uncheckedDepth = 0;
  /**
   * Within the chosen arm of a `?:`, where `__cond_lock` has its `__context__`: whether the condition has taken the lock
   * already.
   */
  conditionalClaim: "repeats" | "counts" | undefined = undefined;

  constructor(
    readonly host: LoweringHost,
    readonly survey: Survey,
    public frame: Frame,
  ) {
    this.terms = host.terms;
    this.builder = new Builder(host.terms);
    this.lockingInlines = survey.lockingInlines((callee) => host.summaryOf(callee) !== undefined);
  }

  /** Messages do not point into headers, where every lock is taken on the same few lines. */
  placeOf(position: Position): StepLocation {
    const { call } = this.frame;
    if (call === undefined) return { position, inlined: undefined };
    if (!this.host.inMainFile(position)) return call.place;
    return { position: call.place.position, inlined: { name: call.place.inlined?.name ?? call.name, position } };
  }
}

export function lowerFunction(
  host: LoweringHost,
  body: FunctionBody,
  survey: Survey,
  values: readonly Term[],
): FlowGraph {
  const { terms } = host;
  const lowering = new Lowering(host, survey, new Frame(terms.result, body.returnType, undefined, undefined));
  const { builder } = lowering;
  if (annotationsOf(body.variable).isUnchecked) lowering.uncheckedDepth++;
  body.parameters.forEach((parameter, index) => {
    bindParameter(lowering, parameter, values[index]);
  });
  builder.enter(new Block());
  lowerStatement(lowering, body.body);
  builder.current.returnsAt = body.end;
  return builder.finish();
}

export function bindParameter(lowering: Lowering, parameter: Variable, value: Term): void {
  const mayChange = parameter.modifiers & (Modifier.Assigned | Modifier.Addressable);
  if (mayChange || parameter.type.plain.members !== undefined) {
    assign(lowering, lowering.terms.addressOf(parameter), value, parameter.type);
  } else {
    lowering.bindings.set(parameter, value);
  }
}

export function lowerStatement(lowering: Lowering, first: Statement | undefined): void {
  const { builder, frame } = lowering;
  let statement = first;
  for (
    ;
    statement?.kind === StatementKind.Case || statement?.kind === StatementKind.Labelled;
    statement = statement.body
  ) {
    builder.enter(frame.blockOf(statement.kind === StatementKind.Case ? statement : statement.label));
  }
  switch (statement?.kind) {
    case StatementKind.Expression:
      lowerEffects(lowering, statement.expression);
      break;
    case StatementKind.Declaration:
      for (const variable of statement.variables) declare(lowering, variable);
      break;
    case StatementKind.Block: {
      const depth = frame.cleanups.length;
      const { uncheckedDepth } = lowering;
      for (const inner of statement.statements) lowerStatement(lowering, inner);
      lowering.uncheckedDepth = uncheckedDepth;
      closeScope(lowering, depth);
      break;
    }
    case StatementKind.If:
      lowerIf(lowering, statement);
      break;
    case StatementKind.Loop:
      lowerLoop(lowering, statement);
      break;
    case StatementKind.Switch:
      lowerSwitch(lowering, statement);
      break;
    case StatementKind.Goto:
      jump(lowering, {
        block: frame.blockOf(statement.label),
        depth: lowering.survey.cleanupDepths.get(statement.label) ?? 0,
      });
      break;
    case StatementKind.ComputedGoto:
      builder.leave(...statement.targets.map((label) => frame.blockOf(label)));
      break;
    case StatementKind.Break:
      jump(lowering, frame.breakTarget);
      break;
    case StatementKind.Continue:
      jump(lowering, frame.continueTarget);
      break;
    case StatementKind.Return:
      lowerReturn(lowering, statement.value, statement.position);
      break;
    case StatementKind.Asm:
      for (const { value, inMemory } of statement.outputs) {
        if (inMemory || value.kind !== ExpressionKind.Dereference) continue;
        builder.store(lowerValue(lowering, value.address), lowering.terms.unknown());
      }
      if (statement.labels.length > 0) builder.fork(statement.labels.map((label) => frame.blockOf(label)));
      break;
    case StatementKind.Context:
      lowerContextChange(lowering, statement);
      break;
    case StatementKind.Range:
    case undefined:
      break;
  }
}

function declare(lowering: Lowering, variable: Variable): void {
  if (variable.modifiers & (Modifier.Static | Modifier.TopLevel)) return;
  initialize(lowering, variable);
  if (variable.cleanup !== undefined) lowering.frame.cleanups.push(variable.cleanup);
}

function runCleanups(lowering: Lowering, depth: number): void {
  const { cleanups } = lowering.frame;
  for (let index = cleanups.length - 1; index >= depth; index--) lowerEffects(lowering, cleanups[index]);
}

export function closeScope(lowering: Lowering, depth: number): void {
  runCleanups(lowering, depth);
  lowering.frame.cleanups.length = depth;
}

function jump(lowering: Lowering, target: Target | undefined): void {
  if (target === undefined) return;
  runCleanups(lowering, target.depth);
  lowering.builder.leave(target.block);
}

function lowerReturn(lowering: Lowering, value: Expression | undefined, position: Position): void {
  const { builder, frame } = lowering;
  if (value !== undefined) assign(lowering, frame.result, lowerValue(lowering, value), frame.resultType);
  if (frame.exit !== undefined) {
    frame.isReturnedFrom = true;
    jump(lowering, { block: frame.exit, depth: 0 });
    return;
  }
  runCleanups(lowering, 0);
  builder.current.returnsAt = position;
  builder.leave();
}

/** A chain of `else if` is walked in a loop. */
function lowerIf(lowering: Lowering, first: If): void {
  const { builder } = lowering;
  const end = new Block();
  let rest: Statement | undefined = first;
  for (; rest?.kind === StatementKind.If; rest = rest.whenFalse) {
    const whenTrue = new Block();
    const whenFalse = new Block();
    lowerCondition(lowering, rest.condition, whenTrue, whenFalse);
    builder.start(whenTrue);
    lowerStatement(lowering, rest.whenTrue);
    builder.current.successors = [end];
    builder.start(whenFalse);
  }
  lowerStatement(lowering, rest);
  builder.enter(end);
}

function lowerLoop(lowering: Lowering, { setup, condition, testsFirst, body, step }: Loop): void {
  const { builder, frame } = lowering;
  const { breakTarget, continueTarget } = frame;
  const outerDepth = frame.cleanups.length;
  const [head, next, end] = [new Block(), new Block(), new Block()];
  const test = (): void => {
    if (condition === undefined) return;
    const onward = new Block();
    lowerCondition(lowering, condition, onward, end);
    builder.start(onward);
  };
  lowerStatement(lowering, setup);
  frame.breakTarget = { block: end, depth: frame.cleanups.length };
  frame.continueTarget = { block: next, depth: frame.cleanups.length };
  builder.enter(head);
  if (testsFirst) test();
  lowerStatement(lowering, body);
  builder.enter(next);
  frame.breakTarget = breakTarget;
  frame.continueTarget = continueTarget;
  lowerStatement(lowering, step);
  if (!testsFirst) test();
  builder.current.successors = [head];
  builder.start(end);
  closeScope(lowering, outerDepth);
}

function lowerSwitch(lowering: Lowering, { value, cases, body }: Switch): void {
  const { builder, frame, terms } = lowering;
  const { breakTarget } = frame;
  const end = new Block();
  const selector = lowerValue(lowering, value);
  let otherwise = end;
  for (const label of cases) {
    if (label.low === undefined || label.high === undefined) {
      otherwise = frame.blockOf(label);
      continue;
    }
    const [low, high] = [constantOf(label.low), constantOf(label.high)];
    const isPlain = low !== undefined && high !== undefined && low <= high;
    const matches = isPlain
      ? terms.test(selector, [low, high])
      : terms.operation(Operator.Equal, selector, terms.unknown());
    const next = new Block();
    builder.branch(matches, frame.blockOf(label), next, frame.call === undefined);
    builder.start(next);
  }
  builder.leave(otherwise);
  frame.breakTarget = { block: end, depth: frame.cleanups.length };
  lowerStatement(lowering, body);
  frame.breakTarget = breakTarget;
  builder.enter(end);
}
