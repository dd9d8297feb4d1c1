/**
 * Builds the program, and lets these sources pass for that build, so that a script can use an index that the executable has
 * made and keep it for its next run. It must be imported before anything of `src`.
 */
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "../..");

execFileSync(process.execPath, [...process.execArgv, join(root, "scripts/build.ts")], { stdio: "inherit" });
const digest = /^engine\.cjs\.(\w+)\.cache$/m.exec(readdirSync(join(root, "dist")).join("\n"))?.[1];
Object.assign(globalThis, { SAME_AS_BUILD: digest });
