/** A tree whose one checker needs nothing but grep, for tests of what happens to findings. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type DriverRun, type Files, type Scratch, scratchTree } from "./scratch.ts";

/** Reports each line that holds `bad` or `ugly`, and crashes on a file that holds `crash`. */
const SCRIPT = `#!/bin/sh
if grep -q crash "$1"; then exit 3; fi
grep -Hnowa -e bad -e ugly "$1" | sed 's/:\\([a-z]*\\)$/: warning: \\1 word/'
`;

/** It is defined in scripts/, so a folder is checked only once it has a config of its own. */
export function wordTree(files: Files): Scratch {
  return scratchTree({
    ".git/config": "",
    "scripts/words": SCRIPT,
    "scripts/runchecks.cfg": "checker words ./words\ntypedef BAD bad word\ntypedef UGLY ugly word\nrun words\n",
    ...files,
  });
}

/** The findings that a run printed, each as `file:line TYPE`. */
export function shown({ stderr }: DriverRun): string[] {
  return [...stderr.matchAll(/^(.+?:\d+)(?::\d+)?: [A-Z]+:(\w+): /gm)].map(([, place, type]) => `${place} ${type}`);
}

export function read(tree: Scratch, name: string): string {
  return readFileSync(join(tree.root, name), "utf8");
}

/** A C function with one statement on each line, from the third on. */
export function cFunction(name: string, ...statements: string[]): string {
  return `void ${name}(void)\n{\n${statements.map((statement) => `\t${statement}\n`).join("")}}\n`;
}
