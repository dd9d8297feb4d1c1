import type { Action } from "../workspace/request.ts";

interface Subcommand {
  /** As help shows them, in yargs' notation: `<required>`, `[optional]`, `[many..]`. */
  readonly operands: string;
  readonly describe: string;
  readonly load: () => Promise<Action>;
}

/** One line for each subcommand. */
// biome-ignore format: a table
export const SUBCOMMANDS: Readonly<Record<string, Subcommand>> = {
  review: { operands: "[patches..]", describe: "Say what each commit or mail of a series breaks", load: async () => (await import("./review.ts")).reviewCommand },
  init: { operands: "[folder]", describe: "Write a runchecks.cfg under which the folder passes today", load: async () => (await import("./init.ts")).initCommand },
  baseline: { operands: "[paths..]", describe: "Record today's findings, so that only new ones fail", load: async () => (await import("./baseline.ts")).baselineCommand },
  index: { operands: "[paths..]", describe: "Summarise every function of a build, so that checks see across files", load: async () => (await import("./index-tree.ts")).indexCommand },
  doctor: { operands: "[path]", describe: "Say what was found and what is missing, and how to mend it", load: async () => (await import("./doctor.ts")).doctorCommand },
  explain: { operands: "<types..>", describe: "Say what a type of finding means", load: async () => (await import("./explain.ts")).explainCommand },
  config: { operands: "[path]", describe: "Print the rules for a file, and where each comes from", load: async () => (await import("./config.ts")).configCommand },
  merge: { operands: "<reports..>", describe: "Join json reports and write them in any --format", load: async () => (await import("./merge.ts")).mergeCommand },
  lsp: { operands: "", describe: "Serve findings and fixes to an editor, on standard input and output", load: async () => (await import("../lsp/server.ts")).lspCommand },
  server: { operands: "<action>", describe: "status or stop: the resident server", load: async () => (await import("./server.ts")).serverCommand },
  cache: { operands: "<action>", describe: "stats or clean: the result cache", load: async () => (await import("./cache.ts")).cacheCommand },
  worker: { operands: "", describe: "Do the jobs of --queue URL in this checkout", load: async () => (await import("./worker.ts")).workerCommand },
  completion: { operands: "[shell]", describe: "Print a completion script for bash or zsh", load: async () => (await import("./completion.ts")).completion },
};
