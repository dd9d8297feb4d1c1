/** The LLVM type in which a C value is held. Structs have none: the front end has laid them out, so they are bits. */
import { width } from "../ir/operations.ts";
import { BRAIN, DOUBLE, EXTENDED, type FloatFormat, HALF, QUADRUPLE, SINGLE } from "../language/real.ts";
import { showType } from "../types/print.ts";
import { byteSize, isInteger, type Type, TypeKind, targetOf } from "../types/type.ts";
import { refuse } from "./refusal.ts";

export type ScalarForm =
  | { readonly kind: "integer" | "pointer"; readonly name: string; readonly bits: number }
  /** `suffix` names it in an intrinsic. */
  | { readonly kind: "float"; readonly name: string; readonly bits: number; readonly suffix: string };

export interface VectorForm {
  readonly kind: "vector";
  readonly name: string;
  readonly bits: number;
  readonly lane: ScalarForm;
  readonly length: number;
}

/** A value of the kind `memory` is too large for a register; its operand is the address of a copy. */
export type Form = ScalarForm | VectorForm | { readonly kind: "memory"; readonly name: "ptr"; readonly bits: number };

const WIDEST_IN_REGISTERS = 128;

export function integerForm(bits: number): ScalarForm {
  return { kind: "integer", name: `i${bits}`, bits };
}

export function vectorForm(lane: ScalarForm, length: number): VectorForm {
  return { kind: "vector", name: `<${length} x ${lane.name}>`, bits: lane.bits * length, lane, length };
}

export function memoryForm(bits: number): Form {
  return { kind: "memory", name: "ptr", bits };
}

/** For bits that nothing computes with. */
export function opaqueForm(bits: number): Form {
  return bits > WIDEST_IN_REGISTERS ? memoryForm(bits) : integerForm(bits);
}

export const TRUTH = integerForm(1);
export const INT = integerForm(32);
export const LONG = integerForm(64);
export const POINTER: ScalarForm = { kind: "pointer", name: "ptr", bits: 64 };
export const FLOAT: ScalarForm = { kind: "float", name: "float", bits: 32, suffix: "f32" };
export const SSE: ScalarForm = { kind: "float", name: "double", bits: 64, suffix: "f64" };
export const X87: ScalarForm = { kind: "float", name: "x86_fp80", bits: 80, suffix: "f80" };

const FLOAT_FORMS = new Map<FloatFormat | undefined, ScalarForm>([
  [HALF, { kind: "float", name: "half", bits: 16, suffix: "f16" }],
  [BRAIN, { kind: "float", name: "bfloat", bits: 16, suffix: "bf16" }],
  [SINGLE, FLOAT],
  [DOUBLE, SSE],
  [EXTENDED, X87],
  [QUADRUPLE, { kind: "float", name: "fp128", bits: 128, suffix: "f128" }],
]);

export function refuseType(type: Type): never {
  return refuse(`a value of type '${showType(type.plain)}'`);
}

export function scalarFormOf(type: Type): ScalarForm {
  if (type.kind === TypeKind.Float) return FLOAT_FORMS.get(type.plain.format) ?? refuseType(type);
  return type.kind === TypeKind.Pointer ? POINTER : integerForm(width(type));
}

export function vectorFormOf(type: Type): VectorForm {
  const form = vectorForm(scalarFormOf(targetOf(type)), type.plain.length);
  // LLVM leaves no room between lanes, or after them.
  return form.bits === byteSize(type) * 8 && form.lane.bits >= 8 ? form : refuseType(type);
}

/** `bits` is what the graph says, and has the last word: its optimiser may have narrowed a value, or made one up. */
export function formOf(type: Type | undefined, bits = width(type as Type)): Form {
  if (type === undefined || width(type) !== bits) return opaqueForm(bits);
  if (type.kind === TypeKind.Vector) return vectorFormOf(type);
  const isScalar = isInteger(type) || type.kind === TypeKind.Float || type.kind === TypeKind.Pointer;
  return isScalar ? scalarFormOf(type) : opaqueForm(bits);
}

/** As the names of overloaded intrinsics spell it. */
export function suffixOf(form: Form): string {
  if (form.kind === "vector") return `v${form.length}${suffixOf(form.lane)}`;
  return form.kind === "float" ? form.suffix : form.name;
}
