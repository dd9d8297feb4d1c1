/** Copies statements, folding the expressions in them and dropping branches that cannot run. */
import { declarationDiagnostics } from "../diagnostics/declarations.ts";
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import type { Position } from "../lex/position.ts";
import {
  type AsmOperand,
  type Block,
  type Case,
  type Expression,
  ExpressionKind,
  type FunctionBody,
  type If,
  type Statement,
  StatementKind,
  type Switch,
} from "../types/tree.ts";
import { Modifier } from "../types/type.ts";
import { integer, numberOf } from "./constants.ts";
import { foldExpression, foldPlace } from "./expressions.ts";
import { type Folder, Instance } from "./folder.ts";
import { truthOf } from "./operators.ts";
import { declareVariable } from "./variables.ts";

export function foldFunction(folder: Folder, definition: FunctionBody): FunctionBody {
  folder.instance = new Instance(definition.variable, undefined);
  folder.inlinedCount = 0;
  return { ...definition, body: foldBlock(folder, definition.body) };
}

export function foldBlock(folder: Folder, { position, statements }: Block): Block {
  return {
    kind: StatementKind.Block,
    position,
    statements: statements.map((statement) => foldStatement(folder, statement)),
  };
}

function foldStatement(folder: Folder, statement: Statement): Statement {
  const { position } = statement;
  const { instance } = folder;
  switch (statement.kind) {
    case StatementKind.Expression:
      return { kind: statement.kind, position, expression: foldExpression(folder, statement.expression) };
    case StatementKind.Declaration:
      return {
        kind: statement.kind,
        position,
        variables: statement.variables.map((variable) => declareVariable(folder, variable)),
      };
    case StatementKind.Block:
      return statement.statements.length === 0 ? statement : foldBlock(folder, statement);
    case StatementKind.If:
      return foldIf(folder, statement);
    case StatementKind.Loop: {
      const setup = statement.setup && foldSetup(folder, statement.setup);
      const condition = statement.condition && foldExpression(folder, statement.condition);
      const body = foldStatement(folder, statement.body);
      const step = statement.step && foldStatement(folder, statement.step);
      return { kind: statement.kind, position, setup, condition, testsFirst: statement.testsFirst, step, body };
    }
    case StatementKind.Switch:
      return foldSwitch(folder, statement);
    case StatementKind.Case:
      return foldCase(folder, statement);
    case StatementKind.Labelled:
      instance.entryCount++;
      return {
        kind: statement.kind,
        position,
        label: instance.label(statement.label),
        body: foldStatement(folder, statement.body),
      };
    case StatementKind.Goto:
      return { kind: statement.kind, position, label: instance.label(statement.label) };
    case StatementKind.ComputedGoto: {
      const targets = statement.targets.map((label) => instance.label(label));
      return { kind: statement.kind, position, address: foldExpression(folder, statement.address), targets };
    }
    case StatementKind.Break:
    case StatementKind.Continue:
      return statement;
    case StatementKind.Return:
      return { kind: statement.kind, position, value: statement.value && foldExpression(folder, statement.value) };
    case StatementKind.Asm:
      return {
        ...statement,
        outputs: statement.outputs.map((operand) => foldAsmOutput(folder, operand)),
        inputs: statement.inputs.map((operand) => ({ ...operand, value: foldExpression(folder, operand.value) })),
        labels: statement.labels.map((label) => instance.label(label)),
      };
    case StatementKind.Context: {
      const lock = statement.lock && foldUncomputed(folder, statement.lock);
      const change = foldExpression(folder, statement.change);
      if (change.kind !== ExpressionKind.Integer && change.kind !== ExpressionKind.Invalid) {
        folder.host.diagnostics.report(declarationDiagnostics.notConstant, change.position);
      }
      return { ...statement, lock, change };
    }
    case StatementKind.Range: {
      const [value, low, high] = [statement.value, statement.low, statement.high].map((part) =>
        foldExpression(folder, part),
      );
      return { kind: statement.kind, position, value, low, high };
    }
  }
}

/**
 * The lock counter does not see the `cleanup` that ends a `scoped_guard()`, so it must not see the lock being taken
 * either. sparse has the same effect by inlining nothing in the declarations of a `for`.
 */
function foldSetup(folder: Folder, setup: Statement): Statement {
  const { inlines } = folder;
  if (setup.kind === StatementKind.Declaration && !folder.host.options.preciseContext) {
    folder.inlines &&= !setup.variables.some(({ modifiers }) => modifiers & Modifier.Cleanup);
  }
  const folded = foldStatement(folder, setup);
  folder.inlines = inlines;
  return folded;
}

/** An expression that only names something, and so can be at no fault. */
function foldUncomputed(folder: Folder, expression: Expression): Expression {
  return folder.host.diagnostics.quietly(() => foldExpression(folder, expression));
}

function foldAsmOutput(folder: Folder, operand: AsmOperand): AsmOperand {
  const { value } = operand;
  const isPlace = !operand.inMemory && value.kind === ExpressionKind.Dereference;
  return { ...operand, value: isPlace ? foldPlace(folder, value) : foldExpression(folder, value) };
}

/** Gives undefined for a branch that is never taken and cannot be jumped into. */
function foldBranch(folder: Folder, branch: Statement, isTaken: boolean, position: Position): Statement | undefined {
  if (isTaken) return foldStatement(folder, branch);
  const { instance, isDead, skippedBy } = folder;
  const { entryCount } = instance;
  const caseCount = instance.cases.length;
  folder.isDead = true;
  folder.skippedBy = position;
  foldStatement(folder, branch);
  folder.isDead = isDead;
  folder.skippedBy = skippedBy;
  if (instance.entryCount === entryCount) return undefined;
  if (isDead) return branch;
  // It lives after all, so its calls must be inlined in full. What it reports has been reported.
  instance.cases.length = caseCount;
  return folder.host.diagnostics.quietly(() => foldStatement(folder, branch));
}

/** A chain of `else if` is walked in a loop. */
function foldIf(folder: Folder, first: If): Statement {
  const links: { position: number; condition: Expression; whenTrue: Statement | undefined }[] = [];
  let rest: Statement | undefined = first;
  let isDecided = false;
  for (; rest?.kind === StatementKind.If && !isDecided; rest = rest.whenFalse) {
    const condition = foldExpression(folder, rest.condition);
    const known = truthOf(condition);
    const { position } = rest;
    links.push({ position, condition, whenTrue: foldBranch(folder, rest.whenTrue, known !== false, position) });
    isDecided = known === true;
  }
  let whenFalse = rest && foldBranch(folder, rest, !isDecided, first.position);
  for (const { position, condition, whenTrue } of links.reverse()) {
    if (whenTrue === undefined) continue;
    const isCertain = whenFalse === undefined && truthOf(condition) === true;
    whenFalse = isCertain ? whenTrue : { kind: StatementKind.If, position, condition, whenTrue, whenFalse };
  }
  const isWhole = whenFalse?.kind === StatementKind.If || whenFalse?.kind === StatementKind.Block;
  if (whenFalse !== undefined && isWhole) return whenFalse;
  return {
    kind: StatementKind.Block,
    position: first.position,
    statements: whenFalse === undefined ? [] : [whenFalse],
  };
}

function foldSwitch(folder: Folder, statement: Switch): Switch {
  const { instance, skippedBy } = folder;
  const { cases: outerCases, switch: outerSwitch } = instance;
  const value = foldExpression(folder, statement.value);
  const cases: Case[] = [];
  instance.cases = cases;
  instance.switch = { position: statement.position, value, skippedBy, hasMatched: false };
  const body = foldStatement(folder, statement.body);
  // Its cases are entered only through it.
  instance.entryCount -= cases.length;
  instance.cases = outerCases;
  instance.switch = outerSwitch;
  folder.skippedBy = skippedBy;
  return { kind: StatementKind.Switch, position: statement.position, value, body, cases };
}

function foldCase(folder: Folder, statement: Case): Case {
  const low = statement.low && foldCaseValue(folder, statement.low);
  const high = statement.high === statement.low ? low : statement.high && foldCaseValue(folder, statement.high);
  const folded = { kind: statement.kind, position: statement.position, low, high, body: statement.body };
  folder.instance.entryCount++;
  folder.instance.cases.push(folded);
  enterCase(folder, folded);
  folded.body = foldStatement(folder, statement.body);
  return folded;
}

/** Falling through is not followed: this only decides who is blamed for a truncation. */
function enterCase(folder: Folder, { low, high }: Case): void {
  const open = folder.instance.switch;
  if (open?.value.kind !== ExpressionKind.Integer) return;
  const value = numberOf(open.value);
  const isRange = low?.kind === ExpressionKind.Integer && high?.kind === ExpressionKind.Integer;
  const matches = isRange ? numberOf(low) <= value && value <= numberOf(high) : !open.hasMatched;
  open.hasMatched ||= isRange && matches;
  folder.skippedBy = matches ? open.skippedBy : open.position;
}

function foldCaseValue(folder: Folder, expression: Expression): Expression {
  const value = foldExpression(folder, expression);
  const { position, type } = value;
  if (value.kind === ExpressionKind.Integer)
    return integer(position, folder.instance.switch?.value.type ?? type, numberOf(value));
  folder.host.diagnostics.report(say.notConstant, position, "case statement");
  return { kind: ExpressionKind.Invalid, position, type };
}
