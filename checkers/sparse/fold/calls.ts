/** Folds calls: builtins give their values, and inline functions their bodies. */
import { UnitAbandoned } from "../diagnostics/diagnostic.ts";
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { Limit } from "../language/limits.ts";
import { type Call, type Expression, ExpressionKind, type FunctionBody, type Variable } from "../types/tree.ts";
import { Modifier } from "../types/type.ts";
import { foldBuiltin } from "./builtins.ts";
import { foldExpression } from "./expressions.ts";
import { Cost, type Folder, Instance } from "./folder.ts";
import { truthOf } from "./operators.ts";
import { foldBlock } from "./statements.ts";
import { copyOf } from "./variables.ts";

export function foldCall(folder: Folder, call: Call): Expression {
  const { position, type, contexts } = call;
  let cost = 0;
  const values = call.arguments.map((argument) => {
    const value = foldExpression(folder, argument);
    cost += folder.cost;
    return value;
  });
  const callee = foldExpression(folder, call.callee);
  const folded: Call = { kind: ExpressionKind.Call, position, type, callee, arguments: values, contexts };
  const variable = callee.kind === ExpressionKind.Address ? callee.variable : undefined;
  if (variable !== undefined && variable.type.modifiers & Modifier.NoDeref)
    folder.host.diagnostics.report(say.noDeref, callee.position);
  let result: Expression | undefined;
  if (variable !== undefined && call.inlines) {
    result = inline(folder, folded, variable);
  } else if (variable?.name.startsWith("__")) {
    folder.cost = cost;
    result = foldBuiltin(folder, variable.name, folded);
    if (result !== undefined) return result;
  }
  const isPure = result === undefined && variable !== undefined && variable.modifiers & Modifier.Pure;
  folder.cost = isPure ? cost + Cost.Unsafe : Cost.Effects;
  return result ?? folded;
}

function isBeingInlined(folder: Folder, callee: Variable): boolean {
  for (
    let instance: Instance | undefined = folder.instance;
    instance?.caller !== undefined;
    instance = instance.caller
  ) {
    if (instance.callee === callee) return true;
  }
  return false;
}

function inline(folder: Folder, call: Call, callee: Variable): Expression | undefined {
  if (folder.isEarly || !folder.inlines || isBeingInlined(folder, callee)) return undefined;
  const { diagnostics } = folder.host;
  const definition = folder.host.inlineBody(callee);
  if (definition === undefined) {
    diagnostics.report(say.inlineWithoutBody, folder.host.parametersPosition(callee));
    return undefined;
  }
  if (call.arguments.every((argument) => truthOf(argument) === undefined)) {
    // Dead code is folded only for its diagnostics, and without constants these would be the same as last time.
    if (folder.isDead && folder.seenInlines.has(callee)) return undefined;
    folder.seenInlines.add(callee);
  }
  if (++folder.inlinedCount > Limit.InlinedCalls) {
    diagnostics.report(say.tooMuchInlining, call.position, Limit.InlinedCalls);
    throw new UnitAbandoned();
  }
  return instantiate(folder, call, definition);
}

function instantiate(
  folder: Folder,
  call: Call,
  { variable: callee, parameters: declared, body }: FunctionBody,
): Expression {
  const caller = folder.instance;
  const instance = new Instance(callee, caller);
  const parameters = call.arguments.map((argument, index) => {
    const original = declared[index];
    if (original === undefined)
      return { ...copyOf(callee, argument), name: "", type: argument.type, modifiers: Modifier.None };
    const parameter = copyOf(original, argument);
    instance.variables.set(original, parameter);
    return parameter;
  });
  const { diagnostics } = folder.host;
  const { owner } = diagnostics;
  // A warning in the body is the callee's, unless a constant argument may have caused it, as in `shift(x, 64)`.
  if (call.arguments.every((argument) => truthOf(argument) === undefined)) diagnostics.owner = callee.position;
  folder.instance = instance;
  const copy = foldBlock(folder, body);
  folder.instance = caller;
  diagnostics.owner = owner;
  return { kind: ExpressionKind.InlinedCall, position: call.position, type: call.type, callee, parameters, body: copy };
}
