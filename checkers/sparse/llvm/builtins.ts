/** The builtin functions that did not fold away. One that is neither here nor in the C library is refused. */
import { Opcode } from "../ir/opcode.ts";
import { isSigned, width } from "../ir/operations.ts";
import { mathSignature } from "../language/math-builtins.ts";
import { Operator } from "../types/tree.ts";
import { type Type, targetOf } from "../types/type.ts";
import { applyConversion } from "./arithmetic.ts";
import { atomicBuiltin } from "./atomics.ts";
import { type Code, constant, type Operand, typed } from "./code.ts";
import { operateOnComplex, partsOf } from "./complex.ts";
import { refuse } from "./refusal.ts";
import { INT, integerForm, LONG, memoryForm, POINTER, SSE, suffixOf, TRUTH } from "./types.ts";
import { LIST_BYTES, nextArgument } from "./variadic.ts";

export interface BuiltinCall {
  readonly code: Code;
  /** Each in the form of its type. */
  readonly values: readonly Operand[];
  readonly types: readonly Type[];
  readonly hasAvx: boolean;
}

/** `words` are the groups of the pattern that the name has matched. */
type Translation = (call: BuiltinCall, ...words: string[]) => Operand;

const FALSE = constant(TRUTH, 0);
const NOTHING = constant(INT, 0);
const FLOAT_SUFFIX = "(?:[flq]|f\\d+x?)?";

/** The bits by which `llvm.is.fpclass` asks for each class, in the order of `__builtin_fpclassify`'s arguments. */
const FLOAT_CLASSES: Readonly<Record<string, number>> = {
  isnan: 0x3,
  isinf: 0x204,
  isnormal: 0x108,
  issubnormal: 0x90,
  iszero: 0x60,
  issignaling: 0x1,
  isfinite: 0x1f8,
  finite: 0x1f8,
};

const FLOAT_PREDICATES: Readonly<Record<string, string>> = {
  isgreater: "ogt",
  isgreaterequal: "oge",
  isless: "olt",
  islessequal: "ole",
  islessgreater: "one",
  isunordered: "uno",
  iseqsig: "oeq",
};

const OF_C_LIBRARY =
  /^(?:__\w+_chk|v?[fs]?n?printf|[fs]?scanf|str\w+|stpn?cpy|mem(?:cpy|move|pcpy|set|cmp|chr)|b(?:cmp|copy|zero)|r?index|f?put[cs]|putchar|fwrite|fflush|(?:m|c|re|aligned_)alloc|free|abort|_?exit|_Exit|l*abs|imaxabs|to(?:lower|upper|ascii)|is(?:alnum|alpha|ascii|blank|cntrl|graph|lower|print|punct|space|upper|xdigit))$/;
const NOT_OF_MATH_LIBRARY = /^(?:nans|powi|cexpi|canonicalize|i(?:ceil|floor|rint|round)|l+(?:ceil|floor))/;

function isOfClass(code: Code, value: Operand, name: string): Operand {
  return code.call(`llvm.is.fpclass.${suffixOf(value.form)}`, TRUTH, value, constant(INT, FLOAT_CLASSES[name]));
}

function signBit(code: Code, value: Operand): Operand {
  return code.compare("slt", code.as(value, integerForm(value.form.bits)), 0);
}

function compareFloats({ code, values, types }: BuiltinCall, name: string): Operand {
  const floats = values.filter(({ form }) => form.kind === "float").map(({ form }) => form);
  const form = floats.reduce((widest, one) => (one.bits > widest.bits ? one : widest), floats[0] ?? SSE);
  const [left, right] = values.map((value, index) => {
    const fromInteger = isSigned(types[index]) ? Opcode.SignedToFloat : Opcode.UnsignedToFloat;
    return applyConversion(code, value.form.kind === "float" ? Opcode.FloatToFloat : fromInteger, value, form);
  });
  return code.compare(FLOAT_PREDICATES[name], left, right);
}

/** The operation is done in a type that holds any result, and that is compared with what remains of it. */
function checkOverflow({ code, values, types }: BuiltinCall, operation: string, onlyAsks: string): Operand {
  const type = onlyAsks ? types[2] : targetOf(types[2]);
  const [first, second] = types.map(width);
  const exact = integerForm(Math.max(operation === "mul" ? first + second : Math.max(first, second), width(type)) + 2);
  const [left, right] = [0, 1].map((index) => code.resize(values[index], exact, isSigned(types[index])));
  const result = code.binary(operation, left, right);
  const kept = code.resize(result, integerForm(width(type)));
  if (!onlyAsks) code.store(kept, values[2]);
  return code.compare("ne", code.resize(kept, exact, isSigned(type)), result);
}

function countZeros({ code, values: [value, fallback] }: BuiltinCall, end: string): Operand {
  const count = code.as(code.overloaded(`ct${end}z`, value, FALSE), INT);
  return fallback === undefined ? count : code.select(code.compare("eq", value, 0), fallback, count);
}

function ofFrame({ code, values: [depth] }: BuiltinCall, which: string): Operand {
  if (depth.constant === undefined) refuse(`__builtin_${which}_address of a depth that is not constant`);
  return code.call(which === "frame" ? "llvm.frameaddress.p0" : "llvm.returnaddress", POINTER, depth);
}

export function allocate(code: Code, bytes: Operand, alignment: number): Operand {
  return code.compute(POINTER, `alloca i8, ${typed(code.as(bytes, LONG))}, align ${Math.max(alignment, 16)}`);
}

/** By a pattern for the name, less its `__builtin_`. */
const TRANSLATIONS: Readonly<Record<string, Translation>> = {
  sysv_va_start: ({ code, values }) => code.call("llvm.va_start.p0", undefined, values[0]),
  sysv_va_arg: ({ code, values, types, hasAvx }) => nextArgument(code, values[0], targetOf(types[1]), hasAvx),
  sysv_va_copy: ({ code, values: [to, from] }) => {
    code.store({ form: memoryForm(LIST_BYTES * 8), text: from.text }, to);
    return NOTHING;
  },
  "alloca(?:_uninitialized|_with_align)?": ({ code, values: [bytes, bits] }) =>
    allocate(code, bytes, Number(bits?.constant ?? 0) / 8),
  "(trap|debugtrap)": ({ code }, name) => code.call(`llvm.${name}`, undefined),
  ia32_pause: ({ code }) => code.call("llvm.x86.sse2.pause", undefined),
  "(frame|return)_address": ofFrame,
  "assume|prefetch|__clear_cache": () => NOTHING,
  "assume_aligned|unpredictable|assoc_barrier|speculation_safe_value|(?:extract|frob)_return_addr": ({ values }) =>
    values[0],
  "[su]?(add|sub|mul)l*_overflow(_p)?": checkOverflow,
  "c([lt])z(?:l*|imax|g)": countZeros,
  "popcount(?:l*|imax|g)": ({ code, values }) => code.overloaded("ctpop", values[0]),
  "parity(?:l*|imax|g)": ({ code, values }) => code.binary("and", code.overloaded("ctpop", values[0]), 1),
  "ffs(?:l*|imax|g)": (call) =>
    call.code.binary("add", countZeros({ ...call, values: [call.values[0], constant(INT, -1)] }, "t"), 1),
  "clrsb(?:l*|imax|g)": ({ code, values: [value] }) => {
    const magnitude = code.binary("xor", value, code.binary("ashr", value, value.form.bits - 1));
    return code.binary("sub", code.overloaded("ctlz", magnitude, FALSE), 1);
  },
  "(bswap|bitreverse)\\d+": ({ code, values }, name) => code.overloaded(name, values[0]),
  "rotate(l|r)[a-z]+\\d+": ({ code, values: [value, count] }, side) =>
    code.overloaded(`fsh${side}`, value, value, count),
  [`(fabs|copysign)${FLOAT_SUFFIX}`]: ({ code, values }, name) => code.overloaded(name, ...values),
  "powi[fl]?": ({ code, values }) => code.call(`llvm.powi.${suffixOf(values[0].form)}.i32`, values[0].form, ...values),
  [`c(real|imag)${FLOAT_SUFFIX}`]: ({ code, values, types }, part) =>
    partsOf(code, values[0], types[0])[Number(part === "imag")],
  [`conj${FLOAT_SUFFIX}`]: ({ code, values, types }) =>
    operateOnComplex(code, Operator.Complement, values, types, undefined),
  [`signbit${FLOAT_SUFFIX}`]: ({ code, values }) => signBit(code, values[0]),
  [`(${Object.keys(FLOAT_CLASSES).join("|")})${FLOAT_SUFFIX}`]: ({ code, values }, name) =>
    isOfClass(code, values[0], name),
  [`(${Object.keys(FLOAT_PREDICATES).join("|")})`]: compareFloats,
  isinf_sign: ({ code, values: [value] }) => {
    const sign = code.select(signBit(code, value), constant(INT, -1), constant(INT, 1));
    return code.select(isOfClass(code, value, "isinf"), sign, NOTHING);
  },
  fpclassify: ({ code, values }) =>
    Object.keys(FLOAT_CLASSES)
      .slice(0, 4)
      .reduce(
        (other, name, index) => code.select(isOfClass(code, values[5], name), code.as(values[index], INT), other),
        code.as(values[4], INT),
      ),
};

const PATTERNS = Object.entries(TRANSLATIONS).map(
  ([names, how]) => [new RegExp(`^__builtin_(?:${names})$`), how] as const,
);

/** Undefined for a name that has no instructions of its own. */
export function translateBuiltin(name: string, call: BuiltinCall): Operand | undefined {
  if (/^__(?:atomic|c11_atomic|sync)_/.test(name)) return atomicBuiltin(call.code, name, call.values, call.types);
  for (const [pattern, translate] of PATTERNS) {
    const match = pattern.exec(name);
    if (match !== null) return translate(call, ...match.slice(1));
  }
  return undefined;
}

/** The function of the C library that a builtin stands for. */
export function libraryName(builtin: string): string {
  const name = builtin.replace(/^__builtin_/, "");
  const isOfMath = mathSignature(name) !== undefined && !NOT_OF_MATH_LIBRARY.test(name);
  return isOfMath || OF_C_LIBRARY.test(name) ? name : refuse(`a call of '${builtin}'`);
}
