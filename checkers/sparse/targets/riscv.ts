import type { Machine } from "./machine.ts";

/** What each single-letter extension defines. */
const LETTER_MACROS: Readonly<Record<string, string>> = {
  a: "__riscv_atomic",
  c: "__riscv_compressed",
  e: "__riscv_32e",
  f: "__riscv_fdiv __riscv_fsqrt",
  m: "__riscv_div __riscv_mul __riscv_muldiv",
  v: "__riscv_vector",
};

/** New extensions appear all the time, so `-march` may name any; each long name gets its macro. */
export function riscvMacros({ architecture, request }: Machine): string {
  const extensions = /^rv\d+(.*)$/.exec(request.instructionSet?.toLowerCase() ?? "")?.[1] ?? "gc";
  const longNames = extensions.match(/[zsx][a-z\d]+/g) ?? [];
  const letters = extensions
    .replace(/[zsx][a-z\d]+|\d+(?:p\d+)?|_/g, "")
    .replace("g", "imafd")
    .replace(/[dq]/, "f$&");
  const floatBits = letters.includes("q") ? 128 : letters.includes("d") ? 64 : 32;
  const codeModel = request.picLevel ? "pic" : request.codeModel === "medany" ? "medany" : "medlow";
  return [
    `__riscv __riscv_xlen=${architecture.is64Bit ? 64 : 32} __riscv_cmodel_${codeModel}`,
    ...[...new Set(letters)].map((letter) => LETTER_MACROS[letter] ?? ""),
    letters.includes("f") ? `__riscv_flen=${floatBits}` : "",
    ...longNames.map((name) => `__riscv_${name.replace(/\d+p\d+$/, "")}`),
  ].join(" ");
}
