import { expect, onTestFinished, test, vi } from "vitest";
import { captureIo, type Io } from "../base/io.ts";
import { withProgress } from "./progress.ts";

/** Does 600 steps of 100 ms each. */
function work(io: Io): Promise<void> {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval", "performance"] });
  onTestFinished(() => void vi.useRealTimers());
  return withProgress("patch 2/3: checking", io, async (advance) => {
    for (let done = 1; done <= 600; done++) {
      advance(done, 600);
      vi.advanceTimersByTime(100);
    }
  });
}

test("a log gets a line with an estimate now and then", async () => {
  const io = captureIo({ cwd: "/" });
  await work(io);
  const lines = io.captured.stderr.trimEnd().split("\n");
  expect(lines).toHaveLength(4);
  expect(lines[2]).toBe("runchecks: patch 2/3: checking [############............] 310/600, about 29 s left");
});

test("a terminal gets a bar, which goes at the end", async () => {
  const io = captureIo({ cwd: "/" });
  const shown: string[] = [];
  await work({ ...io, stderr: { ...io.stderr, isTerminal: true }, showStatus: (line) => shown.push(line) });
  expect([shown[0], shown.at(-1), io.captured.stderr]).toEqual([
    expect.stringMatching(/2\/600, about 60 s left$/),
    "",
    "",
  ]);
});
