/** What `runchecks-sparse` loads for `--emit=llvm`. It is a bundle of its own, so that no check pays for it. */

import type { UnitResult } from "../engine/engine.ts";
import { Engine } from "../engine/engine.ts";
import { parseCommandLine } from "../options/command-line.ts";
import type { PreprocessRequest } from "../preprocess/preprocessor.ts";
import { printModule } from "./module.ts";

export { whyNotCompiled } from "./machine.ts";

const engine = new Engine({ backEnd: printModule });

/** The arguments are read anew: options hold objects that are told by identity, and each bundle has its own. */
export function compile(unit: PreprocessRequest, args: readonly string[]): UnitResult {
  return engine.check({ ...unit, options: parseCommandLine(args).options }, false);
}
