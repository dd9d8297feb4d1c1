/** The predefined macros that describe a machine, each as its name, a blank and its body. */
import { type DataModel, type Machine, type SignedInteger, targetOf } from "./machine.ts";
import { systemMacros } from "./systems.ts";
import type { StandardInteger } from "./target.ts";

type Integer = SignedInteger | StandardInteger | "unsigned char";
type Fact = "TYPE" | "MAX" | "MIN" | "WIDTH";

const MODEL_MACROS: Readonly<Record<DataModel, readonly string[]>> = {
  ilp32: [],
  lp64: ["__LP64__ 1", "_LP64 1"],
  x32: ["__ILP32__ 1", "_ILP32 1"],
  llp64: ["__LLP64__ 1"],
};

export function targetMacros(machine: Machine, gnuExtensions: boolean): string[] {
  const { picLevel, pieLevel } = machine.request;
  const endian = machine.bigEndian ? "BIG" : "LITTLE";
  const own = (machine.architecture.macros(machine).match(/\S+/g) ?? [])
    .filter((macro) => gnuExtensions || macro.startsWith("_"))
    .map((macro) => (macro.includes("=") ? macro.replace("=", " ") : `${macro} 1`));
  return [
    "__CHAR_BIT__ 8",
    ...(machine.charIsUnsigned ? ["__CHAR_UNSIGNED__ 1"] : []),
    ...sizeMacros(machine),
    ...integerMacros(machine),
    "__ORDER_LITTLE_ENDIAN__ 1234",
    "__ORDER_BIG_ENDIAN__ 4321",
    "__ORDER_PDP_ENDIAN__ 3412",
    `__${endian}_ENDIAN__ 1`,
    `__BYTE_ORDER__ __ORDER_${endian}_ENDIAN__`,
    ...(picLevel ? [`__pic__ ${picLevel}`, `__PIC__ ${picLevel}`] : []),
    ...(pieLevel ? [`__pie__ ${pieLevel}`, `__PIE__ ${pieLevel}`] : []),
    ...MODEL_MACROS[machine.model],
    ...own,
    ...systemMacros(machine.system, machine.model, gnuExtensions),
  ];
}

function sizeMacros(machine: Machine): string[] {
  const { long, pointer, longDouble } = targetOf(machine);
  const { size, wideChar, wideInt } = machine.integers;
  const bits = {
    SHORT: 16,
    INT: 32,
    LONG: long.bits,
    LONG_LONG: 64,
    WCHAR_T: bitsOf(wideChar, machine),
    WINT_T: bitsOf(wideInt, machine),
    PTRDIFF_T: bitsOf(size, machine),
    SIZE_T: bitsOf(size, machine),
    POINTER: pointer.bits,
    FLOAT: 32,
    DOUBLE: 64,
    LONG_DOUBLE: longDouble.bits,
    ...(machine.architecture.is64Bit ? { INT128: 128 } : {}),
  };
  return Object.entries(bits).map(([name, count]) => `__SIZEOF_${name}__ ${count / 8}`);
}

function integerMacros(machine: Machine): string[] {
  const { size, pointer, int64, largest, fast8, fast16, fast32, wideChar, wideInt } = machine.integers;
  const macros: string[] = [];
  const add = (name: string, type: Integer, ...facts: Fact[]): void => {
    for (const fact of facts) macros.push(`__${name}_${fact}__ ${factOf(name, type, fact, machine)}`);
  };
  const addPair = (name: string, type: SignedInteger, ...facts: Fact[]): void => {
    add(name, type, "TYPE", "MAX", ...facts);
    add(`U${name}`, type === "signed char" ? "unsigned char" : `unsigned ${type}`, "TYPE", "MAX");
  };
  add("SCHAR", "signed char", "MAX", "WIDTH");
  add("SHRT", "short", "MAX", "WIDTH");
  add("INT", "int", "MAX", "WIDTH");
  add("LONG", "long", "MAX", "WIDTH");
  add("LONG_LONG", "long long", "MAX", "WIDTH");
  add("WCHAR", wideChar, "TYPE", "MAX", "MIN", "WIDTH");
  add("WINT", wideInt, "TYPE", "MAX", "MIN", "WIDTH");
  add("SIG_ATOMIC", "int", "TYPE", "MAX", "MIN", "WIDTH");
  add("CHAR16", "unsigned short", "TYPE");
  add("CHAR32", "unsigned int", "TYPE");
  add("PTRDIFF", size, "TYPE", "MAX", "WIDTH");
  add("SIZE", `unsigned ${size}`, "TYPE", "MAX", "WIDTH");
  addPair("INTMAX", largest, "WIDTH");
  addPair("INTPTR", pointer, "WIDTH");
  const fast = [fast8, fast16, fast32, int64];
  (["signed char", "short", "int", int64] as const).forEach((type, index) => {
    addPair(`INT${8 << index}`, type);
    addPair(`INT_LEAST${8 << index}`, type, "WIDTH");
    addPair(`INT_FAST${8 << index}`, fast[index], "WIDTH");
  });
  return macros;
}

function factOf(name: string, type: Integer, fact: Fact, machine: Machine): string {
  if (fact === "TYPE") return type;
  const bits = bitsOf(type, machine);
  if (fact === "WIDTH") return String(bits);
  const isUnsigned = type.startsWith("unsigned");
  const length = type.endsWith("long long") ? "LL" : type.endsWith("long") ? "L" : "";
  const suffix = (isUnsigned && bits >= 32 ? "U" : "") + length;
  if (fact === "MAX") return `0x${isUnsigned ? "f" : "7"}${"f".repeat(bits / 4 - 1)}${suffix}`;
  return isUnsigned ? `0${suffix}` : `(-__${name}_MAX__ - 1)`;
}

function bitsOf(type: Integer, machine: Machine): number {
  if (type.endsWith("char")) return 8;
  if (type.endsWith("short")) return 16;
  if (type.endsWith("int")) return 32;
  return type.endsWith("long long") || machine.model === "lp64" ? 64 : 32;
}
