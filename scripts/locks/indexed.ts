/** What the index gives a kernel's files, also after an edit that is made only in memory. */
import type { Facets } from "../../checkers/summaries/facet.ts";
import { SourceView } from "../../checkers/support/source-view.ts";
import { planUnits } from "../../src/app/plan.ts";
import { captureIo } from "../../src/base/io.ts";
import { parseArguments } from "../../src/cli/arguments.ts";
import { indexCommand } from "../../src/commands/index-tree.ts";
import { Workspace } from "../../src/workspace/workspace.ts";
import { DRIVER_OPTIONS } from "../benchmark/workbench.ts";
import type { Unit } from "./kernel.ts";

export class KernelIndex {
  private readonly io = captureIo({ cwd: process.cwd(), environment: process.env });

  private constructor(private readonly flags: readonly string[]) {}

  /** Brings the index in the cache folder up to date first. */
  static async of(build: string): Promise<KernelIndex> {
    const index = new KernelIndex([build.endsWith(".json") ? "-p" : "--kbuild", build]);
    await indexCommand(parseArguments(["index", ...index.flags], index.io), index.io);
    process.stderr.write(index.io.captured.stderr);
    return index;
  }

  /** For each unit. `text` replaces that of the first. */
  async knownTo(units: readonly Unit[], text?: string): Promise<(Facets | undefined)[]> {
    const view = SourceView.withTexts(text === undefined ? [] : [[units[0].file, Buffer.from(text, "latin1")]]);
    const request = parseArguments([...DRIVER_OPTIONS, "--index", ...this.flags], this.io);
    const { tasks } = await planUnits({ units }, new Workspace(request, this.io, view));
    return tasks.map(({ job }) => job.known);
  }
}
