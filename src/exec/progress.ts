import type { Io } from "../base/io.ts";

const REDRAW_MS = 200;
const WIDTH = 24;

export function progressLine(done: number, total: number, elapsedMs: number): string {
  const filled = Math.floor((WIDTH * done) / total);
  const bar = `[${"#".repeat(filled)}${".".repeat(WIDTH - filled)}] ${done}/${total}`;
  if (done === 0) return bar;
  const seconds = Math.ceil((elapsedMs * (total - done)) / done / 1000);
  return `${bar}, about ${seconds < 100 ? `${seconds} s` : `${Math.round(seconds / 60)} min`} left`;
}

/** Shows how many tasks are done, until the function returned is called. A quick run shows nothing. */
export function showProgress(io: Io, total: number, done: () => number): () => void {
  const { showStatus } = io;
  if (showStatus === undefined || !io.stderr.isTerminal || total === 0) return () => {};
  const began = performance.now();
  const timer = setInterval(() => showStatus(progressLine(done(), total, performance.now() - began)), REDRAW_MS);
  return () => {
    clearInterval(timer);
    showStatus("");
  };
}
