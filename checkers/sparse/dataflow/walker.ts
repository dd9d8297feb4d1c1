/** A walk over a folded function, by which an analysis learns cheaply whether it needs the function's graph at all. */
import {
  type Asm,
  type Call,
  type ContextChange,
  type Dereference,
  type Expression,
  ExpressionKind,
  type InlinedCall,
  type Statement,
  StatementKind,
  type Variable,
} from "../types/tree.ts";
import { TypeKind } from "../types/type.ts";

export function directCallee({ callee }: Call): Variable | undefined {
  return callee.kind === ExpressionKind.Address ? callee.variable : undefined;
}

/** An accessor or a predicate, whose value is worth having exactly and costs little to follow. */
export function isAccessor({ body: { statements }, type }: InlinedCall): boolean {
  if (type.kind === TypeKind.Void || statements.at(-1)?.kind !== StatementKind.Return) return false;
  return statements.every(
    (statement) =>
      statement.kind === StatementKind.Return ||
      statement.kind === StatementKind.Declaration ||
      (statement.kind === StatementKind.Block && statement.statements.length === 0),
  );
}

/** A subclass overrides the first few methods. Their operands are walked for them. */
export class Walker {
  protected call(_call: Call): void {}

  /** The body is walked only by this method. */
  protected inlinedCall(call: InlinedCall): void {
    this.statement(call.body);
  }

  /** `value` is absent where the new value follows from the old. */
  protected write(_target: Dereference, _value: Expression | undefined): void {}

  /** Whether it is read or written. */
  protected dereference(_object: Dereference): void {}

  /** The code names a variable, or a function that it does not call there. */
  protected address(_variable: Variable): void {}

  protected declaration({ initializer, cleanup }: Variable): void {
    this.expression(initializer);
    this.expression(cleanup);
  }

  protected asm(_asm: Asm): void {}

  protected context(_change: ContextChange): void {}

  statement(first: Statement | undefined): void {
    for (let node = first; node !== undefined; ) {
      let next: Statement | undefined;
      switch (node.kind) {
        case StatementKind.Expression:
          this.expression(node.expression);
          break;
        case StatementKind.Declaration:
          for (const variable of node.variables) this.declaration(variable);
          break;
        case StatementKind.Block:
          for (const statement of node.statements) this.statement(statement);
          break;
        case StatementKind.If:
          this.expression(node.condition);
          this.statement(node.whenTrue);
          next = node.whenFalse;
          break;
        case StatementKind.Loop:
          this.statement(node.setup);
          this.expression(node.condition);
          this.statement(node.body);
          this.statement(node.step);
          break;
        case StatementKind.Switch:
          this.expression(node.value);
          next = node.body;
          break;
        case StatementKind.Labelled:
        case StatementKind.Case:
          next = node.body;
          break;
        case StatementKind.Return:
          this.expression(node.value);
          break;
        case StatementKind.Context:
          this.context(node);
          break;
        case StatementKind.Asm:
          for (const { value } of node.inputs) this.expression(value);
          for (const { value } of node.outputs) this.expression(value);
          this.asm(node);
          break;
        default:
      }
      node = next;
    }
  }

  expression(first: Expression | undefined): void {
    for (let node = first; node !== undefined; ) {
      let next: Expression | undefined;
      switch (node.kind) {
        case ExpressionKind.Address:
          this.address(node.variable);
          break;
        case ExpressionKind.MemberAddress:
        case ExpressionKind.Slice:
          next = node.base;
          break;
        case ExpressionKind.CompoundLiteral:
          this.declaration(node.variable);
          break;
        case ExpressionKind.Dereference:
          this.dereference(node);
          next = node.address;
          break;
        case ExpressionKind.Unary:
        case ExpressionKind.Cast:
          next = node.operand;
          break;
        case ExpressionKind.Increment:
          this.write(node.target, undefined);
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
          this.write(node.target, node.operator === undefined ? node.value : undefined);
          this.expression(node.target);
          next = node.value;
          break;
        case ExpressionKind.Call:
          for (const argument of node.arguments) this.expression(argument);
          this.call(node);
          if (node.callee.kind !== ExpressionKind.Address) next = node.callee;
          break;
        case ExpressionKind.InlinedCall:
          for (const { initializer } of node.parameters) this.expression(initializer);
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
}
