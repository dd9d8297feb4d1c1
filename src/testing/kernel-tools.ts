import { cpSync, existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import type { Job, RunContext } from "../../checkers/checker.ts";
import { kernel } from "./real-tools.ts";
import { type Files, type Scratch, scratchTree } from "./scratch.ts";

const LINKED = "COPYING CREDITS Kbuild Makefile README Documentation LICENSES arch fs init ipc kernel lib";
const SCRIPTS = "checkpatch.pl spelling.txt const_structs.checkpatch get_maintainer.pl kernel-doc spdxcheck.py";
/** The Python kernel-doc, which older kernels lack. */
const TOOLS = "tools/docs/kernel-doc tools/lib/python/kdoc";

/** A tree that may be edited, with the kernel's own scripts, which take it for a whole kernel. */
export function miniatureKernel(files: Files, scriptsFrom = kernel.source): Scratch {
  const tree = scratchTree({
    MAINTAINERS: "",
    "include/linux/empty.h": "",
    "drivers/Makefile": "",
    "runchecks.cfg": "",
    ...files,
  });
  for (const name of LINKED.split(" ").filter((name) => !existsSync(join(tree.root, name)))) {
    symlinkSync(join(kernel.source, name), join(tree.root, name));
  }
  const copied = [...SCRIPTS.split(" ").map((name) => `scripts/${name}`), ...TOOLS.split(" ")];
  for (const name of copied.filter((name) => existsSync(join(scriptsFrom, name)))) {
    cpSync(join(scriptsFrom, name), join(tree.root, name), { recursive: true, verbatimSymlinks: true });
  }
  return tree;
}

/** With `contextFor`, for calling a checker without the driver. */
export function jobFor(checker: string, { root }: Scratch, name: string, words: readonly string[] = []): Job {
  const unit = { file: join(root, name), directory: root, flags: undefined };
  return {
    checker,
    unit,
    tree: { root, kernel: root },
    arguments: words,
    passesCompilerFlags: false,
    lineLength: undefined,
  };
}

export function contextFor({ environment }: Scratch): RunContext {
  return { environment, signal: new AbortController().signal, reuse: false, parallelism: 1, showCommand() {} };
}
