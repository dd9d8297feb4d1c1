/** The functions of one unit, as every analysis is given them. */
import { isAutomatic } from "../ir/operations.ts";
import { constantStep, innerAddress } from "../ir/paths.ts";
import type { Position } from "../lex/position.ts";
import type { AnalysisOptions } from "../options/options.ts";
import {
  type Asm,
  type Call,
  type Dereference,
  ExpressionKind,
  type FunctionBody,
  type InlinedCall,
  Operator,
  type Statement,
  type Variable,
} from "../types/tree.ts";
import { Modifier, TypeKind } from "../types/type.ts";
import { directCallee, Walker } from "./walker.ts";

export interface UnitFacts {
  readonly options: AnalysisOptions;
  readonly globalNamed: (name: string) => Variable | undefined;
  readonly inMainFile: (position: Position) => boolean;
}

export class UnitCode {
  readonly bodies: ReadonlyMap<Variable, FunctionBody>;
  private readonly repeating = new Map<Variable, boolean>();

  constructor(
    /** Folded. */
    readonly functions: readonly FunctionBody[],
    readonly facts: UnitFacts,
  ) {
    this.bodies = new Map(functions.map((body) => [body.variable, body]));
  }

  /** Whether a call only looks at things, so that it gives the same result while they stay the same. */
  repeats(call: Call | InlinedCall): boolean {
    const callee = call.kind === ExpressionKind.Call ? directCallee(call) : call.callee;
    if (callee === undefined) return false;
    if (callee.modifiers & Modifier.Pure) return true;
    if (call.kind === ExpressionKind.InlinedCall) return this.onlyLooks(call.body);
    const body = this.bodies.get(callee)?.body;
    if (body === undefined) return false;
    if (!this.repeating.has(callee)) {
      this.repeating.set(callee, false);
      this.repeating.set(callee, this.onlyLooks(body));
    }
    return this.repeating.get(callee) === true;
  }

  private onlyLooks(body: Statement): boolean {
    const finder = new ChangeFinder(this);
    finder.statement(body);
    return !finder.hasFound;
  }
}

function isInVariable(outermost: Dereference["address"]): boolean {
  let address = outermost;
  while (constantStep(address) !== undefined) address = innerAddress(address);
  if (address.kind === ExpressionKind.Cast) return isInVariable(address.operand);
  if (address.kind === ExpressionKind.Binary && address.operator === Operator.Add) return isInVariable(address.left);
  return address.kind === ExpressionKind.Address && isAutomatic(address.variable);
}

/** Looks for a write outside the function's variables, or a result that could differ the next time. */
class ChangeFinder extends Walker {
  hasFound = false;

  constructor(private readonly unit: UnitCode) {
    super();
  }

  protected override call(call: Call): void {
    if (this.hasFound || call.type.kind === TypeKind.Void || directCallee(call)?.name.startsWith("__builtin_")) return;
    this.hasFound = !this.unit.repeats(call);
  }

  protected override inlinedCall(call: InlinedCall): void {
    if (!this.hasFound) super.inlinedCall(call);
  }

  protected override write({ address }: Dereference): void {
    this.hasFound ||= !isInVariable(address);
  }

  protected override asm({ outputs }: Asm): void {
    this.hasFound ||= outputs.some(({ inMemory, value }) => inMemory && !isInVariable(value));
  }
}
