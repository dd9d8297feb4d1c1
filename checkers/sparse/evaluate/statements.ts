import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import type { Position } from "../lex/position.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import {
  type Block,
  type Case,
  type Expression,
  ExpressionKind,
  type Statement,
  StatementKind,
} from "../types/tree.ts";
import { isInteger, isRestricted, TypeKind, valueType } from "../types/type.ts";
import { evaluateAsm } from "./asm.ts";
import { assignable } from "./assignable.ts";
import { asCondition, evaluateCondition } from "./conditions.ts";
import { implicitCast, promoted, restrictedResult, Tolerance, unrestricted } from "./conversions.ts";
import { evaluateLocalDeclaration } from "./declarations.ts";
import { evaluateExpression, evaluateValue } from "./expressions.ts";
import { withTypeOfUse } from "./target-builtins.ts";
import type { Unit } from "./unit.ts";

export function evaluateBlock(unit: Unit, { position, statements }: syntax.Block): Block {
  return {
    kind: StatementKind.Block,
    position,
    statements: statements.map((statement) => evaluateStatement(unit, statement)),
  };
}

function nothing(position: Position): Block {
  return { kind: StatementKind.Block, position, statements: [] };
}

function expressionStatement(unit: Unit, expression: syntax.Expression, position: Position): Statement {
  return { kind: StatementKind.Expression, position, expression: evaluateValue(unit, expression) };
}

function evaluateStatement(unit: Unit, statement: syntax.Statement): Statement {
  const { position } = statement;
  switch (statement.kind) {
    case Syntax.ExpressionStatement:
      return expressionStatement(unit, statement.expression, position);
    case Syntax.Declaration:
      return evaluateLocalDeclaration(unit, statement);

    case Syntax.Block:
      return evaluateBlock(unit, statement);
    case Syntax.If:
      return evaluateIf(unit, statement);
    case Syntax.Loop:
      return evaluateLoop(unit, statement);
    case Syntax.Switch:
      return evaluateSwitch(unit, statement);
    case Syntax.Case:
      return evaluateCase(unit, statement);
    case Syntax.Labelled:
      return {
        kind: StatementKind.Labelled,
        position,
        label: statement.label,
        body: evaluateStatement(unit, statement.body),
      };
    case Syntax.Goto:
      return checkLabel(unit, statement.label, position)
        ? { kind: StatementKind.Goto, position, label: statement.label }
        : nothing(position);
    case Syntax.ComputedGoto: {
      const targets = statement.targets.filter(({ definedAt, isFaulty }) => definedAt !== 0 && !isFaulty);
      return { kind: StatementKind.ComputedGoto, position, address: evaluateValue(unit, statement.address), targets };
    }
    case Syntax.Break:
      return { kind: StatementKind.Break, position };
    case Syntax.Continue:
      return { kind: StatementKind.Continue, position };
    case Syntax.Return:
      return { kind: StatementKind.Return, position, value: returnedValue(unit, statement) };
    case Syntax.Asm:
      return evaluateAsm(unit, statement);
    case Syntax.Context: {
      const lock = unit.options.preciseContext ? namedLock(unit, statement.lock) : undefined;
      return {
        kind: StatementKind.Context,
        position,
        lock,
        lockText: statement.lockText,
        words: statement.words,
        change: evaluateValue(unit, statement.change),
      };
    }
    case Syntax.Range: {
      const [value, low, high] = [statement.value, statement.low, statement.high].map((part) =>
        evaluateValue(unit, part),
      );
      return { kind: StatementKind.Range, position, value, low, high };
    }
  }
}

export function checkLabel(unit: Unit, label: syntax.Label, position: Position): boolean {
  if (label.definedAt === 0 && !label.isFaulty) unit.report(say.undeclaredLabel, position, unit.text(label.name));
  return label.definedAt !== 0 && !label.isFaulty;
}

/** Reports nothing: annotations often name a lock by a word that is not declared, such as `RCU`. */
function namedLock(unit: Unit, written: syntax.Expression | undefined): Expression | undefined {
  const lock = written && unit.diagnostics.quietly(() => evaluateExpression(unit, written));
  return lock?.type.kind === TypeKind.Bad ? undefined : lock;
}

function evaluateIf(unit: Unit, { branches, otherwise }: syntax.If): Statement {
  const checked = branches.map(({ position, condition, body }) => ({
    position,
    condition: evaluateCondition(unit, condition),
    whenTrue: evaluateStatement(unit, body),
  }));
  let chain = otherwise && evaluateStatement(unit, otherwise);
  for (const { position, condition, whenTrue } of checked.reverse()) {
    chain = { kind: StatementKind.If, position, condition, whenTrue, whenFalse: chain };
  }
  return chain as Statement;
}

function evaluateLoop(unit: Unit, loop: syntax.Loop): Statement {
  const { position, testsFirst } = loop;
  const test = (): Expression | undefined =>
    loop.condition && asCondition(unit, evaluateExpression(unit, loop.condition));
  // What the setup declares must be known to the condition; otherwise the condition is reported on first, as sparse does.
  const declarations = loop.setup?.kind === Syntax.Declaration ? evaluateStatement(unit, loop.setup) : undefined;
  const condition = test();
  const setup = declarations ?? (loop.setup && evaluateStatement(unit, loop.setup));
  const body = evaluateStatement(unit, loop.body);
  const step = loop.step && expressionStatement(unit, loop.step, loop.step.position);
  return { kind: StatementKind.Loop, position, setup, condition, testsFirst, step, body };
}

function evaluateSwitch(unit: Unit, statement: syntax.Switch): Statement {
  const state = unit.function ?? { cases: [] };
  const outerCases = state.cases;
  const cases: Case[] = [];
  let value = evaluateValue(unit, statement.value);
  state.cases = cases;
  const body = evaluateStatement(unit, statement.body);
  state.cases = outerCases;
  for (const label of statement.value.kind === Syntax.Missing ? [] : (cases as CaseInProgress[])) {
    const { low, high } = label;
    label.low = low && checkedLabel(unit, value, low);
    label.high = high === low ? label.low : high && checkedLabel(unit, value, high);
  }
  if (!isInteger(value.type)) value = unit.invalid(value.position);
  else if (!isRestricted(valueType(value.type))) value = implicitCast(value, promoted(unit, value.type));
  return { kind: StatementKind.Switch, position: statement.position, value, body, cases };
}

type CaseInProgress = { -readonly [Key in keyof Case]: Case[Key] };

function checkedLabel(unit: Unit, value: Expression, label: Expression): Expression {
  if (!isInteger(value.type) || !isInteger(label.type)) {
    const invalid = unit.fail(say.badOperand, label.position, "incompatible types for 'case' statement");
    return label.kind === ExpressionKind.Integer ? label : invalid;
  }
  const hasRestricted = isRestricted(valueType(value.type)) || isRestricted(valueType(label.type));
  if (hasRestricted && restrictedResult(Tolerance.Equality, label, value) === undefined) {
    unrestricted(unit, label);
    unrestricted(unit, value);
  }
  return label;
}

function evaluateCase(unit: Unit, statement: syntax.Case): Case {
  const low = statement.low && evaluateValue(unit, statement.low);
  const high = statement.high === statement.low ? low : statement.high && evaluateValue(unit, statement.high);
  const label = {
    kind: StatementKind.Case as const,
    position: statement.position,
    low,
    high,
    body: nothing(statement.position) as Statement,
  };
  unit.function?.cases.push(label);
  label.body = evaluateStatement(unit, statement.body);
  return label;
}

function returnedValue(unit: Unit, statement: syntax.Return): Expression | undefined {
  const type = unit.function?.returnType ?? unit.types.bad;
  const value = statement.value && evaluateValue(unit, statement.value);
  if (value === undefined) {
    if (type.kind !== TypeKind.Void && type.kind !== TypeKind.Bad)
      unit.report(say.badReturn, statement.position, "return with no return value");
    return undefined;
  }
  if (type.kind !== TypeKind.Void) return assignable(unit, value, type, "return expression");
  if (value.type.plain === unit.types.undecided) return withTypeOfUse(unit, value, type);
  if (value.type.kind === TypeKind.Void) unit.report(say.returnVoid, statement.position);
  else if (value.type.kind !== TypeKind.Bad)
    unit.report(say.badReturn, value.position, "return expression in void function");
  return value;
}
