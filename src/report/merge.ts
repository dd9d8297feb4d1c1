import { distinct, groupBy } from "../base/collections.ts";
import { UserError } from "../base/errors.ts";
import { tagOf } from "../findings/step.ts";
import { joinIndexUses, type Shortfall } from "../workspace/plan.ts";
import { joinSkipped } from "./accounts.ts";
import { fullMessage, placeOf, type ReportDocument, type Totals } from "./document.ts";

export interface Part {
  readonly name: string;
  readonly document: ReportDocument;
}

const MOST_SHARDS_NAMED = 20;

/** One report for all of `parts`, whatever their order. What several have, such as a header's finding, counts once. */
export function mergeDocuments(parts: readonly Part[]): ReportDocument {
  const review = parts.find(({ document }) => document.patches !== undefined);
  if (review !== undefined && parts.length === 1) return review.document;
  if (review !== undefined) throw new UserError(`${review.name} is a review, which can be converted but not joined`);
  requireAllShards(parts);
  const sources = commonSources(parts);
  const documents = parts.map(({ document }) => document);
  const sum = (key: keyof Totals): number => documents.reduce((total, { totals }) => total + totals[key], 0);
  const { format, version, toolVersion } = documents[0];
  const index = joinIndexUses(documents.map((document) => document.index));
  return {
    format,
    version,
    toolVersion,
    totals: {
      filesChecked: sum("filesChecked"),
      filesSkipped: sum("filesSkipped"),
      filesFailed: sum("filesFailed"),
      findingsSuppressed: sum("findingsSuppressed"),
    },
    ...(index && { index }),
    findings: onePerKey(
      documents.flatMap(({ findings }) => findings),
      (finding) => `${placeOf(finding)} ${tagOf(finding)} ${fullMessage(finding)}`,
    ).sort(
      (left, right) =>
        compareText(left.file, right.file) || left.line - right.line || (left.column ?? 0) - (right.column ?? 0),
    ),
    failures: onePerKey(
      documents.flatMap(({ failures }) => failures),
      shortfallKey,
    ),
    partlyChecked: onePerKey(
      documents.flatMap(({ partlyChecked }) => partlyChecked),
      shortfallKey,
    ),
    skipped: joinSkipped(documents.flatMap(({ skipped }) => skipped)),
    sources,
    ...checkedAndTypesOf(documents),
  };
}

export function checkedAndTypesOf(documents: readonly ReportDocument[]): Pick<ReportDocument, "checked" | "types"> {
  const byChecker = groupBy(
    documents.flatMap(({ checked }) => Object.entries(checked)),
    ([checker]) => checker,
  );
  return {
    checked: Object.fromEntries(
      [...byChecker]
        .sort(([left], [right]) => compareText(left, right))
        .map(([checker, lists]) => [checker, distinct(lists.flatMap(([, files]) => files)).sort()]),
    ),
    types: onePerKey(
      documents.flatMap(({ types }) => types),
      ({ checker, name }) => `${checker} ${name}`,
    ),
  };
}

function shortfallKey({ file, checker, reason }: Shortfall): string {
  return `${file} ${checker} ${reason}`;
}

function commonSources(parts: readonly Part[]): ReportDocument["sources"] {
  const seen = new Map<string, { readonly name: string; readonly digest: string }>();
  for (const { name, document } of parts) {
    for (const [file, digest] of Object.entries(document.sources)) {
      const other = seen.get(file) ?? { name, digest };
      if (other.digest !== digest)
        throw new UserError(`${other.name} and ${name} are of different runs: ${file} differs`);
      seen.set(file, other);
    }
  }
  return Object.fromEntries(
    [...seen].sort(([left], [right]) => compareText(left, right)).map(([file, { digest }]) => [file, digest]),
  );
}

function requireAllShards(parts: readonly Part[]): void {
  const shards = parts.flatMap(({ name, document: { shard, run } }) =>
    shard === undefined ? [] : [{ name, run, ...shard }],
  );
  if (shards.length === 0) return;
  const { name: firstName, count } = shards[0];
  const names = new Map<number, string>();
  for (const { name, run, index, count: ownCount } of shards) {
    if (ownCount !== count) throw new UserError(`${name} is one of ${ownCount} shards, but ${firstName} of ${count}`);
    if (index > count) throw new UserError(`${name}: there is no shard ${index}/${count}`);
    if (names.has(index)) throw new UserError(`shard ${index}/${count} is in both ${names.get(index)} and ${name}`);
    if (run !== shards[0].run) {
      throw new UserError(`${firstName} and ${name} are of different runs: their sources, configs or options differ`);
    }
    names.set(index, name);
  }
  const missing: string[] = [];
  for (let index = 1; index <= count && missing.length < MOST_SHARDS_NAMED; index++) {
    if (!names.has(index)) missing.push(`${index}/${count}`);
  }
  if (count - names.size > missing.length) missing.push("...");
  if (missing.length > 0) throw new UserError(`missing shard${missing.length > 1 ? "s" : ""} ${missing.join(", ")}`);
}

/** One item for each key, sorted by key. */
function onePerKey<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  return [...groupBy(items, keyOf)].sort(([left], [right]) => compareText(left, right)).map(([, [first]]) => first);
}

function compareText(left: string, right: string): number {
  return left < right ? -1 : Number(left > right);
}
