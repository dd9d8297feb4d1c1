/** From a compiler's triple and flags to the engine's options, where the compiler could not be asked. */
import type { InferredCompiler } from "../../../checker.ts";
import { parseCommandLine } from "../../options/command-line.ts";
import { type Options, UsageError } from "../../options/options.ts";
import { isKnownArchitecture } from "../../targets/architectures.ts";
import { typeMacros } from "../../targets/type-macros.ts";
import { featureMacros } from "./feature-macros.ts";
import { CLANG_OPERATORS } from "./operators.ts";

const SYSTEMS: Readonly<Record<string, RegExp>> = {
  linux: /linux/,
  freebsd: /freebsd/,
  netbsd: /netbsd/,
  openbsd: /openbsd/,
  sunos: /solaris/,
  darwin: /apple|darwin/,
  cygwin: /cygwin/,
};

function isWindows(triple: string): boolean {
  return /mingw|windows/.test(triple);
}

/** The triple in sparse's terms. The command's own flags follow, and have the last word. */
function flagsOfTriple({ triple, clangVersion }: InferredCompiler, words: readonly string[]): string[] {
  if (triple === undefined) return [];
  const processor = triple.split("-", 1)[0].replace(/^thumb/, "arm");
  const architecture = processor.startsWith("arm") && !processor.startsWith("arm64") ? "arm" : processor;
  if (!isKnownArchitecture(architecture)) {
    throw new UsageError(
      `the types and macros of the target ${triple} cannot be inferred; its compiler has to be asked`,
    );
  }
  const system = Object.keys(SYSTEMS).find((name) => SYSTEMS[name].test(triple)) ?? "none";
  const choices: [holds: boolean, flag: string][] = [
    [/eb|_be$/.test(processor), "-mbig-endian"],
    [triple.endsWith("hf"), "-mfloat-abi=hard"],
    [triple.endsWith("x32"), "-mx32"],
    [words.some((word) => word.startsWith("-march=rv32")), "-m32"],
    [architecture === "arm" && system === "none" && clangVersion === undefined, "-fshort-enums"],
    [isWindows(triple), "-fshort-wchar"],
    [isWindows(triple) && processor.endsWith("64"), "-msize-llp64"],
  ];
  return [`--arch=${architecture}`, `--os=${system}`, ...choices.flatMap(([holds, flag]) => (holds ? flag : []))];
}

function compilerMacros({ clangVersion }: InferredCompiler, { standard }: Options): string[] {
  const inlines = standard < 1999 ? "__GNUC_GNU_INLINE__ 1" : "__GNUC_STDC_INLINE__ 1";
  if (clangVersion === undefined) return [inlines, '__VERSION__ "12.2.0"'];
  return [
    ...[
      inlines,
      `__VERSION__ "Clang ${clangVersion}"`,
      `__clang_version__ "${clangVersion}"`,
      "__clang__ 1",
      "__llvm__ 1",
    ],
    ...[`__clang_major__ ${clangVersion}`, "__clang_minor__ 0", "__clang_patchlevel__ 0"],
    ...["__GNUC__ 4", "__GNUC_MINOR__ 2", "__GNUC_PATCHLEVEL__ 1", ...CLANG_OPERATORS],
  ];
}

function systemMacros({ triple = "" }: InferredCompiler, { machine, target, gnuExtensions }: Options): string[] {
  if (isWindows(triple)) return ["_WIN32 1", ...(target.pointer.bits === 64 ? ["_WIN64 1"] : [])];
  if (machine.system === "darwin" || machine.system === "cygwin") return [];
  const ofLinux = [
    triple.includes("android") ? "__ANDROID__ 1" : "__gnu_linux__ 1",
    ...(gnuExtensions ? ["linux 1"] : []),
  ];
  return ["__ELF__ 1", "__USER_LABEL_PREFIX__", ...(machine.system === "linux" ? ofLinux : [])];
}

export function underInferredCompiler(compiler: InferredCompiler, words: readonly string[]): Options {
  const { options } = parseCommandLine(["-std=gnu17", ...flagsOfTriple(compiler, words), ...words]);
  const defined = [
    ...compilerMacros(compiler, options),
    ...systemMacros(compiler, options),
    ...typeMacros(options.target),
    ...featureMacros(options.target.architecture, compiler.triple ?? "", words),
  ];
  return { ...options, machine: { ...options.machine, compilerMacros: { defined, lacking: [], isComplete: false } } };
}
