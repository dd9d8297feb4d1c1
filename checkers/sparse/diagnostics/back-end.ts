import { error } from "./diagnostic.ts";

/** Only `--emit=llvm` gives it and no gate does, so it is not in the catalogue. */
export const cannotCompile = error("CANNOT_COMPILE", (what: string) => `cannot compile ${what}`);
