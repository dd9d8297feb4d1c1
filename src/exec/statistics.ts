import type { Io } from "../base/io.ts";
import { printable } from "../base/printable.ts";

function words(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

const LONGEST_LIST = 5;

function largest(items: readonly (readonly [item: string, amount: number])[]): string {
  return items
    .toSorted(([, left], [, right]) => right - left)
    .slice(0, LONGEST_LIST)
    .map(([item, amount]) => `${printable(item)} (${amount})`)
    .join(", ");
}

/**
 * The counters that `--stats` prints: "fooMs" is a time, "fooHits" with "fooMisses" a hit rate, and "foo:item" an item
 * of a list, of which the largest are shown.
 */
export class Statistics {
  private readonly counters = new Map<string, number>();

  readonly count = (counter: string, amount: number): void => {
    this.counters.set(counter, (this.counters.get(counter) ?? 0) + amount);
  };

  format(): string {
    const rates = new Map<string, string>();
    const times = new Map<string, string>();
    const totals = new Map<string, string>();
    const lists = new Map<string, [item: string, amount: number][]>();
    for (const [counter, amount] of this.counters) {
      const [, list, item] = /^(\w+):(.*)$/s.exec(counter) ?? [];
      if (list !== undefined) {
        if (!lists.has(list)) lists.set(list, []);
        lists.get(list)?.push([item, amount]);
        continue;
      }
      const [, name, suffix] = /^(.*?)(Ms|Hits|Misses|)$/s.exec(counter) ?? [];
      if (suffix === "Ms") times.set(`${words(name)} time`, `${(amount / 1000).toFixed(2)} s`);
      else if (suffix === "") totals.set(words(name), String(Math.round(amount)));
      else rates.set(`${words(name)} hits`, this.hitRate(name));
    }
    const rows = [
      ...rates,
      ...times,
      ...totals,
      ...Array.from(lists, ([list, items]) => [words(list), largest(items)]),
    ];
    const width = Math.max(...rows.map(([label]) => label.length));
    return rows.map(([label, value]) => `stats: ${label.padEnd(width)}  ${value}\n`).join("");
  }

  private hitRate(name: string): string {
    const hits = this.counters.get(`${name}Hits`) ?? 0;
    const tries = hits + (this.counters.get(`${name}Misses`) ?? 0);
    return `${(tries === 0 ? 0 : (100 * hits) / tries).toFixed(1)}% (${hits} of ${tries})`;
  }
}

/** `--stats`: one block for all the jobs that `work` runs, unless they are part of larger work that is counted already. */
export async function withStatistics<Result>(
  isWanted: boolean | undefined,
  io: Io,
  work: (io: Io) => Promise<Result>,
): Promise<Result> {
  if (!isWanted || io.count !== undefined) return work(io);
  const statistics = new Statistics();
  const began = performance.now();
  try {
    return await work({ ...io, count: statistics.count });
  } finally {
    statistics.count("elapsedMs", performance.now() - began);
    io.stderr.write(statistics.format());
  }
}
