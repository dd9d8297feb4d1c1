/** The index without the driver: plain readings of files held in memory, linked. */
import { entryFor, type Facets, type FileSummaries } from "../../facet.ts";
import { FACETS } from "../../summaries/facets.ts";
import { Linker } from "../../summaries/linker.ts";
import { Engine } from "../engine/engine.ts";
import { MemoryFiles, memoryUnit } from "./support.ts";

/** What a check of `main.c` would be given as `known`. It goes through no rounds, and has no remarks. */
export function indexInMemory(files: Readonly<Record<string, string>>, flags = "-Wcontext=precise"): Facets {
  const engine = new Engine({ reader: new MemoryFiles(files) });
  const read = (name: string): FileSummaries => {
    const { summaries, failure } = engine.check({ ...memoryUnit(name, flags), wantsSummaries: true });
    if (summaries === undefined) throw new Error(failure?.message);
    return JSON.parse(JSON.stringify(summaries));
  };
  const units = Object.keys(files)
    .filter((name) => name.endsWith(".c"))
    .map(read);
  const { uses } = read("main.c");
  const parts = FACETS.map((facet) => {
    const linker = new Linker(facet, {
      of: (key) =>
        units
          .filter(({ defines }) => defines.includes(key))
          .map(({ facets }) => entryFor(facets[facet.name].summaries, key)),
      targetsOf: (member) => units.flatMap(({ targets }) => entryFor(targets, member) ?? []),
    });
    return [facet.name, { summaries: Object.fromEntries(uses.map((key) => [key, linker.summaryOf(key)])) }];
  });
  return Object.fromEntries(parts);
}
