import { type Context, createContext, Script } from "node:vm";

let sandbox: { readonly script: Script; readonly context: Context } | undefined;

/** Says whether the work ended in time. Only a script's time limit can stop a regular expression that has run away. */
export function finishesWithin(milliseconds: number, work: () => void): boolean {
  sandbox ??= { script: new Script("work()"), context: createContext() };
  sandbox.context.work = work;
  try {
    sandbox.script.runInContext(sandbox.context, { timeout: milliseconds });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return false;
    throw error;
  } finally {
    sandbox.context.work = undefined;
  }
}
