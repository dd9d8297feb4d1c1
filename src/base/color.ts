import picocolors from "picocolors";
import type { Environment, Output } from "./io.ts";

export type Colors = ReturnType<typeof picocolors.createColors>;

/** Functions that colour text for this output, or leave it as it is. */
export function colorsFor(output: Output, options: { readonly color?: boolean }, environment: Environment): Colors {
  return picocolors.createColors(
    options.color ?? (output.isTerminal && !environment.NO_COLOR && environment.TERM !== "dumb"),
  );
}
