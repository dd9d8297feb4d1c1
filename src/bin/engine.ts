/** The engine's bundle. */
import type { MessagePort } from "node:worker_threads";
import { runSparseCommand } from "../../checkers/sparse/command/command.ts";
import { sharedEngine } from "../../checkers/sparse/engine/engine.ts";
import { hostEngine } from "../exec/threads/host.ts";

/** The other bundles have no copy of their own. */
export { checkJob, observeJob, summariseJob } from "../../checkers/sparse/adapter/check-job.ts";

export function host(port: MessagePort): void {
  hostEngine(port, runSparseCommand, sharedEngine);
}
