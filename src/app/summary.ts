import { counted, say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";
import type { RunResult } from "./execute.ts";
import type { Plan } from "./plan.ts";

export function sayWhatWasLeftOut({ workspace: { io }, withoutConfig, withoutCommand, unavailable }: Plan): void {
  const files = (list: readonly string[]): string =>
    list.length === 1 ? `${displayPath(list[0], io.cwd)} has` : `${list.length} files have`;
  if (withoutConfig.length > 0) {
    say(io, `${files(withoutConfig)} no runchecks.cfg above; check anyway with -f, or write one with 'runchecks init'`);
  }
  if (withoutCommand.length > 0) {
    say(io, `${files(withoutCommand)} no compile command (--kbuild, -p), so checkers that need one were left out`);
  }
  for (const [name, reason] of unavailable) say(io, `${name} is not available and was left out: ${reason}`);
}

/** Ends a run, so that one which checked nothing never looks like a clean one. A build's log gets none of it. */
export function printSummary(plan: Plan, { counts }: RunResult): void {
  const { request, io } = plan.workspace;
  if (request.caller === "build") {
    const typedByHand = io.stderr.isTerminal && io.environment.MAKELEVEL === undefined;
    if (request.options.verbose || typedByHand) sayWhatWasLeftOut(plan);
    return;
  }
  sayWhatWasLeftOut(plan);
  const files = `${counted(counts.checked, "file")} checked, ${counts.skipped} skipped, ${counts.failed} failed`;
  const hidden = counts.hidden > 0 ? `, ${counts.hidden} hidden in headers (--headers=all shows them)` : "";
  say(io, `${files}; ${counted(counts.shown, "finding")} shown, ${counts.suppressed} suppressed${hidden}`);
}
