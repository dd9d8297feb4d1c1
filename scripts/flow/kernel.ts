/** What the two measurements of the flow checker share. They run the engine in this process, so that files can be changed in memory. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { setEnvironmentData } from "node:worker_threads";
import { entryFor, type Facets, type FileSummaries } from "../../checkers/facet.ts";
import type { Engine, UnitResult } from "../../checkers/sparse/engine/engine.ts";
import { parseCommandLine } from "../../checkers/sparse/options/command-line.ts";
import type { Options } from "../../checkers/sparse/options/options.ts";
import { flowFacet } from "../../checkers/summaries/flow/facet.ts";
import { Linker } from "../../checkers/summaries/linker.ts";
import { groupBy } from "../../src/base/collections.ts";
import { collectBetweenUnits, MAY_TUNE, tuneV8 } from "../../src/exec/threads/v8-tuning.ts";
import type { Unit } from "../locks/kernel.ts";

setEnvironmentData(MAY_TUNE, true);
tuneV8();

export const INDEX_USAGE = `  --index FILE  use the summaries in FILE
  --summarise   first add those of the selected files to it`;

export const INDEX_OPTIONS = { index: { type: "string" }, summarise: { type: "boolean" } } as const;

export function optionsOf({ flags }: Unit): Options {
  const { options } = parseCommandLine([...flags, "-Wcontext=precise", "-fwarn-after-errors", "-Wunset-local"]);
  return { ...options, isHosted: false };
}

/** The flow checker's part of an index. */
export class Summaries {
  private readonly files: Record<string, FileSummaries>;
  private readonly linker: Linker;

  constructor(
    engine: Engine,
    units: readonly Unit[],
    { index: path, summarise }: { index?: string; summarise?: boolean },
  ) {
    this.files = path !== undefined && existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
    const lacking = !summarise ? [] : units.filter(({ file }) => !(file in this.files));
    for (const unit of lacking) {
      collectBetweenUnits();
      const { summaries } = engine.check({ ...unit, options: optionsOf(unit), wantsSummaries: true }, true, 0);
      if (summaries !== undefined) this.files[unit.file] = { ...summaries, facets: { flow: summaries.facets.flow } };
    }
    if (path !== undefined && lacking.length > 0) writeFileSync(path, JSON.stringify(this.files));
    const all = Object.values(this.files);
    const definitions = groupBy(
      all.flatMap((file) => file.defines.map((key) => ({ key, file }))),
      ({ key }) => key,
    );
    const targets = groupBy(
      all.flatMap((file) => Object.entries(file.targets)),
      ([member]) => member,
    );
    this.linker = new Linker(flowFacet, {
      of: (key) => (definitions.get(key) ?? []).map(({ file }) => entryFor(file.facets.flow.summaries, key)),
      targetsOf: (member) => [...new Set((targets.get(member) ?? []).flatMap(([, keys]) => keys))],
    });
  }

  /** Links only those that the engine asks for. */
  readonly known: Facets = {
    flow: {
      summaries: new Proxy(
        {},
        {
          get: (_table, key) => this.linker.summaryOf(String(key)),
          getOwnPropertyDescriptor: () => ({ configurable: true }),
        },
      ),
    },
  };
}

export function followFlow(engine: Engine, unit: Unit, summaries: Summaries, trustedSince = 0): UnitResult {
  collectBetweenUnits();
  return engine.check(
    { ...unit, options: { ...optionsOf(unit), followsFlow: true }, known: summaries.known },
    true,
    trustedSince,
  );
}
