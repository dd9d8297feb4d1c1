import type { Checker } from "../checker.ts";
import { sparse } from "../sparse/checker.ts";

/** Bugs that lie on a path, perhaps through several files. It runs on the built-in engine. */
export const flow: Checker = {
  name: "flow",
  needsCompileCommand: true,
  inProcess: true,
  batchSize: 1,
  facets: ["flow"],
  readsLike: "sparse",
  locate: sparse.locate,

  async types() {
    return (await import("./explanations.ts")).FLOW_EXPLANATIONS;
  },

  async check(jobs, context) {
    const { checkFlowJob } = await import("./check-job.ts");
    return jobs.map((job) => checkFlowJob(job, context));
  },
};
