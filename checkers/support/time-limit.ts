import type { RunContext } from "../checker.ts";

const DEFAULT_SECONDS = 300;
const LONGEST_TIMER = 2 ** 31 - 1;

/** The time for one file that the user has set, with `--timeout` or `RUNCHECKS_TIMEOUT`. */
export function chosenSeconds(environment: RunContext["environment"]): number | undefined {
  const seconds = Number(environment.RUNCHECKS_TIMEOUT);
  return seconds > 0 ? seconds : undefined;
}

export function secondsPerFile(environment: RunContext["environment"]): number {
  return chosenSeconds(environment) ?? DEFAULT_SECONDS;
}

/** In milliseconds. A longer timer would go off at once. */
export function timerFor(seconds: number): number {
  return Math.min(seconds * 1000, LONGEST_TIMER);
}
