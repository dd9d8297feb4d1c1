/** What can be told of a compiler without running it. */
import { basename, dirname, join } from "node:path";
import type { InferredCompiler } from "../../../checkers/checker.ts";
import { findCompilerBase, standardFolders } from "../../../checkers/sparse/options/host-headers.ts";
import { isFile, isFolder } from "../../../checkers/support/files.ts";
import { packageRoot } from "../../../checkers/support/package.ts";
import { distinct } from "../../base/collections.ts";
import { lastValue } from "../compiler-flags.ts";

/** They let this machine's C library stand in for that of another processor. */
const STAND_INS = join(packageRoot, "checkers/sparse/stand-in-headers");
const USUAL_CLANG = 19;
/** A prefix of one word is mostly that of a wrapper, as in `musl-gcc`. */
const TRIPLE_OF_NAME = /^([\w.]+(?:-[\w.]+)+|avr|msp430|arm|xtensa)-(?:g?cc|clang)(?:-[\w.]+)?(?:\.exe)?$/;

/** Where the cross toolchains of distributions, and those that are unpacked into a folder, keep their headers. */
function crossFolders(triple: string, prefix: string, sysroot: string | undefined): string[] {
  const names = distinct([triple, triple.replace(/-(unknown|pc)-/, "-")]);
  const base = names.flatMap(
    (name) => findCompilerBase([`${prefix}/lib/gcc-cross/${name}`, `${prefix}/lib/gcc/${name}`]) ?? [],
  );
  const compilerBase = base[0] ?? findCompilerBase() ?? "/";
  const own = ["include", "include-fixed"].map((name) => join(compilerBase, name));
  const libraries = sysroot
    ? [...names.map((name) => `${sysroot}/usr/include/${name}`), `${sysroot}/usr/include`, `${sysroot}/include`]
    : names.flatMap((name) => [
        `${prefix}/${name}/include`,
        `${prefix}/${name}/libc/usr/include`,
        `${prefix}/lib/${name}/include`,
        `${prefix}/include/${name}`,
      ]);
  const hasLibrary = libraries.some((folder) => isFile(`${folder}/stdlib.h`) || isFile(`${folder}/sys/types.h`));
  if (sysroot) return [...own, ...libraries];
  if (hasLibrary) return [...own, ...libraries.filter(isFolder), ...(triple.includes("linux") ? ["/usr/include"] : [])];
  return [...own, STAND_INS, ...standardFolders({ sysroot: "", multiarch: undefined, compilerBase })];
}

/** `program` is its path if it is installed, else its name. `flags` are the decisive ones. */
export function inferCompiler(program: string, flags: readonly string[]): InferredCompiler {
  const name = basename(program);
  const clang = /clang(?:-(\d+))?/.exec(name);
  const clangVersion = clang === null ? undefined : Number(clang[1] ?? USUAL_CLANG);
  const triple = lastValue(flags, /^(--target=|-target$)/) ?? TRIPLE_OF_NAME.exec(name)?.[1];
  if (triple === undefined) return { clangVersion };
  const prefix = program.startsWith("/") && isFile(program) ? dirname(dirname(program)) : "/usr";
  return { triple, clangVersion, folders: crossFolders(triple, prefix, lastValue(flags, /^(--sysroot=?|-isysroot)/)) };
}
