/**
 * The calls that a function makes on every path. What they wait for, it waits for too, which the index can then work out
 * without reading the function again.
 */
import { nameInKey } from "../../../facet.ts";
import type { FirstCall } from "../../../summaries/locks.ts";
import type { Exporter } from "../../dataflow/portable.ts";
import type { Term, Terms } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import { isAutomatic } from "../../ir/operations.ts";
import { type Call, type Expression, ExpressionKind, type Statement, StatementKind } from "../../types/tree.ts";
import { Modifier, TypeKind } from "../../types/type.ts";
import type { AnalysedFunction } from "./infer.ts";

const MOST_CALLS = 6;

/** The call that is made whenever the expression is computed, if it is a simple one. */
function callIn(expression: Expression | undefined): Call | undefined {
  switch (expression?.kind) {
    case ExpressionKind.Call:
      return expression;
    case ExpressionKind.Assignment:
      return callIn(expression.value);
    case ExpressionKind.Cast:
    case ExpressionKind.Unary:
      return callIn(expression.operand);
    case ExpressionKind.Binary:
    case ExpressionKind.Compare:
      return callIn(expression.left);
    default:
      return undefined;
  }
}

/** Adds those up to the first statement that may jump. Returns whether there is none. */
function collect(statement: Statement, calls: (Call | undefined)[]): boolean {
  switch (statement.kind) {
    case StatementKind.Block:
      return statement.statements.every((inner) => collect(inner, calls));
    case StatementKind.Declaration:
      for (const { initializer } of statement.variables) calls.push(callIn(initializer));
      return true;
    case StatementKind.Expression:
      calls.push(callIn(statement.expression));
      return statement.expression.kind !== ExpressionKind.Statements;
    case StatementKind.If:
      calls.push(callIn(statement.condition));
      return false;
    case StatementKind.Return:
      calls.push(callIn(statement.value));
      return false;
    default:
      return false;
  }
}

/** For a pointer that is reached from a parameter or a global by members and loads. */
function pathTo(pointer: Expression, subject: AnalysedFunction, terms: Terms): Term | undefined {
  switch (pointer.kind) {
    case ExpressionKind.Cast:
      return pathTo(pointer.operand, subject, terms);
    case ExpressionKind.Address:
      return isAutomatic(pointer.variable) || !pointer.variable.name ? undefined : terms.addressOf(pointer.variable);
    case ExpressionKind.MemberAddress: {
      const base = pathTo(pointer.base, subject, terms);
      return base && terms.member(base, pointer.member, pointer.offset, pointer.base.type.plain.target);
    }
    case ExpressionKind.Dereference: {
      const { address } = pointer;
      if (
        address.kind === ExpressionKind.Address &&
        !(address.variable.modifiers & (Modifier.Assigned | Modifier.Addressable))
      ) {
        const index = subject.body.parameters.indexOf(address.variable);
        if (index >= 0) return subject.parameters[index];
      }
      const object = pathTo(address, subject, terms);
      return object && terms.load(object);
    }
    default:
      return undefined;
  }
}

export function firstCallsOf(subject: AnalysedFunction, unit: UnitCode, terms: Terms, exporter: Exporter): FirstCall[] {
  const calls: (Call | undefined)[] = [];
  collect(subject.body.body, calls);
  const described = calls.flatMap((call): FirstCall | [] => {
    const callee = call && unit.keyOfCall(call);
    if (call === undefined || callee === undefined) return [];
    const paths = call.arguments.map((each) =>
      each.type.kind === TypeKind.Pointer ? pathTo(each, subject, terms) : undefined,
    );
    return {
      callee,
      arguments: paths.map((path) => (path === undefined ? null : exporter.term(path))),
      link: { what: "call", name: nameInKey(callee), where: unit.locationOf(call.callee.position) },
    };
  });
  return described.slice(0, MOST_CALLS);
}
