import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import type * as syntax from "../parse/syntax.ts";
import { type Asm, type AsmOperand, type Expression, ExpressionKind, StatementKind } from "../types/tree.ts";
import { TypeKind } from "../types/type.ts";
import { decay } from "./conversions.ts";
import { evaluateExpression } from "./expressions.ts";
import { markAssigned, takeAddress } from "./places.ts";
import { checkLabel } from "./statements.ts";
import type { Unit } from "./unit.ts";

export function evaluateAsm(unit: Unit, asm: syntax.Asm): Asm {
  const { position, template, isBasic, outputs, inputs, clobbers, labels } = asm;
  return {
    kind: StatementKind.Asm,
    position,
    template: template.value,
    isBasic,
    outputs: outputs.map((operand) => evaluateOutput(unit, operand)),
    inputs: inputs.map((operand) => evaluateInput(unit, operand)),
    clobbers,
    labels: labels.filter((label) => checkLabel(unit, label, position)),
    labelNames: labels.map(({ name }) => unit.text(name)),
  };
}

function evaluateOutput(unit: Unit, operand: syntax.AsmOperand): AsmOperand {
  const { constraint, position } = operand;
  if (constraint === "") unit.report(say.badAsm, position, 'invalid ASM constraint ("")');
  else if (!/^[=+]/.test(constraint))
    unit.report(say.badAsm, position, `output constraint is not an assignment constraint ("${constraint}")`);
  let value = evaluateExpression(unit, operand.value);
  if (value.kind !== ExpressionKind.Dereference && value.type.kind !== TypeKind.Bad) {
    unit.report(say.doubtfulAsm, value.position, "asm output is not an lvalue");
    value = unit.invalid(value.position);
  }
  markAssigned(unit, value);
  return inMemory(unit, operand, value) ?? { name: operand.name, constraint, inMemory: false, value };
}

function evaluateInput(unit: Unit, operand: syntax.AsmOperand): AsmOperand {
  const { constraint, position } = operand;
  if (constraint === "") unit.report(say.badAsm, position, 'invalid ASM constraint ("")');
  else if (/^[=+]/.test(constraint))
    unit.report(say.badAsm, position, `input constraint with assignment ("${constraint}")`);
  const value = evaluateExpression(unit, operand.value);
  return (
    inMemory(unit, operand, value) ?? { name: operand.name, constraint, inMemory: false, value: decay(unit, value) }
  );
}

/** The operand as an address, if its constraint allows only memory. */
function inMemory(unit: Unit, { name, constraint }: syntax.AsmOperand, value: Expression): AsmOperand | undefined {
  const needsAddress = /^[mo]+$/.test(constraint) && value.type.kind !== TypeKind.Bad;
  if (needsAddress && value.kind !== ExpressionKind.Dereference)
    unit.report(say.badOperand, value.position, "not addressable");
  if (!/[moVQ<>]/.test(constraint) || /[rgX]/.test(constraint) || value.kind !== ExpressionKind.Dereference)
    return undefined;
  takeAddress(unit, value.address, value.position);
  return { name, constraint, inMemory: true, value: value.address };
}
