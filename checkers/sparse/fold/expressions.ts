/** Copies an expression with its constants folded, and leaves its price in `folder.cost`. */
import { declarationDiagnostics } from "../diagnostics/declarations.ts";
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import {
  type Aggregate,
  Composing,
  type Composition,
  type Conditional,
  type Dereference,
  type Expression,
  ExpressionKind,
  type StatementExpression,
  StatementKind,
} from "../types/tree.ts";
import { Modifier, TypeKind } from "../types/type.ts";
import { foldCall } from "./calls.ts";
import { partsOf } from "./complex.ts";
import { constantOf } from "./constants.ts";
import { Cost, type Folder, Instance } from "./folder.ts";
import { foldCast, foldChain, foldUnary, truthOf } from "./operators.ts";
import { foldBlock } from "./statements.ts";
import { declareVariable, knownValue } from "./variables.ts";

/** For a constant that is needed while types are being checked: the length of an array, say, or a null pointer. */
export function foldEarly(folder: Folder, expression: Expression): Expression {
  if (expression.kind === ExpressionKind.Integer) return expression;
  const { instance, isEarly } = folder;
  folder.instance = new Instance(undefined, undefined);
  folder.isEarly = true;
  const folded = foldExpression(folder, expression);
  folder.instance = instance;
  folder.isEarly = isEarly;
  return folded;
}

export function foldExpression(folder: Folder, expression: Expression): Expression {
  const { position, type } = expression;
  switch (expression.kind) {
    case ExpressionKind.Integer:
    case ExpressionKind.Float:
    case ExpressionKind.String:
      folder.cost = 0;
      return expression;
    case ExpressionKind.Invalid:
    case ExpressionKind.InlinedCall:
      folder.cost = Cost.Effects;
      return expression;
    case ExpressionKind.Address: {
      const variable = folder.instance.variables.get(expression.variable);
      const isString =
        expression.variable.initializer?.kind === ExpressionKind.String && expression.variable.name === "";
      folder.cost = isString ? 0 : expression.variable.modifiers & (Modifier.Static | Modifier.Extern) ? 2 : 1;
      return variable === undefined ? expression : { kind: ExpressionKind.Address, position, type, variable };
    }
    case ExpressionKind.MemberAddress: {
      const { member, offset } = expression;
      const base = foldExpression(folder, expression.base);
      if (base.kind === ExpressionKind.Integer) {
        return { kind: base.kind, position, type, value: BigInt.asUintN(type.plain.bits, base.value + BigInt(offset)) };
      }
      if (offset !== 0) folder.cost++;
      return base === expression.base ? expression : { kind: expression.kind, position, type, base, member, offset };
    }
    case ExpressionKind.LabelAddress:
      folder.cost = 1;
      return { ...expression, label: folder.instance.label(expression.label) };
    case ExpressionKind.CompoundLiteral: {
      const variable = declareVariable(folder, expression.variable);
      folder.cost = Cost.Effects;
      return { kind: expression.kind, position, type, variable };
    }
    case ExpressionKind.Dereference:
      return foldLoad(folder, expression);
    case ExpressionKind.Slice: {
      const base = foldExpression(folder, expression.base);
      const part = partsOf(base)?.[expression.bitOffset === 0 ? 0 : 1];
      return (part && constantOf(position, type, part)) ?? { ...expression, base };
    }
    case ExpressionKind.Composition:
      return foldComposition(folder, expression);
    case ExpressionKind.Unary:
      return foldUnary(folder, expression);
    case ExpressionKind.Increment: {
      const target = foldPlace(folder, expression.target);
      folder.cost = Cost.Effects;
      return { kind: expression.kind, position, type, target, step: expression.step, postfix: expression.postfix };
    }
    case ExpressionKind.Binary:
    case ExpressionKind.Compare:
    case ExpressionKind.Logical:
    case ExpressionKind.Comma:
      return foldChain(folder, expression);
    case ExpressionKind.Conditional:
      return foldConditional(folder, expression);
    case ExpressionKind.Assignment: {
      const target = foldPlace(folder, expression.target);
      const value = foldExpression(folder, expression.value);
      folder.cost = Cost.Effects;
      return { kind: expression.kind, position, type, operator: expression.operator, target, value };
    }
    case ExpressionKind.Cast:
      return foldCast(folder, expression);
    case ExpressionKind.Call:
      return foldCall(folder, expression);
    case ExpressionKind.Statements:
      return foldStatementExpression(folder, expression);
    case ExpressionKind.Aggregate:
      return foldAggregate(folder, expression);
  }
}

/** An object that is written, or may be. */
export function foldPlace(folder: Folder, place: Dereference): Dereference {
  const { position, type } = place;
  const address = foldExpression(folder, place.address);
  if (type.modifiers & Modifier.NoDeref) folder.host.diagnostics.report(say.noDeref, place.address.position);
  return address === place.address ? place : { kind: ExpressionKind.Dereference, position, type, address };
}

function foldLoad(folder: Folder, load: Dereference): Expression {
  const place = foldPlace(folder, load);
  const addressCost = folder.cost;
  const value = knownValue(folder, place);
  if (value !== undefined) {
    folder.cost = 0;
    folder.hasReadVariable = true;
    return value;
  }
  let { address } = place;
  while (address.kind === ExpressionKind.MemberAddress) address = address.base;
  // A weak variable that nothing defines lies at a null address.
  const isThere = address.kind === ExpressionKind.Address && !(address.variable.modifiers & Modifier.Weak);
  const isSafe = isThere && !(load.type.modifiers & Modifier.Volatile);
  folder.cost = isSafe ? Math.max(addressCost, 1) : Math.max(addressCost, Cost.Unsafe);
  return place;
}

function foldConditional(folder: Folder, expression: Conditional): Expression {
  const { position, type } = expression;
  const condition = foldExpression(folder, expression.condition);
  const conditionCost = folder.cost;
  const known = truthOf(condition);
  if (known !== undefined) {
    if (expression.whenTrue !== undefined)
      return foldExpression(folder, known ? expression.whenTrue : expression.whenFalse);
    return { ...(known ? condition : foldExpression(folder, expression.whenFalse)), position };
  }
  const whenTrue = expression.whenTrue && foldExpression(folder, expression.whenTrue);
  const trueCost = whenTrue === undefined ? 0 : folder.cost;
  const whenFalse = foldExpression(folder, expression.whenFalse);
  const eager = trueCost + folder.cost < Cost.Select && type.kind !== TypeKind.Void;
  const isOrdered = conditionCost >= Cost.Effects && trueCost + folder.cost > 0;
  folder.cost += trueCost + conditionCost + (eager ? 1 : Cost.Branch);
  return { kind: ExpressionKind.Conditional, position, type, condition, whenTrue, whenFalse, eager, isOrdered };
}

function foldComposition(folder: Folder, composition: Composition): Composition {
  let cost = composition.how === Composing.Complex ? 0 : 1;
  const operands = composition.operands.map((operand) => {
    const folded = foldExpression(folder, operand);
    cost += folder.cost;
    return folded;
  });
  folder.cost = cost;
  return { ...composition, operands };
}

function foldStatementExpression(folder: Folder, expression: StatementExpression): Expression {
  const body = foldBlock(folder, expression.body);
  const [first] = body.statements;
  if (body.statements.length === 1 && first.kind === StatementKind.Expression) return first.expression;
  folder.cost = Cost.Effects;
  return { kind: ExpressionKind.Statements, position: expression.position, type: expression.type, body };
}

function foldAggregate(folder: Folder, aggregate: Aggregate): Aggregate {
  const { diagnostics } = folder.host;
  const entries = aggregate.entries.map((entry) => {
    const value = foldExpression(folder, entry.value);
    return value === entry.value ? entry : { offset: entry.offset, type: entry.type, value, count: entry.count };
  });
  for (const [first, second] of aggregate.overlaps ?? []) {
    diagnostics.report(declarationDiagnostics.initializedTwice, first);
    diagnostics.note(second, "  also defined here");
  }
  folder.cost = Cost.Effects;
  return { kind: ExpressionKind.Aggregate, position: aggregate.position, type: aggregate.type, entries };
}
