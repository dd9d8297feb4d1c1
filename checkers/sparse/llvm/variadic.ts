/** `va_arg`. A `va_list` has the offsets of the next saved general and vector register, and two pointers. */
import { byteSize, roundUp, type Type } from "../types/type.ts";
import type { Code, Operand } from "./code.ts";
import {
  countGeneral,
  GENERAL_REGISTERS,
  isAllPadding,
  type Piece,
  piecesOf,
  Registers,
  stackAlignmentOf,
  VECTOR_REGISTERS,
} from "./convention.ts";
import { INT, LONG, POINTER, X87 } from "./types.ts";

const enum Field {
  GeneralOffset = 0,
  VectorOffset = 4,
  Stack = 8,
  SavedRegisters = 16,
}

export const LIST_BYTES = 24;
const END_OF_GENERAL = GENERAL_REGISTERS * 8;
const END_OF_VECTOR = END_OF_GENERAL + VECTOR_REGISTERS * 16;

function takeFromStack(code: Code, list: Operand, type: Type): Operand {
  const field = code.offset(list, Field.Stack);
  const next = code.load(POINTER, field);
  if (isAllPadding(type)) return next;
  const gap = code.binary("and", code.binary("mul", code.as(next, LONG), -1), stackAlignmentOf(type) - 1);
  const address = code.offset(next, gap);
  code.store(code.offset(address, roundUp(byteSize(type), 8)), field);
  return address;
}

function takeFromRegisters(code: Code, list: Operand, pieces: readonly Piece[]): Operand {
  const saved = code.load(POINTER, code.offset(list, Field.SavedRegisters));
  const room = code.slot(16);
  for (const { form, offset } of pieces) {
    const field = code.offset(list, form === LONG ? Field.GeneralOffset : Field.VectorOffset);
    const used = code.load(INT, field);
    code.store(code.load(form, code.offset(saved, used)), code.offset(room, offset));
    code.store(code.binary("add", used, form === LONG ? 8 : 16), field);
  }
  return room;
}

/** Steps past the next argument, and gives its address. */
export function nextArgument(code: Code, list: Operand, type: Type, hasAvx: boolean): Operand {
  const pieces = new Registers(hasAvx).argument(type).kind === "memory" ? undefined : piecesOf(type);
  if (pieces === undefined || pieces[0]?.form === X87) return takeFromStack(code, list, type);
  const general = countGeneral(pieces);
  const hasRoom = (field: Field, last: number): Operand =>
    code.compare("ule", code.load(INT, code.offset(list, field)), last);
  const fits = code.binary(
    "and",
    hasRoom(Field.GeneralOffset, END_OF_GENERAL - general * 8),
    hasRoom(Field.VectorOffset, END_OF_VECTOR - (pieces.length - general) * 16),
  );
  const [inRegisters, onStack, done] = [code.newLabel(), code.newLabel(), code.newLabel()];
  code.branch(fits, inRegisters, onStack);
  code.enter(inRegisters);
  const first = takeFromRegisters(code, list, pieces);
  code.jump(done);
  code.enter(onStack);
  const second = takeFromStack(code, list, type);
  code.jump(done);
  code.enter(done);
  return code.compute(POINTER, `phi ptr [ ${first.text}, %${inRegisters} ], [ ${second.text}, %${onStack} ]`);
}
