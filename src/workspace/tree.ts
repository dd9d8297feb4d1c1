import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Tree } from "../../checkers/checker.ts";
import { foldersUpFrom, isFolder, isInside } from "../../checkers/support/files.ts";
import { UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { memoize } from "../base/memoize.ts";
import { realFolder } from "../base/paths.ts";
import { CONFIG_NAMES } from "../config/cascade.ts";
import type { Options } from "./options.ts";

function holdsAny(folder: string, names: readonly string[]): boolean {
  return names.some((name) => existsSync(join(folder, name)));
}

function isKernelSource(folder: string): boolean {
  return (
    holdsAny(folder, ["scripts/Kbuild.include"]) ||
    (holdsAny(folder, ["Kbuild"]) && holdsAny(folder, ["scripts/checkpatch.pl", "MAINTAINERS"]))
  );
}

function isRepository(folder: string): boolean {
  return holdsAny(folder, [".git", ".hg", ".svn", ".jj"]);
}

export function holdsConfig(folder: string): boolean {
  return holdsAny(folder, CONFIG_NAMES);
}

/** An unpacked archive is known by its tools. It must not cut off the configs above it. */
function isArchiveRoot(folder: string, index: number, foldersUp: readonly string[]): boolean {
  const hasTools = holdsAny(folder, ["scripts/checkpatch.pl", "scripts/kernel-doc"]);
  return hasTools && !foldersUp.slice(index + 1).some(holdsConfig);
}

/** Where paths start that other machines read: at the tree's root, or outside version control in the current folder. */
export function baseFolder({ root }: Tree, cwd: string): string {
  return root === "/" ? realFolder(cwd) : root;
}

/** A folder that an option names. */
export function namedFolder(option: string, path: string, cwd: string): string {
  const folder = resolve(cwd, path);
  if (!isFolder(folder)) throw new UserError(`${option}: ${path} is not a folder`);
  return realFolder(folder);
}

/** The sources of a kernel build folder: under `O=`, kbuild leaves a link to them. */
export function sourceOfBuild(objtree: string): string {
  const link = join(objtree, "source");
  return isFolder(link) ? realFolder(link) : objtree;
}

/** The kernel that `--kbuild` or a calling kbuild names. */
function kernelOfBuild(options: Options, io: Pick<Io, "cwd" | "environment">): string | undefined {
  const [first, ...others] = (options.kbuild ?? []).map((name) => sourceOfBuild(namedFolder("--kbuild", name, io.cwd)));
  const other = others.find((source) => source !== first);
  if (other !== undefined) throw new UserError(`--kbuild: the builds are of different sources, ${first} and ${other}`);
  if (first !== undefined) return first;
  const srctree = io.environment.abs_srctree || io.environment.srctree;
  return srctree ? realFolder(resolve(io.cwd, srctree)) : undefined;
}

/** Gives the tree that a folder belongs to: the same object for the same tree. */
export function treeFinder(options: Options, io: Pick<Io, "cwd" | "environment">): (folder: string) => Tree {
  const givenRoot = options.root === undefined ? undefined : namedFolder("--root", options.root, io.cwd);
  const builtKernel = kernelOfBuild(options, io);
  const treeAt = memoize((root: string): Tree => {
    const around = root === builtKernel ? root : [...foldersUpFrom(root)].find(isKernelSource);
    return { root, kernel: around ?? builtKernel };
  });
  return memoize((folder) => {
    if (givenRoot !== undefined) return treeAt(givenRoot);
    if (builtKernel !== undefined && isInside(builtKernel, folder)) return treeAt(builtKernel);
    const folders = [...foldersUpFrom(folder)];
    return treeAt(folders.find(isKernelSource) ?? folders.find(isRepository) ?? folders.find(isArchiveRoot) ?? "/");
  });
}
