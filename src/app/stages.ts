import { canonicalPaths } from "../findings/canonical-paths.ts";
import { classify } from "../findings/classify.ts";
import { applyConfigSuppressions } from "../findings/config-suppressions.ts";
import { settleFixes } from "../findings/fixes.ts";
import { hideForeignHeaders } from "../findings/foreign-headers.ts";
import type { Stage } from "../findings/pipeline.ts";
import { dropRepeats } from "../findings/repeats.ts";
import type { OlderFindings } from "../gate/gate.ts";
import { gateOf } from "../gate/gate.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { vouchForFixes } from "./fixes/vouch.ts";

/**
 * The way of every finding, one line for each stage. Paths and types come first because all else goes by them.
 * A config's rules precede the hiding of headers, so that a rule in use has its hits. The stages that read sources
 * follow it, and `known` is last so that a baseline holds only what nothing else hides. A fix is judged by which
 * findings are left. All precede `repeats`, because they depend on the file being checked: what one file's rules hide,
 * another's may show.
 */
export function stagesOf(workspace: Workspace, older?: OlderFindings): Stage[] {
  const { options } = workspace.request;
  const gate = gateOf(workspace);
  const judgesUse = options.unused || workspace.request.subcommand === "baseline";
  const hide = judgesUse ? gate.notingUses(hideForeignHeaders) : hideForeignHeaders;
  const countsFixes = workspace.request.caller === "person" || options.fix || options.diff || options.format;
  // biome-ignore format: a table
  return [
    { name: "paths", step: canonicalPaths(workspace.view) },
    { name: "classify", step: classify },
    { name: "config", removedAre: "suppressed", step: applyConfigSuppressions },
    { name: "headers", removedAre: "hidden", step: options.headers === "all" ? undefined : hide },
    { name: "inline", removedAre: "suppressed", step: gate.dropIgnored },
    { name: "known", removedAre: "suppressed", step: gate.dropKnown(older) },
    { name: "fixes", step: settleFixes },
    { name: "vouch", step: countsFixes ? vouchForFixes(workspace) : undefined },
    { name: "repeats", step: dropRepeats() },
  ];
}
