/** What the index gives a kernel's files, also after an edit that is made only in memory. */
import { execa } from "execa";
import type { Facets } from "../../checkers/facet.ts";
import { SourceView } from "../../checkers/support/source-view.ts";
import { planUnits, planWithoutIndex } from "../../src/app/plan.ts";
import { captureIo } from "../../src/base/io.ts";
import { parseArguments } from "../../src/cli/arguments.ts";
import { filesInformedAnew } from "../../src/index/affected.ts";
import { Workspace } from "../../src/workspace/workspace.ts";
import { DRIVER_OPTIONS, RUNCHECKS } from "../benchmark/workbench.ts";
import type { Unit } from "./kernel.ts";

export interface Edit {
  readonly unit: Unit;
  readonly text: string;
}

export class KernelIndex {
  private readonly io = captureIo({ cwd: process.cwd(), environment: process.env });

  private constructor(private readonly flags: readonly string[]) {}

  /** Has the executable bring the index in the cache folder up to date first; see `as-built.ts`. */
  static async of(build: string): Promise<KernelIndex> {
    const index = new KernelIndex([build.endsWith(".json") ? "-p" : "--kbuild", build]);
    await execa(RUNCHECKS, ["index", ...index.flags], { stdio: "inherit" });
    return index;
  }

  /** For each unit. */
  async knownTo(units: readonly Unit[], edit?: Edit): Promise<(Facets | undefined)[]> {
    return (await planUnits({ units }, this.workspace(edit))).tasks.map(({ job }) => job.known);
  }

  /** The other files that `--since` would check for the edit. */
  async reachedBy(edit: Edit): Promise<string[]> {
    const [older, newer] = [this.workspace(), this.workspace(edit)];
    const { tasks } = await planWithoutIndex({ units: [edit.unit] }, newer);
    return (await filesInformedAnew(tasks, older, newer)).filter((file) => file !== edit.unit.file);
  }

  private workspace(edit?: Edit): Workspace {
    const view = SourceView.withTexts(edit === undefined ? [] : [[edit.unit.file, Buffer.from(edit.text, "latin1")]]);
    return new Workspace(parseArguments([...DRIVER_OPTIONS, "--index", ...this.flags], this.io), this.io, view);
  }
}
