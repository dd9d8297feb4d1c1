import type { Checker } from "../checker.ts";

/** The built-in engine, which is loaded only by the thread that runs it. */
export const sparse: Checker = {
  name: "sparse",
  needsCompileCommand: true,
  inProcess: true,
  batchSize: 1,
  facets: ["locks"],
  verboseArguments: ["-fmacro-backtrace"],

  async commandOf(job) {
    const { flagsOfJob } = await import("./adapter/warnings.ts");
    return ["runchecks-sparse", ...flagsOfJob(job), job.unit.file];
  },

  async locate() {
    const { standardFolders } = await import("./options/host-headers.ts");
    const folders = standardFolders({ sysroot: "", multiarch: undefined, compilerBase: undefined });
    return { available: true, identity: [], settings: folders.join(":") };
  },

  async types(tree) {
    return (await import("./adapter/warnings.ts")).describeTypes(tree);
  },

  async check(jobs, context) {
    const { checkJob } = await import("./adapter/check-job.ts");
    return jobs.map((job) => checkJob(job, context));
  },
};

function withOtherWork(name: string, work: "observeJob" | "summariseJob"): Checker {
  return {
    ...sparse,
    name,
    async check(jobs, context) {
      const adapter = await import("./adapter/check-job.ts");
      return jobs.map((job) => adapter[work](job, context));
    },
  };
}

/** The engine's first stage as a checker, whose outcomes have inputs and no findings. */
export function preprocessor(name: string): Checker {
  return withOtherWork(name, "observeJob");
}

/** The engine as a checker whose outcomes have summaries and no findings. */
export function summariser(name: string): Checker {
  return withOtherWork(name, "summariseJob");
}
