/** The inside of an engine thread. */
import { getHeapStatistics } from "node:v8";
import type { MessagePort } from "node:worker_threads";
import type { Checker } from "../../../checkers/checker.ts";
import type { Command } from "../../base/io.ts";
import {
  type Checked,
  type CheckRequest,
  type CommandRequest,
  type FromThread,
  InputEncoder,
  type ToThread,
} from "./messages.ts";

/** Answers requests one at a time. An exception ends the thread, and with it whatever state it spoilt. */
export function hostEngine(port: MessagePort, checker: Checker, command: Command): void {
  const encoder = new InputEncoder();
  // Work in a thread is stopped by ending the thread.
  const { signal } = new AbortController();
  const send = (message: FromThread): void => port.postMessage(message);

  async function check({ job, environment, reuse, startedAt }: CheckRequest): Promise<Checked> {
    const counts = new Map<string, number>();
    const [{ inputs, ...outcome }] = await checker.check([job], {
      environment,
      signal,
      reuse,
      startedAt,
      parallelism: 1,
      showCommand: () => {},
      count: (counter, amount) => counts.set(counter, (counts.get(counter) ?? 0) + amount),
    });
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
    const result = await (message.kind === "check" ? check(message) : runCommand(message));
    const heap = getHeapStatistics();
    send({ kind: "done", result, memory: heap.total_physical_size + heap.external_memory });
  });
}
