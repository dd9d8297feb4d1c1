/** A fault in what the user gave us. Its message is printed as it is, and the exit status is 2. */
export class UserError extends Error {}

export const ExitStatus = { clean: 0, findings: 1, trouble: 2, interrupted: 130 } as const;
