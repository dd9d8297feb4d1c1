/** Notices changes on the disk by looking. Not every editor can watch files, and few can for ones that are not there yet. */
import { stampOf, statusOf } from "../../checkers/support/files.ts";

const CLOCK_TICK_MS = 10;
const UNSURE = "unsure";

export class Watch {
  private stamps = new Map<string, string>();

  has(path: string): boolean {
    return this.stamps.has(path);
  }

  /** The paths were read at some time after `since`, a `Date.now()`. One that is newer than that counts as changed. */
  only(paths: Iterable<string>, since = Date.now()): void {
    const firstStamp = (path: string): string =>
      (statusOf(path)?.ctimeMs ?? 0) > since - CLOCK_TICK_MS ? UNSURE : stampOf(path);
    const stamps = new Map<string, string>();
    for (const path of paths) stamps.set(path, this.stamps.get(path) ?? firstStamp(path));
    this.stamps = stamps;
  }

  /** Whether any has changed since the last call. */
  poll(stamp: (path: string) => string): boolean {
    const changed = [...this.stamps].filter(([path, old]) => stamp(path) !== old);
    for (const [path] of changed) this.stamps.set(path, stamp(path));
    return changed.length > 0;
  }
}
