import type { Checker } from "../../checker.ts";
import { sparse } from "../checker.ts";

/** The engine as a checker whose outcomes have summaries and no findings. */
export function summariser(name: string): Checker {
  return {
    ...sparse,
    name,
    async check(jobs, context) {
      const { summariseJob } = await import("../adapter/check-job.ts");
      return jobs.map((job) => summariseJob(job, context));
    },
  };
}
