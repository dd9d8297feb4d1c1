/** GCC's and Clang's vectors, which LLVM has too. */
import { isComparison } from "../ir/opcode.ts";
import { opcodeOf } from "../ir/operations.ts";
import { Composing, type Composition, type Operator } from "../types/tree.ts";
import { type Type, TypeKind, targetOf } from "../types/type.ts";
import { convertNumber, operate } from "./arithmetic.ts";
import { type Code, constant, type Operand, typed } from "./code.ts";
import { INT, integerForm, type VectorForm, vectorForm, vectorFormOf } from "./types.ts";

function fromLanes(code: Code, form: VectorForm, laneAt: (index: number) => Operand): Operand {
  let vector: Operand = { form, text: "zeroinitializer" };
  for (let index = 0; index < form.length; index++) {
    const lane = code.as(laneAt(index), form.lane);
    vector = code.compute(form, `insertelement ${typed(vector)}, ${typed(lane)}, i32 ${index}`);
  }
  return vector;
}

function laneOf(code: Code, vector: Operand, index: Operand): Operand {
  return code.compute((vector.form as VectorForm).lane, `extractelement ${typed(vector)}, ${typed(index)}`);
}

/** A comparison gives -1 or 0 in each lane. */
export function operateOnVectors(
  code: Code,
  operator: Operator,
  values: readonly Operand[],
  types: readonly Type[],
): Operand {
  const form = vectorFormOf(types[0]);
  const opcode = opcodeOf(operator, targetOf(types[0]));
  const [left, right] = values.map((value, index) =>
    types[index].kind === TypeKind.Vector ? code.as(value, form) : fromLanes(code, form, () => value),
  );
  const result = operate(code, opcode, left, right);
  return isComparison(opcode)
    ? code.resize(result, vectorForm(integerForm(form.lane.bits), form.length), true)
    : result;
}

export function composeVector(
  code: Code,
  { how, type }: Composition,
  given: readonly Operand[],
  types: readonly Type[],
): Operand {
  const form = vectorFormOf(type);
  const values = given.map((value, index) =>
    types[index].kind === TypeKind.Vector ? code.as(value, vectorFormOf(types[index])) : value,
  );
  const [first, second] = values;
  switch (how) {
    case Composing.Convert:
      return convertNumber(code, first, targetOf(types[0]), targetOf(type), form);
    case Composing.Shuffle: {
      const indexes = values.slice(-form.length);
      const { length } = first.form as VectorForm;
      return fromLanes(code, form, (lane) => {
        const index = Math.max(Number(BigInt.asIntN(32, indexes[lane].constant as bigint)), 0);
        return index < length
          ? laneOf(code, first, constant(INT, index))
          : laneOf(code, second, constant(INT, index - length));
      });
    }
    case Composing.Permute:
      return fromLanes(code, form, (lane) => {
        const index = code.as(laneOf(code, values[values.length - 1], constant(INT, lane)), INT);
        const within = code.binary("and", index, form.length - 1);
        if (values.length === 2) return laneOf(code, first, within);
        const isFirst = code.compare("eq", code.binary("and", index, form.length), 0);
        return code.select(isFirst, laneOf(code, first, within), laneOf(code, second, within));
      });
    case Composing.Select:
      return fromLanes(code, form, (lane) => {
        const [mask, whenTrue, whenFalse] = values.map((value) => laneOf(code, value, constant(INT, lane)));
        return code.select(code.compare("slt", code.as(mask, integerForm(mask.form.bits)), 0), whenTrue, whenFalse);
      });
    default:
      return fromLanes(code, form, () => first);
  }
}
