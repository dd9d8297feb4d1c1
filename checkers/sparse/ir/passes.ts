/** Which passes run, and after which the IR is printed, as the `-f` flags say. */
import { PASS_NAMES, type PassName } from "../options/options.ts";

export interface PassPlan {
  readonly promotes: boolean;
  readonly optimises: boolean;
  /** The pass after which nothing more is done to a function, the checks included. */
  readonly last: PassName;
  readonly dumps: ReadonlySet<string>;
}

/** Takes `-fPASS`, `-fno-PASS`, `-fPASS-enable`, `-fPASS-disable`, `-fPASS=last` and `-fdump-ir[=PASS,...]`. */
export function planPasses(flags: readonly string[]): PassPlan {
  const enabled = { mem2reg: true, optim: true };
  let dumps = new Set<string>();
  for (const flag of flags) {
    const [name, value] = flag.slice("-f".length).split("=");
    if (name === "dump-ir") {
      dumps = new Set(value?.split(",") ?? ["linearize"]);
    } else if (value === "last") {
      enabled.mem2reg = name !== "linearize";
      enabled.optim = name === "optim";
    } else {
      const pass = name.replace(/^no-|-(en|dis)able$/g, "");
      if (pass === "mem2reg" || pass === "optim") {
        enabled[pass] = !name.startsWith("no-") && !name.endsWith("-disable");
      }
    }
  }
  const last = PASS_NAMES.findLast((pass) => dumps.has(pass)) ?? "final";
  return { promotes: enabled.mem2reg, optimises: enabled.optim, last, dumps };
}
