/** Only `--emit=llvm` gives these and no gate does, so they are not in the catalogue. */
import { error, warning } from "./diagnostic.ts";

export const cannotCompile = error("CANNOT_COMPILE", (what: string) => `cannot compile ${what}`);

/** An error to sparse, but GCC gives it a meaning. */
export const mixedPointers = warning(
  "CMP_TYPE",
  (where: string, difference: string) => `incompatible types in ${where} expression (${difference})`,
);
