import { existsSync, readdirSync } from "node:fs";

/** Where the system's and the compiler's own headers are. */
export interface HeaderLayout {
  readonly sysroot: string;
  /** `-multiarch-dir`. */
  readonly multiarch: string | undefined;
  /** `-gcc-base-dir`. */
  readonly compilerBase: string | undefined;
}

const HOST_PROCESSORS: Readonly<Record<string, string>> = {
  x64: "x86_64",
  ia32: "i",
  arm64: "aarch64",
  ppc64: "powerpc64",
  loong64: "loongarch64",
};

let host: HeaderLayout | undefined;

/** In sparse's order, in which the C library's headers come before the compiler's. */
export function standardFolders(layout: HeaderLayout): string[] {
  host ??= findHostLayout();
  const multiarch = layout.multiarch ?? host.multiarch;
  const compilerBase = layout.compilerBase ?? host.compilerBase;
  const roots = [`${layout.sysroot}/usr/include`, `${layout.sysroot}/usr/local/include`];
  return [
    ...roots,
    ...(multiarch ? roots.map((root) => `${root}/${multiarch}`) : []),
    ...(compilerBase ? [`${compilerBase}/include`, `${compilerBase}/include-fixed`] : []),
  ];
}

function isNative(triplet: string): boolean {
  return triplet.startsWith(HOST_PROCESSORS[process.arch] ?? process.arch) && triplet.includes("-linux");
}

function nativeCompilers(): string[] {
  const inRoot = (root: string): string[] =>
    newestFirst(root)
      .filter(isNative)
      .map((triplet) => `${root}/${triplet}`);
  return [...["/usr/lib/gcc", "/usr/lib64/gcc"].flatMap(inRoot), "/usr/lib/clang"];
}

/** The newest version with headers of its own, in the first of these folders that has one. */
export function findCompilerBase(compilers: readonly string[] = nativeCompilers()): string | undefined {
  return compilers
    .flatMap((folder) => newestFirst(folder).map((version) => `${folder}/${version}/`))
    .find((folder) => existsSync(`${folder}include/stddef.h`));
}

/** Looks at folders only: the engine never runs a compiler. */
function findHostLayout(): HeaderLayout {
  return { sysroot: "", multiarch: newestFirst("/usr/include").find(isNative), compilerBase: findCompilerBase() };
}

function newestFirst(folder: string): string[] {
  try {
    const version = (name: string): number => Number.parseFloat(name) || 0;
    return readdirSync(folder).sort((left, right) => version(right) - version(left));
  } catch {
    return [];
  }
}
