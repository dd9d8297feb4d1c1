import type { Io } from "../base/io.ts";
import { say } from "../base/messages.ts";

const REDRAW_MS = 200;
const WIDTH = 24;
/** A log gets a line this often, and only for work that is large. */
const FIRST_LINE_MS = 1000;
const NEXT_LINE_MS = 15_000;
const LARGE = 50;
const ENOUGH_TO_ESTIMATE = 10;

export type Advance = (done: number, total: number) => void;

function progressLine(done: number, total: number, elapsedMs: number): string {
  const filled = Math.floor((WIDTH * done) / total);
  const bar = `[${"#".repeat(filled)}${".".repeat(WIDTH - filled)}] ${done}/${total}`;
  if (done === 0) return bar;
  const seconds = Math.ceil((elapsedMs * (total - done)) / done / 1000);
  return `${bar}, about ${seconds < 100 ? `${seconds} s` : `${Math.round(seconds / 60)} min`} left`;
}

/**
 * Shows how far `work` says it is, and how long the rest will take: on a terminal as a bar, and elsewhere in lines if
 * it has a `label`. Quick work shows nothing.
 */
export async function withProgress<Result>(
  label: string,
  io: Io,
  work: (advance: Advance) => Promise<Result>,
): Promise<Result> {
  const showStatus = io.stderr.isTerminal ? io.showStatus : undefined;
  const began = performance.now();
  let [done, total, nextLine] = [0, 0, FIRST_LINE_MS];
  const draw = (): void => {
    const elapsed = performance.now() - began;
    if (done >= total) return;
    const line = `${label} ${progressLine(done, total, elapsed)}`.trimStart();
    if (showStatus !== undefined) showStatus(line);
    else if (label !== "" && total >= LARGE && done >= ENOUGH_TO_ESTIMATE && elapsed >= nextLine) {
      say(io, line);
      nextLine = elapsed + NEXT_LINE_MS;
    }
  };
  const timer = setInterval(draw, REDRAW_MS);
  try {
    return await work((...counts) => {
      [done, total] = counts;
    });
  } finally {
    clearInterval(timer);
    showStatus?.("");
  }
}
