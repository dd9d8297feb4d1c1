/** The one machine that code is made for, and the flags that would make it another. */
import type { Options } from "../options/options.ts";

export const MODULE_HEADER = `target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-pc-linux-gnu"`;

/** A checker may ignore these. They change the convention, or what a program means. */
const UNHEEDED_FLAGS =
  /^-(?:mabi=ms|mms-bitfields|mlong-double-(?:64|128)|mno-(?:sse2?|80387|fp-ret-in-387|red-zone)|msoft-float|mgeneral-regs-only|masm=intel|m(?:preferred|incoming)-stack-boundary=[23]|fpcc-struct-return|f(?:wide-)?exec-charset=.*|fsso-struct=big-endian|ftrapv|fsingle-precision-constant|fleading-underscore|f(?:fixed|call-used|call-saved)-.*)$/;

/** Undefined where code can be made. */
export function whyNotCompiled({ target, machine, compilerFlags }: Options): string | undefined {
  const flag = compilerFlags.find((word) => UNHEEDED_FLAGS.test(word));
  if (flag !== undefined) return `--emit=llvm cannot do what '${flag}' asks for`;
  const asked = machine.request.architecture ?? target.architecture;
  const differences: [holds: boolean, what: string][] = [
    [target.architecture !== "x86_64" || !/86|amd64/.test(asked), /86/.test(asked) ? target.architecture : asked],
    [machine.model !== "lp64", `the ${machine.model} data model`],
    [target.bigEndian, "a big-endian machine"],
    [machine.system === "darwin" || machine.system === "cygwin", machine.system],
  ];
  const other = differences.find(([holds]) => holds)?.[1];
  return other && `--emit=llvm knows only the calling convention of x86-64 on ELF systems, not that of ${other}`;
}

/** Whether GCC may have registers for vectors of more than 16 bytes. */
export function mayHaveAvx(flags: readonly string[]): boolean {
  return flags.some((word) => /^-m(?:avx|fma|f16c|xop|arch=(?!x86-64(?:-v2)?$))/.test(word));
}
