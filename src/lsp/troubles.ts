/** What keeps a file from being checked as the gate should check it. */
import { describeError } from "../../checkers/support/files.ts";
import { UserError } from "../base/errors.ts";
import { displayPath } from "../base/paths.ts";
import { ConfigError } from "../config/rules.ts";
import { failureLine, USUAL_CAUSES } from "../report/accounts.ts";
import type { Plan, RunResult, Skip } from "../workspace/plan.ts";

export interface Trouble {
  /** The same for all the files that it affects, which together get one message. */
  readonly key: string;
  readonly text: string;
  readonly isError: boolean;
}

const DATABASE_ADVICE =
  "it has no compile command; put compile_commands.json at the tree's root, or start the server with -p or --kbuild";

function skipText({ cause, checker, reason }: Skip, name: string): string {
  if (cause === "no config")
    return `${name} has no runchecks.cfg above it, and is not checked; 'runchecks init' writes one`;
  if (cause !== "no command") return `${checker} is not available and was left out: ${reason}`;
  return `${name} is not fully checked: ${reason ?? DATABASE_ADVICE}`;
}

export function troublesOf(
  { failures, skips, findings }: RunResult,
  isLive: (checker: string) => boolean,
  cwd: string,
): Trouble[] {
  // The engine stops at a header whose name is half typed, and its finding says so.
  const isExplained = (checker: string): boolean =>
    isLive(checker) && findings.some((finding) => isLive(finding.checker) && finding.severity === "error");
  return [
    ...failures
      .filter(({ checker }) => !isExplained(checker))
      .map((failure) => ({
        key: `${failure.checker} failed`,
        text: failureLine({ ...failure, file: displayPath(failure.file, cwd) }).replace("error: ", ""),
        isError: true,
      })),
    ...skips
      .filter(({ cause }) => !USUAL_CAUSES.includes(cause))
      .map((skip) => ({
        key: `${skip.cause} ${skip.reason}`,
        text: skipText(skip, displayPath(skip.file, cwd)),
        isError: false,
      })),
  ];
}

/** Outside a kernel, the engine does without a database. A header that it then cannot find is likely to need one. */
export function troublesOfNoDatabase({ found }: Plan, { findings }: RunResult, name: string): Trouble[] {
  if (found.builds !== undefined || !findings.some(({ type }) => type === "MISSING_INCLUDE")) return [];
  return [{ key: "no database", text: `${name} is not fully checked: ${DATABASE_ADVICE}`, isError: false }];
}

export function troubleOfError(error: unknown, cwd: string): Trouble {
  const place = error instanceof ConfigError ? `${displayPath(error.origin.file, cwd)}:${error.origin.line}: ` : "";
  const isOurs = !(error instanceof ConfigError || error instanceof UserError);
  const text = `${isOurs ? "internal error: " : place}${describeError(error)}`;
  // A config that is being typed has another fault after each key.
  return { key: error instanceof ConfigError ? error.origin.file : text, text, isError: true };
}
