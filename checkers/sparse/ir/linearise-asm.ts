/** Turns an asm statement into instructions. */
import { type Asm, ExpressionKind, type Label } from "../types/tree.ts";
import type { Place } from "./builder.ts";
import type { ExpressionLineariser } from "./linearise-expression.ts";
import { Opcode } from "./opcode.ts";
import { width } from "./operations.ts";
import { type Block, Flag, NONE, type Value } from "./value.ts";

/** The operands are the inputs, the addresses of the outputs in memory, and in a whole graph the old values of `+r`. */
export function lineariseAsm(lineariser: ExpressionLineariser, asm: Asm, blockOf: (label: Label) => Block): void {
  const { procedure, isWhole } = lineariser;
  const inMemory = asm.outputs.filter((output) => output.inMemory);
  const inRegisters = asm.outputs.filter((output) => !output.inMemory);
  const operands = [...asm.inputs, ...inMemory].map(({ value }) => lineariser.expression(value));
  const places: Place[] = [];
  for (const { value, constraint } of isWhole ? inRegisters : []) {
    if (value.kind !== ExpressionKind.Dereference) break;
    places.push(lineariser.place(value));
    if (constraint.startsWith("+")) operands.push(lineariser.load(places[places.length - 1]));
  }
  const instruction = lineariser.emitMany(Opcode.Asm, 0, NONE, operands);
  const results: Value[] = [];
  instruction.detail = { asm, shown: results };
  instruction.flags = inMemory.length > 0 || asm.clobbers.includes("memory") ? Flag.Clobbers : Flag.None;
  inRegisters.forEach(({ value }, index) => {
    const result = procedure.newValue(Opcode.AsmOutput, width(value.type));
    result.type = value.type;
    results.push(result);
    if (value.kind === ExpressionKind.Dereference) lineariser.store(places[index] ?? lineariser.place(value), result);
    else procedure.isFaulty = true;
  });
  if (!isWhole || asm.labels.length === 0) return;
  // A last output tells which label is jumped to, so that the others are stored on every way out.
  const choice = procedure.newValue(Opcode.AsmOutput, 32);
  const onward = procedure.newBlock(asm.position);
  const cases = asm.labels.map((_, index) => ({ low: BigInt(index), high: BigInt(index) }));
  results.push(choice);
  lineariser.terminate(Opcode.Switch, 32, choice, [...asm.labels.map(blockOf), onward]).detail = { cases, asm };
  lineariser.enter(onward);
}
