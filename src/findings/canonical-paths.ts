import type { Location } from "../../checkers/checker.ts";
import { memoize } from "../base/memoize.ts";
import { canonicalFile } from "../base/paths.ts";
import type { Step } from "./step.ts";

/** An include path may reach a header through a link, such as a kernel build's `source`. */
export function canonicalPaths(): Step {
  const canonical = memoize(canonicalFile);
  const moved = <Placed extends Location>(placed: Placed): Placed => ({ ...placed, file: canonical(placed.file) });
  return (findings) =>
    findings.map((finding) => ({
      ...moved(finding),
      ...(finding.owner !== undefined && { owner: canonical(finding.owner) }),
      continuations: finding.continuations.map((line) =>
        line.location ? { ...line, location: moved(line.location) } : line,
      ),
    }));
}
