import type { Environment } from "../base/io.ts";
import type { Program } from "./protocol.ts";

/** Such a path means something else in another process. */
const PATH_OF_THIS_PROCESS = /\/dev\/(fd\/|std|tty)|\/proc\/self\//;

/**
 * The server is for calls that name source files, as a build's do, and for `index`, which mostly follows an edit to a few.
 * A run over folders warms up by itself.
 */
export function suitsServer(program: Program, args: readonly string[], environment: Environment): boolean {
  if (environment.RUNCHECKS_SERVER === "0") return false;
  if (args.some((word) => word === "--no-cache" || word.startsWith("--queue") || PATH_OF_THIS_PROCESS.test(word))) {
    return false;
  }
  // The programs that these start are to have this process's terminal and limits.
  if (program === "runchecks-sparse" && (args.includes("--compile") || args.includes("--run"))) return false;
  if (program === "runchecks" && args[0] === "index") return true;
  const namesSource = args.some((word) => word.endsWith(".c") || word.endsWith(".h"));
  return (
    namesSource || args.some((word) => word.startsWith("--arch=") || (program === "runchecks-sparse" && word === "-"))
  );
}
