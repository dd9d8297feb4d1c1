/** One quick walk over a body, to learn what it calls and which parameters it looks behind. */
import { directCallee, Walker } from "../../dataflow/walker.ts";
import type { FlowRule } from "../../options/flow-rules.ts";
import {
  type Call,
  type Dereference,
  type Expression,
  ExpressionKind,
  type InlinedCall,
  Operator,
  type Statement,
  type Variable,
} from "../../types/tree.ts";

/** The variable whose value an address or a pointer is computed from. */
function pointerIn(expression: Expression | undefined): Variable | undefined {
  switch (expression?.kind) {
    case ExpressionKind.Cast:
      return pointerIn(expression.operand);
    case ExpressionKind.MemberAddress:
      return pointerIn(expression.base);
    case ExpressionKind.Binary:
      return expression.operator === Operator.Add ? pointerIn(expression.left) : undefined;
    case ExpressionKind.Dereference:
      return expression.address.kind === ExpressionKind.Address ? expression.address.variable : undefined;
    default:
      return undefined;
  }
}

export function hasConstantArgument({ parameters }: InlinedCall): boolean {
  return parameters.some(({ initializer }) => initializer?.kind === ExpressionKind.Integer);
}

export class Surveyor {
  private readonly surveys = new Map<Variable | InlinedCall, Survey>();

  constructor(readonly ruleOf: (name: string) => FlowRule | undefined) {}

  of(call: InlinedCall): Survey {
    // Constants have been folded into this copy of the body.
    const key = hasConstantArgument(call) ? call : call.callee;
    let survey = this.surveys.get(key);
    if (survey === undefined) {
      survey = new Survey(this, call.body, call.parameters);
      this.surveys.set(key, survey);
    }
    return survey;
  }
}

export class Survey extends Walker {
  /** It makes a call that is not ignored, if only through inline functions. */
  matters = false;
  frees = false;
  testsForErrors = false;
  /** The indexes of the parameters that it reads or writes through, and of those that it hands to a call. */
  readonly dereferenced = new Set<number>();
  readonly passed = new Set<number>();
  readonly callees = new Set<Variable>();
  /** Each time that it names a parameter, and each time that it passes one on as it is. */
  private readonly named: Variable[] = [];
  private readonly forwarded: (readonly [parameter: Variable, callee: Variable, index: number])[] = [];

  constructor(
    private readonly surveyor: Surveyor,
    body: Statement,
    private readonly parameters: readonly Variable[],
  ) {
    super();
    this.statement(body);
  }

  /** Whether it gives the callee, as that argument, a parameter with which it does nothing else. */
  onlyForwards(callee: Variable, index: number): boolean {
    const isNamedOnce = (parameter: Variable): boolean =>
      this.named.indexOf(parameter) === this.named.lastIndexOf(parameter);
    return this.forwarded.some((each) => each[1] === callee && each[2] === index && isNamedOnce(each[0]));
  }

  protected override address(variable: Variable): void {
    if (this.parameters.includes(variable)) this.named.push(variable);
  }

  private note(indexes: Set<number>, pointer: Expression | undefined): void {
    const variable = pointerIn(pointer);
    const index = variable === undefined ? -1 : this.parameters.indexOf(variable);
    if (index >= 0) indexes.add(index);
  }

  protected override dereference({ address }: Dereference): void {
    this.note(this.dereferenced, address);
  }

  private ruledCall(rule: FlowRule, values: readonly (Expression | undefined)[]): void {
    this.testsForErrors ||= rule.meaning?.startsWith("is-error") === true;
    this.frees ||= rule.frees !== undefined;
    if (rule.isIgnored) return;
    for (const index of rule.uses ?? []) this.note(this.dereferenced, values[index]);
    if (rule.uses !== undefined) return;
    this.matters = true;
    if (rule.meaning === undefined) for (const value of values) this.note(this.passed, value);
  }

  protected override call(call: Call): void {
    const callee = directCallee(call);
    const rule = callee && this.surveyor.ruleOf(callee.name);
    if (rule === undefined && callee?.name.startsWith("__builtin_")) return;
    if (callee?.name.startsWith("__compiletime_assert_")) return;
    if (callee !== undefined) this.callees.add(callee);
    for (const [index, argument] of call.arguments.entries()) {
      const variable = argument.kind === ExpressionKind.Dereference ? pointerIn(argument) : undefined;
      if (callee && variable && this.parameters.includes(variable)) this.forwarded.push([variable, callee, index]);
    }
    this.ruledCall(rule ?? {}, call.arguments);
  }

  protected override inlinedCall(call: InlinedCall): void {
    const values = call.parameters.map(({ initializer }) => initializer);
    const rule = this.surveyor.ruleOf(call.callee.name);
    if (rule !== undefined) {
      this.ruledCall(rule, values);
      return;
    }
    const inner = this.surveyor.of(call);
    this.matters ||= inner.matters;
    this.frees ||= inner.frees;
    this.testsForErrors ||= inner.testsForErrors;
    for (const callee of inner.callees) this.callees.add(callee);
    for (const index of inner.dereferenced) this.note(this.dereferenced, values[index]);
    for (const index of inner.passed) this.note(this.passed, values[index]);
  }
}
