/** Where an engine thread begins. */
import { getEnvironmentData, parentPort } from "node:worker_threads";
import { loadBundle } from "../base/bundles.ts";
import { IS_AWAITED, MAY_TUNE, tuneForLatency, tuneV8 } from "../exec/threads/v8-tuning.ts";
import type * as Engine from "./engine.ts";

// Once a flag has changed, Node compiles its own modules from their text. So those that the engine needs come first.
for (const name of ["crypto", "os", "zlib"]) require(`node:${name}`);
if (getEnvironmentData(MAY_TUNE)) tuneV8();
if (parentPort !== null) loadBundle<typeof Engine>("engine").host(parentPort);
// Compiled code is loaded only under the flags that it was made with.
if (getEnvironmentData(IS_AWAITED)) tuneForLatency();
