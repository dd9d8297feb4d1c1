/** A fault in what the user gave us. Its message is printed as it is, and the exit status is 2. */
export class UserError extends Error {}

/** Why a command was stopped from outside, with the exit status that says so. */
export class Interruption extends Error {
  constructor(readonly status: number) {
    super("interrupted");
  }
}

export const ExitStatus = { clean: 0, findings: 1, trouble: 2, interrupted: 130 } as const;

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
