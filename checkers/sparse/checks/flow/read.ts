/** Reads a function into the steps of `steps.ts`. */
import type { FunctionKey } from "../../../facet.ts";
import type { FlowSummary } from "../../../summaries/flow/facet.ts";
import {
  ERROR_CODE,
  ERROR_OR_ZERO,
  includes,
  overlap,
  type Range,
  VALID_POINTER,
  ZERO,
} from "../../dataflow/ranges.ts";
import { argumentsOf, type CallSite, type Client, Reader } from "../../dataflow/reader.ts";
import { baseOf, isOperation, type Term, TermKind, type Terms } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import { isAccessor } from "../../dataflow/walker.ts";
import { Opcode } from "../../ir/opcode.ts";
import { type Scope, ScopeKind } from "../../ir/scope.ts";
import { Flag, type Value } from "../../ir/value.ts";
import type { Position } from "../../lex/position.ts";
import type { FlowRule } from "../../options/flow-rules.ts";
import {
  type Expression,
  ExpressionKind,
  type FunctionBody,
  type InlinedCall,
  Operator,
  type Variable,
} from "../../types/tree.ts";
import { isRecord, isScalar, Modifier, TypeKind } from "../../types/type.ts";
import { holdsFlags, MAY_BLOCK, withRule } from "./callees.ts";
import { FunctionCode, isLocal, type Step, StepKind, type TestStep } from "./steps.ts";
import type { Surveyor } from "./survey.ts";

/** What reading a function asks of the unit. */
export interface ReadingHost {
  readonly unit: UnitCode;
  readonly terms: Terms;
  readonly surveyor: Surveyor;
  /** False for the index, which needs only what callers can see. */
  readonly reports: boolean;
  /** Analyses this copy of an inline function like any other function. */
  keyOfInline(call: InlinedCall): FunctionKey;
  /** Whether another file may choose what this parameter is, with nothing in this one to limit it. */
  comesFromOutside(callee: Variable, index: number): boolean;
  summaryOf(key: FunctionKey): FlowSummary | undefined;
}

const NO_RULE: FlowRule = {};
/** The parts of `guard()` and `__free()`, which work on the caller's variable. */
const SCOPE_HELPER = /^class_\w+_(?:constructor|destructor|lock_ptr|lock_err)$|^__free_/;
const BLOCKING_FLAGS = /^GFP_(?:KERNEL|NOFS|NOIO|USER|HIGHUSER)/;

function enclosing(innermost: Scope | undefined, kind: ScopeKind): Scope | undefined {
  let scope = innermost;
  while (scope !== undefined && scope.opening.kind !== kind) scope = scope.outer;
  return scope;
}

function questionOf(range: Range): TestStep["asks"] {
  const splits = (some: Range): boolean => overlap(range, some) !== overlap(range, VALID_POINTER);
  const isWhole = (some: Range): boolean => includes(range, some) || !overlap(range, some);
  if (!isWhole(ERROR_CODE) || !isWhole(VALID_POINTER)) return "other";
  if (splits(ZERO)) return splits(ERROR_CODE) ? "both" : "null";
  return "error";
}

export function readFunction(host: ReadingHost, body: FunctionBody): FunctionCode {
  return new StepReader(host, body).read();
}

class StepReader implements Client {
  private readonly reader: Reader<Step>;
  private readonly parameters: readonly Term[];
  private readonly variables: Set<Variable>;
  private readonly unset = new Set<Variable | undefined>();
  private readonly inlineKeys = new Map<InlinedCall, FunctionKey>();

  constructor(
    private readonly host: ReadingHost,
    private readonly body: FunctionBody,
  ) {
    this.parameters = body.parameters.map(({ name, type }, index) => host.terms.parameter(index, name, type));
    this.variables = new Set(body.parameters);
    this.reader = new Reader(host.unit, host.terms, body, this.parameters, this);
  }

  read(): FunctionCode {
    const blocks = this.reader.readWhole();
    for (const { branch, steps } of this.host.reports ? blocks : []) {
      if (branch !== undefined) steps.push(...this.testsIn(branch.condition, branch.position, !branch.isOwn));
    }
    const comesFromOutside = (index: number): boolean => this.host.comesFromOutside(this.body.variable, index);
    return new FunctionCode(this.body, this.host.terms, this.parameters, blocks, this.variables, comesFromOutside);
  }

  private testsIn(condition: Term, position: Position, isInlined: boolean): TestStep[] {
    const { kind, left, right, range } = condition;
    const test = (value: Term, asks: TestStep["asks"]): TestStep[] =>
      value.isNarrow ? [] : [{ kind: StepKind.Test, operands: [value], asks, position, isInlined }];
    if (isOperation(condition, Operator.LogicalAnd))
      return [left, right].flatMap((part) => this.testsIn(part, position, isInlined));
    if (isOperation(condition, Operator.Equal)) return [...test(left, "other"), ...test(right, "other")];
    // `xa_is_err()` and its like tell a pointer from a mark by its low bits.
    if (isOperation(condition, Operator.And)) return test(left, "other");
    if (kind !== TermKind.Test)
      return kind === TermKind.Load || kind === TermKind.Unknown ? test(condition, "null") : [];
    if (left.kind === TermKind.Operation || left.kind === TermKind.Test) return this.testsIn(left, position, isInlined);
    return test(left, questionOf(range));
  }

  /** The file's own inline functions, and those that free or choose a pointer to return, get a summary instead. */
  expands(call: InlinedCall): boolean {
    const { host } = this;
    const { callee, type } = call;
    if (host.surveyor.ruleOf(callee.name) !== undefined) return false;
    if (SCOPE_HELPER.test(callee.name) || isAccessor(call)) return true;
    const { matters, frees, callees } = host.surveyor.of(call);
    const isSummarised = frees || type.kind === TypeKind.Pointer || host.unit.facts.inMainFile(call.body.position);
    if (!isSummarised && !(matters && [...callees].some((each) => host.summaryOf(host.unit.keyOf(each))?.frees)))
      return matters;
    this.inlineKeys.set(call, host.keyOfInline(call));
    return false;
  }

  /** A function that fills in a variable unless it fails is trusted to, whether it is inline or not. */
  enter({ values, place: { position } }: CallSite): void {
    const operands = values.filter((value) => isLocal(value) && this.unset.has(baseOf(value).variable));
    if (operands.length > 0) this.reader.builder.add({ kind: StepKind.Lend, operands, position, isInlined: true });
  }

  noCase(value: Term, position: Position): void {
    if (this.unset.size > 0)
      this.reader.builder.add({ kind: StepKind.NoCase, operands: [value], position, isInlined: false });
  }

  private placeOf(position: Position, scope: Scope | undefined): Pick<Step, "position" | "isInlined"> {
    const isInlined = enclosing(scope, ScopeKind.Inlined) !== undefined;
    return { position: isInlined ? this.reader.placeOf(position, scope).position : position, isInlined };
  }

  call(site: CallSite): Term {
    const { host, reader } = this;
    const { node, callee, scope } = site;
    const rule = (callee && host.surveyor.ruleOf(callee.name)) ?? NO_RULE;
    const place = this.placeOf(site.place.position, scope);
    // `ERR_CAST()` passes on the failure of another call.
    if (rule.meaning === "error-pointer" && argumentsOf(node)[0]?.type.kind === TypeKind.Pointer) return site.values[0];
    const computed = this.computed(rule, site.values[0] ?? host.terms.zero, place);
    if (computed !== undefined) return computed;
    if (rule === NO_RULE && callee?.name.startsWith("__builtin_")) return reader.opaqueCall(site);

    const isPlain = node.kind === ExpressionKind.Call;
    const key = isPlain ? host.unit.keyOfCall(node) : this.inlineKeys.get(node);
    const known = key === undefined ? undefined : host.summaryOf(key);
    const expressions = argumentsOf(node);
    const operands = site.values.map((value, index) =>
      this.spellsBlockingFlags(expressions[index]) ? host.terms.constant(value.number | MAY_BLOCK) : value,
    );
    const flags = expressions.findIndex(
      (argument, index) => holdsFlags(argument) || operands[index] !== site.values[index],
    );
    const isUnseen = isPlain ? !(callee && host.unit.bodies.has(callee)) : rule.fails !== undefined;
    const goesByFlags = typeof rule.sleeps === "number" || (rule.sleeps === undefined && isUnseen && !known?.leaves);
    const sleeps = flags >= 0 && goesByFlags ? flags : rule.sleeps;
    let summary = rule === NO_RULE && sleeps === undefined ? (known ?? {}) : withRule(known, rule, sleeps);
    if (!isPlain && key === undefined && rule === NO_RULE) {
      const { dereferenced, testsForErrors } = host.surveyor.of(node);
      summary = { uses: testsForErrors ? [] : [...dereferenced] };
    }

    // What a pointer points to may be gone by the next call, however alike the two calls are.
    const isPointer = site.type.kind === TypeKind.Pointer;
    const { opening } = enclosing(scope, ScopeKind.Cleanup) ?? {};
    const { current } = reader.builder;
    const index = current.steps.length;
    const opaque = reader.opaqueCall(site);
    const result = isPointer && opaque.kind !== TermKind.Unknown ? host.terms.unknown() : opaque;
    const cleans = opening?.kind === ScopeKind.Cleanup ? opening.variable : undefined;
    const sleepsByRule = sleeps !== undefined;
    // Before the call changes the variables that it is given, or ends the path.
    current.steps.splice(index, 0, {
      kind: StepKind.Call,
      operands,
      node,
      callee,
      key,
      rule,
      summary,
      sleepsByRule,
      result,
      cleans,
      ...place,
    });
    if (rule.meaning === "exit" || summary.neverReturns) reader.builder.stop();
    if (summary.constant !== undefined) return host.terms.constant(summary.constant);
    return rule.meaning === "error-code" ? (site.values[0] ?? result) : result;
  }

  private computed({ meaning }: FlowRule, value: Term, place: Pick<Step, "position" | "isInlined">): Term | undefined {
    const { terms } = this.host;
    if (meaning === "false") return terms.zero;
    if (meaning === "error-pointer" && value.kind === TermKind.Constant) return value;
    if (meaning !== "is-error" && meaning !== "is-error-or-null") return undefined;
    const asks = meaning === "is-error" ? "error" : "both";
    this.reader.builder.add({ kind: StepKind.Test, operands: [value], asks, ...place });
    return terms.test(value, asks === "error" ? ERROR_CODE : ERROR_OR_ZERO);
  }

  /** Code that stands in for the kernel's headers may give `GFP_KERNEL` any value and any type. */
  private spellsBlockingFlags(argument: Expression): boolean {
    if (argument.kind !== ExpressionKind.Integer || argument.type.kind === TypeKind.Pointer) return false;
    const { facts } = this.host.unit;
    return (Number(argument.value) & MAY_BLOCK) === 0 && BLOCKING_FLAGS.test(facts.wordAt(argument.position));
  }

  instruction(instruction: Value): void {
    const { reader, host } = this;
    const { opcode, origin, scope, flags } = instruction;
    if (opcode === Opcode.Declare) this.declare(instruction);
    if (opcode === Opcode.Discard) this.discard(instruction);
    if ((opcode !== Opcode.Load && opcode !== Opcode.Store) || origin === undefined || flags & Flag.Speculative) return;
    const address = reader.addressOf(instruction);
    const base = baseOf(address);
    if (base.kind === TermKind.Local) {
      if (opcode === Opcode.Load && host.reports && this.unset.has(base.variable) && isScalar(origin.type))
        reader.builder.add({ kind: StepKind.Read, operands: [address], ...this.placeOf(origin.position, scope) });
    } else if (base.kind !== TermKind.Global || opcode === Opcode.Store) {
      const operands = opcode === Opcode.Store ? [base, address] : [base];
      reader.builder.add({ kind: StepKind.Access, operands, ...this.placeOf(origin.position, scope) });
    }
  }

  private declare({ variable, scope }: Value): void {
    if (variable === undefined || enclosing(scope, ScopeKind.Inlined) !== undefined) return;
    const { initializer, type, position, modifiers } = variable;
    this.variables.add(variable);
    // `register long sp asm("sp")` has its value from the start.
    if (initializer !== undefined || !this.host.reports || modifiers & Modifier.Register) return;
    if (type.kind === TypeKind.Array || !(isScalar(type) || isRecord(type))) return;
    this.unset.add(variable);
    const operands = [this.host.terms.addressOf(variable)];
    this.reader.builder.add({ kind: StepKind.Declare, operands, position, isInlined: false });
  }

  /** `(void)x` only keeps a compiler quiet. */
  private discard({ detail: { shown = [] } }: Value): void {
    const { steps } = this.reader.builder.current;
    const last = steps.at(-1);
    if (shown[0]?.opcode === Opcode.Load && last !== undefined && "kind" in last && last.kind === StepKind.Read)
      steps.pop();
  }
}
