import type { Checker } from "../../checker.ts";
import { sparse } from "../checker.ts";

/** The engine's first stage as a checker, whose outcomes have inputs and no findings. */
export function preprocessor(name: string): Checker {
  return {
    ...sparse,
    name,
    async check(jobs, context) {
      const { observeJob } = await import("../adapter/check-job.ts");
      return jobs.map((job) => observeJob(job, context));
    },
  };
}
