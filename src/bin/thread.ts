/** Where an engine thread begins. */
import { getEnvironmentData, parentPort } from "node:worker_threads";
import { loadBundle } from "../base/bundles.ts";
import { MAY_TUNE, tuneV8 } from "../exec/threads/v8-tuning.ts";
import type * as Engine from "./engine.ts";

if (getEnvironmentData(MAY_TUNE)) tuneV8();
if (parentPort !== null) loadBundle<typeof Engine>("engine").host(parentPort);
