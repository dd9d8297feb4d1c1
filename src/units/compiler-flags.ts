/** What the driver must know of compilers' flags to tell them from its own options and from file names. */

// biome-ignore format: a word list
const WITH_SEPARATE_VALUE = new Set([
  "-D", "-U", "-I", "-include", "-imacros", "-isystem", "-iquote", "-idirafter", "-iprefix", "-iwithprefix",
  "-iwithprefixbefore", "-isysroot", "-imultilib", "-imultiarch", "-o", "-x", "-MF", "-MT", "-MQ", "-MJ", "-L", "-B", "-G",
  "-Xclang", "-Xassembler", "-Xlinker", "-Xpreprocessor", "-aux-info", "-arch", "-target", "-meabi", "-mllvm",
  "-gcc-base-dir", "-multiarch-dir", "--param", "--sysroot", "--include",
]);

const LONG_FLAG =
  /^--(arch|os|param|sysroot|target|std|include|prefix|gcc-toolchain|gcc-install-dir|coverage|specs|pedantic|ansi|pipe|rtlib|unwindlib|ld-path|config|no-sysroot-suffix)(=|$)/;

const SHORT_FLAG =
  /^-([DUIWOMLBGXfgmilox]|std=|nostd|pthread|pipe|pedantic|pg|ansi|arch|target|trigraphs|undef|[cES]$)/;

export function takesSeparateValue(flag: string): boolean {
  return WITH_SEPARATE_VALUE.has(flag);
}

export function looksLikeCompilerFlag(word: string): boolean {
  return LONG_FLAG.test(word) || SHORT_FLAG.test(word);
}
