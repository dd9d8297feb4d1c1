/** Who defines what among the units of an index, and the summaries that follow from one reading of each. */
import { entryFor, type Facet, type FacetPart, type Facets, type FunctionKey } from "../../checkers/facet.ts";
import { FACETS } from "../../checkers/summaries/facets.ts";
import { Linker } from "../../checkers/summaries/linker.ts";
import { distinct } from "../base/collections.ts";
import { memoize } from "../base/memoize.ts";
import type { UnitRecord } from "./record.ts";

type DraftsOf = (record: UnitRecord, facet: string) => FacetPart | undefined;

function addTo<Value>(lists: Map<FunctionKey, Value[]>, key: FunctionKey, value: Value): void {
  const list = lists.get(key);
  if (list === undefined) lists.set(key, [value]);
  else list.push(value);
}

export class Catalogue {
  readonly records: readonly UnitRecord[];
  readonly definers = new Map<FunctionKey, UnitRecord[]>();
  readonly users = new Map<FunctionKey, UnitRecord[]>();
  readonly targets = new Map<FunctionKey, FunctionKey[]>();
  /** The reverse. */
  readonly members = new Map<FunctionKey, FunctionKey[]>();

  constructor(records: Iterable<UnitRecord>) {
    const precedes = (one: UnitRecord, other: UnitRecord): boolean =>
      one.file === other.file ? one.command < other.command : one.file < other.file;
    this.records = [...records].sort((one, other) => (precedes(one, other) ? -1 : 1));
    for (const record of this.records) {
      for (const key of record.defines) addTo(this.definers, key, record);
      for (const key of record.uses) addTo(this.users, key, record);
      for (const [member, targets] of Object.entries(record.targets)) {
        for (const target of targets) {
          addTo(this.targets, member, target);
          addTo(this.members, target, member);
        }
      }
    }
  }

  linker(facet: Facet, draftsOf: DraftsOf): Linker {
    const draftIn = (record: UnitRecord, key: FunctionKey): unknown =>
      entryFor(draftsOf(record, facet.name)?.summaries, key);
    return new Linker(facet, {
      of: (key) => this.definers.get(key)?.map((record) => draftIn(record, key)) ?? [],
      targetsOf: memoize((member: FunctionKey) => distinct(this.targets.get(member) ?? [])),
    });
  }
}

export class Summaries {
  constructor(
    readonly catalogue: Catalogue,
    private readonly draftsOf: DraftsOf,
    private readonly remarksOf: (record: UnitRecord) => Facets,
  ) {}

  private readonly linkerOf = memoize((facet: Facet) => this.catalogue.linker(facet, this.draftsOf));

  /** What is said of a call through a member is said of its targets too. */
  private readonly allRemarks = memoize(({ name }: Facet) => {
    const remarks = new Map<FunctionKey, string[]>();
    for (const record of this.catalogue.records) {
      for (const [key, words] of Object.entries(this.remarksOf(record)[name]?.remarks ?? {})) {
        for (const each of [key, ...(this.catalogue.targets.get(key) ?? [])])
          remarks.set(each, distinct([...(remarks.get(each) ?? []), ...words]).sort());
      }
    }
    return remarks;
  });

  /** All that a check of the unit can ask for. */
  knownTo({ uses, defines }: UnitRecord, facets: readonly string[]): Facets {
    const tableOf = <Value>(keys: readonly FunctionKey[], find: (key: FunctionKey) => Value | undefined) =>
      Object.fromEntries(keys.map((key) => [key, find(key)]).filter(([, value]) => value !== undefined));
    const partOf = (facet: Facet): FacetPart => ({
      summaries: tableOf(uses, (key) => this.linkerOf(facet).summaryOf(key)),
      remarks: {
        ...tableOf(uses, (key) => this.allRemarks(facet).get(key)),
        ...tableOf(defines, (key) => {
          const remarks = [
            ...(this.allRemarks(facet).get(key) ?? []),
            ...distinct(this.catalogue.members.get(key) ?? []),
          ];
          return remarks.length === 0 ? undefined : remarks;
        }),
      },
    });
    return Object.fromEntries(
      FACETS.filter(({ name }) => facets.includes(name)).map((facet) => [facet.name, partOf(facet)]),
    );
  }
}
