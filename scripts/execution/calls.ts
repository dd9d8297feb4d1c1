/** Makes random calls between GCC's code and ours. */
import { trySeeds } from "./builds.ts";
import { callsTrial } from "./calls-trial.ts";

process.exitCode = await trySeeds("calls.ts", callsTrial);
