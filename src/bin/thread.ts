/** Where an engine thread begins. */
import { parentPort } from "node:worker_threads";
import { loadBundle } from "../run/bundles.ts";
import type * as Engine from "./engine.ts";

if (parentPort !== null) loadBundle<typeof Engine>("engine").host(parentPort);
