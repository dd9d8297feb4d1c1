/** Runs Csmith's programs against GCC. */
import { trySeeds } from "./builds.ts";
import { csmithTrial } from "./csmith-trial.ts";

process.exitCode = await trySeeds("csmith.ts", csmithTrial(0.15));
