/** What the driver must know of compilers' flags: to tell them from its own options and from files, and to ask a compiler. */
import { resolve } from "node:path";

// biome-ignore format: a word list
const WITH_SEPARATE_VALUE = new Set([
  "-D", "-U", "-I", "-include", "-imacros", "-isystem", "-iquote", "-idirafter", "-iprefix", "-iwithprefix",
  "-iwithprefixbefore", "-isysroot", "-imultilib", "-imultiarch", "-o", "-x", "-MF", "-MT", "-MQ", "-MJ", "-L", "-B", "-G",
  "-Xclang", "-Xassembler", "-Xlinker", "-Xpreprocessor", "-aux-info", "-arch", "-target", "-meabi", "-mllvm",
  "-gcc-base-dir", "-multiarch-dir", "--param", "--sysroot", "--include", "--imacros", "--include-directory",
  "--include-directory-after", "--define-macro", "--undefine-macro", "--std", "-include-pch", "-iwithsysroot",
  "-resource-dir", "-specs", "-wrapper",
]);

const LONG_FLAG =
  /^--(arch|os|param|sysroot|target|std|include(-directory(-after)?)?|imacros|(un)?define-macro|prefix|gcc-toolchain|gcc-install-dir|coverage|specs|pedantic|ansi|pipe|rtlib|unwindlib|ld-path|config|no-sysroot-suffix)(=|$)/;

const SHORT_FLAG =
  /^-([DUIWOMLBGXfgmilox]|std=|nostd|pthread|pipe|pedantic|pg|ansi|arch|target|trigraphs|undef|[cES]$)/;

// biome-ignore format: a word list
const DIALECT_SWITCHES = [
  "pic", "PIC", "pie", "PIE", "freestanding", "hosted", "(un)?signed-char", "short-(wchar|enums)", "gnu89-inline", "inline",
  "fast-math", "finite-math-only", "math-errno", "(un)?safe-math-optimizations", "(associative|reciprocal|rounding|trapping)-math",
  "signaling-nans", "signed-zeros", "excess-precision", "openmp(-simd|-version)?", "openacc", "stack-protector[a-z-]*",
  "sanitize", "cf-protection", "exceptions", "ms-(extensions|compatibility(-version)?)", "declspec", "gnuc-version",
  "leading-underscore", "(wide-)?exec-charset",
];

/** Nothing here can make a compiler load code, start another program or write a file. */
const DECISIVE_FLAG = new RegExp(
  `^-(${[
    "m(?!llvm|mlir|odule)[\\w+=,.-]+",
    `f(no-)?(${DIALECT_SWITCHES.join("|")})(=[\\w,.-]+)?`,
    "-?std(=.*)?|ansi|O\\w*|pthread|undef|E[BL]|-target=.*|target|arch|no(std|stdlib|builtin)inc",
  ].join("|")})$`,
);
const DECISIVE_FOLDER = /^(--sysroot=?|-isysroot|--gcc-toolchain=|--gcc-install-dir=|-resource-dir=?)(.*)$/s;

/** Each flag with its value, where that is the next word. */
export function flagGroups(flags: readonly string[]): string[][] {
  const groups: string[][] = [];
  for (let index = 0; index < flags.length; index++) {
    groups.push(takesSeparateValue(flags[index]) ? flags.slice(index, ++index + 1) : [flags[index]]);
  }
  return groups;
}

/**
 * The flags that decide a compiler's target, dialect, own macros and system folders. `-D` and `-I` are the engine's to
 * apply, so that a whole project needs only a few answers.
 */
export function decisiveFlags(flags: readonly string[], directory: string): string[] {
  return flagGroups(flags).flatMap(([flag, ...value]) => {
    if (takesSeparateValue(flag) && value.length === 0) return [];
    const [, option, folder] = DECISIVE_FOLDER.exec(flag) ?? [];
    if (option === undefined) return DECISIVE_FLAG.test(flag) && !/^[@-]/.test(value[0] ?? "") ? [flag, ...value] : [];
    return value.length > 0 ? [flag, resolve(directory, value[0])] : option + resolve(directory, folder);
  });
}

/** The last value of a flag that may be written `--name=VALUE` or with the value as the next word. */
export function lastValue(flags: readonly string[], name: RegExp): string | undefined {
  const last = flagGroups(flags).findLast(([flag]) => name.test(flag));
  return last && (last[1] ?? last[0].replace(name, ""));
}

export function takesSeparateValue(flag: string): boolean {
  return WITH_SEPARATE_VALUE.has(flag);
}

export function looksLikeCompilerFlag(word: string): boolean {
  return LONG_FLAG.test(word) || SHORT_FLAG.test(word);
}
