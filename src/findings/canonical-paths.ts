import type { Location } from "../../checkers/checker.ts";
import type { SourceView } from "../../checkers/support/source-view.ts";
import { memoize } from "../base/memoize.ts";
import { canonicalFile } from "../base/paths.ts";
import type { PipelineStep } from "./step.ts";

/** An include path may reach a header through a link, such as a kernel build's `source`. */
export function canonicalPaths(view: SourceView): PipelineStep {
  const canonical = memoize((file: string) => canonicalFile(file, view));
  const moved = <Placed extends Location>(placed: Placed): Placed => ({ ...placed, file: canonical(placed.file) });
  return (findings) =>
    findings.map((finding) => ({
      ...moved(finding),
      ...(finding.owner !== undefined && { owner: canonical(finding.owner) }),
      ...(finding.causes && {
        causes: finding.causes.map((cause) => ({ ...cause, location: cause.location && moved(cause.location) })),
      }),
      continuations: finding.continuations.map((line) =>
        line.location ? { ...line, location: moved(line.location) } : line,
      ),
    }));
}
