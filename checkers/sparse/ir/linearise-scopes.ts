/** Declarations, and what happens on the way out of their scopes: cleanup calls, and giving back the stack. */
import type { Expression, Variable } from "../types/tree.ts";
import { ExpressionLineariser } from "./linearise-expression.ts";
import { initialise } from "./linearise-initializer.ts";
import { Opcode } from "./opcode.ts";
import { isAutomatic } from "./operations.ts";
import { type Opening, type Scope, ScopeKind } from "./scope.ts";
import { type Block, Intrinsic, NONE, type Value } from "./value.ts";

/** A place to jump to. */
export interface JumpTarget {
  readonly block: Block;
  readonly scope: Scope | undefined;
}

export abstract class ScopeLineariser extends ExpressionLineariser {
  /** The stack pointer before each variable-length array. */
  private readonly stackPointers = new Map<Variable, Value>();

  protected declare(variable: Variable): void {
    if (!this.isWhole || !isAutomatic(variable)) {
      initialise(this, variable);
      return;
    }
    if (variable.size !== undefined) this.allocate(variable, variable.size);
    this.mark(Opcode.Declare, { shown: [this.objectOf(variable)] }).variable = variable;
    initialise(this, variable);
    if (variable.cleanup !== undefined) this.open({ kind: ScopeKind.Cleaned, variable });
  }

  private allocate(variable: Variable, size: Expression): void {
    const { pointerBits } = this.procedure;
    const bytes = this.expression(size);
    const detail = { intrinsic: Intrinsic.Allocate, types: [variable.type] };
    this.stackPointers.set(variable, this.intrinsic("stack.save", pointerBits, [], { intrinsic: Intrinsic.SaveStack }));
    this.allocations.set(variable, this.intrinsic("stack.allocate", pointerBits, [bytes], detail));
    this.open({ kind: ScopeKind.Allocated, variable });
  }

  /**
   * Computes a cleanup call or the operand of `__context__`, which sparse leaves out, in blocks that `imitateSparse`
   * can skip.
   */
  protected aside(opening: Opening, expression: Expression): Value {
    const { procedure, block: before, scope, position, diagnostics } = this;
    if (before === undefined) return NONE;
    this.enter(procedure.newBlock(position));
    this.open(opening);
    this.diagnostics = undefined;
    const value = this.expression(expression);
    this.diagnostics = diagnostics;
    this.position = position;
    const after = procedure.newBlock(before.position);
    this.enter(after);
    this.scope = scope;
    procedure.asides.push({ before, after });
    return value;
  }

  /** Does what leaving the scopes within `outer` asks for. The code that follows is still in them. */
  protected unwind(outer: Scope | undefined): void {
    const { scope: current } = this;
    for (let scope = current; scope !== outer && scope !== undefined && this.block !== undefined; scope = scope.outer) {
      const { opening } = scope;
      this.scope = scope.outer;
      if (opening.kind === ScopeKind.Cleaned) {
        this.aside({ kind: ScopeKind.Cleanup, variable: opening.variable }, opening.variable.cleanup as Expression);
      } else if (opening.kind === ScopeKind.Allocated) {
        const pointer = this.stackPointers.get(opening.variable) as Value;
        this.intrinsic("stack.restore", 0, [pointer], { intrinsic: Intrinsic.RestoreStack });
      }
    }
    this.scope = current;
  }

  /** Falls out of the scopes within `outer`. */
  protected close(outer: Scope | undefined): void {
    if (this.scope === outer) return;
    this.unwind(outer);
    this.scope = outer;
  }

  protected jumpOut({ block, scope }: JumpTarget): void {
    this.unwind(scope);
    this.jump(block);
  }
}
