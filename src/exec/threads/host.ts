/** The inside of an engine thread. */

import { getHeapStatistics } from "node:v8";
import type { MessagePort } from "node:worker_threads";
import { loadChecker } from "../../../checkers/registry.ts";
import type { Engine } from "../../../checkers/sparse/engine/engine.ts";
import { SourceView } from "../../../checkers/support/source-view.ts";
import type { Command } from "../../base/io.ts";
import { contextOf } from "../../base/io.ts";
import { Store } from "../../cache/store.ts";
import {
  type CheckRequest,
  type CommandRequest,
  type FromThread,
  InputEncoder,
  type JobResult,
  type ToThread,
} from "./messages.ts";
import { collectBetweenUnits } from "./v8-tuning.ts";

/** Answers requests one at a time. An exception ends the thread, and with it whatever state it spoilt. */
export function hostEngine(port: MessagePort, command: Command, engine: Engine): void {
  const encoder = new InputEncoder();
  // Work in a thread is stopped by ending the thread.
  const { signal } = new AbortController();
  const send = (message: FromThread): void => port.postMessage(message);

  let last = { view: new SourceView(), startedAt: undefined as number | undefined };

  /** A view remembers where paths led, which holds for one run. */
  function viewFor({ overlay, startedAt }: CheckRequest): SourceView | undefined {
    if (overlay === undefined) return undefined;
    if (typeof overlay === "object" || startedAt !== last.startedAt) {
      last = { view: new SourceView(typeof overlay === "object" ? overlay : last.view.overlay), startedAt };
    }
    return last.view;
  }

  async function check(request: CheckRequest): Promise<JobResult> {
    const { job, environment, reuse, startedAt } = request;
    const counts = new Map<string, number>();
    const count = (counter: string, amount: number): void =>
      void counts.set(counter, (counts.get(counter) ?? 0) + amount);
    const context = contextOf({ environment, signal }, { reuse, startedAt, count, view: viewFor(request) });
    const [{ inputs, ...outcome }] = await (await loadChecker(job.checker, job.command)).check([job], context);
    return { outcome, inputs: inputs && encoder.encode(inputs), counts };
  }

  function runCommand({ args, cwd, stdin, environment }: CommandRequest): Promise<number> {
    return command(args, {
      cwd,
      environment,
      signal,
      readStdin: async () => stdin,
      stdout: { isTerminal: false, write: (data) => send({ kind: "stdout", data }) },
      stderr: { isTerminal: false, write: (data) => send({ kind: "stderr", data }) },
    });
  }

  port.on("message", async (message: ToThread) => {
    engine.images = Store.open(message)?.largeFiles;
    engine.expectsMore = message.kind === "check" && message.isFollowed;
    const result = await (message.kind === "check" ? check(message) : runCommand(message));
    const heap = getHeapStatistics();
    send({ kind: "done", result, memory: heap.total_physical_size + heap.external_memory });
    collectBetweenUnits();
  });
}
