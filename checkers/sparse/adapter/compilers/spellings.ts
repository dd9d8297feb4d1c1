/** Compilers have many spellings for the flags that steer the preprocessor. The engine, like sparse, knows one of each. */

const LONG_FORMS: ReadonlyMap<string, string> = new Map([
  ["--include", "-include"],
  ["--imacros", "-imacros"],
  ["--include-directory", "-I"],
  ["--include-directory-after", "-idirafter"],
  ["--define-macro", "-D"],
  ["--undefine-macro", "-U"],
]);

const PASSED_ON = /^-(?:[DUI]|include|imacros|isystem|iquote|idirafter)$/;
const PASSED_ON_JOINED = /^-(?:[DUI]|isystem|iquote|idirafter)./;
const FOLDER_FLAG = /^(-I|-isystem|-iquote|-idirafter)(.*)$/s;
const IN_SYSROOT = /^(?:=|\$SYSROOT)/;

/** Of what `-Wp,`, `-Xpreprocessor` and `-Xclang` hand to a later stage, only macros and headers matter. */
function preprocessorFlags(words: readonly string[]): string[] {
  const kept: string[] = [];
  for (let index = 0; index < words.length; index++) {
    if (PASSED_ON.test(words[index]) && index + 1 < words.length) kept.push(words[index], words[++index]);
    else if (PASSED_ON_JOINED.test(words[index])) kept.push(words[index]);
  }
  return kept;
}

/** CMake names the header beside its precompiled form. Where nothing does, the header is found by its name. */
function precompiledHeader(all: readonly string[]): string[] {
  const at = all.indexOf("-include-pch");
  const header = at < 0 ? undefined : /^(.*\.h)\.[pg]ch$/s.exec(all[at + 1] ?? "")?.[1];
  return header === undefined || all.includes("-include") ? [] : ["-include", header];
}

function withSysroot(words: readonly string[]): string[] {
  const at = words.findLastIndex((word) => /^(?:--sysroot(?:=|$)|-isysroot$)/.test(word));
  const sysroot = at < 0 ? "" : (/=(.*)/s.exec(words[at])?.[1] ?? words[at + 1]);
  return words.map((word, index) => {
    const [, flag = "", folder = word] = FOLDER_FLAG.exec(word) ?? [];
    const isFolder = flag !== "" || FOLDER_FLAG.exec(words[index - 1] ?? "")?.[2] === "";
    return isFolder ? flag + folder.replace(IN_SYSROOT, () => sysroot) : word;
  });
}

export function inPlainSpelling(words: readonly string[]): string[] {
  const plain: string[] = [];
  const handedOn: string[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    const [, name = "", joined] = /^(--[\w-]+)(?:=(.*))?$/s.exec(word) ?? [];
    const short = LONG_FORMS.get(name);
    if (short !== undefined) plain.push(short, ...(joined === undefined ? [] : [joined]));
    else if (word.startsWith("-Wp,")) handedOn.push(...word.split(",").slice(1));
    else if (word === "-Xpreprocessor" || word === "-Xclang") handedOn.push(words[++index] ?? "");
    else if (word === "-iwithsysroot") plain.push("-isystem", `=${words[++index] ?? ""}`);
    else if (word === "--std") plain.push(`-std=${words[++index] ?? ""}`);
    else plain.push(word === "-EB" ? "-mbig-endian" : word === "-EL" ? "-mlittle-endian" : word);
  }
  return withSysroot([...precompiledHeader([...plain, ...handedOn]), ...plain, ...preprocessorFlags(handedOn)]);
}
