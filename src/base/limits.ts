import { UserError } from "./errors.ts";

/** Each is several times a whole kernel's, and below what fills Node's heap. */
const LIMITS = {
  files: { most: 150_000, advice: "name fewer folders" },
  findings: { most: 1_000_000, advice: "name fewer folders, or suppress the commonest types" },
} as const;

export function requireWithinLimit(what: keyof typeof LIMITS, count: number): void {
  const { most, advice } = LIMITS[what];
  if (count > most) throw new UserError(`one run takes at most ${most.toLocaleString("en")} ${what}; ${advice}`);
}
