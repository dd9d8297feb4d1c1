/** The command line of the scripts that compare the engine with sparse, file by file. */
import { mkdirSync } from "node:fs";
import { parseArgs } from "node:util";

export interface ComparisonOptions {
  readonly build: string;
  readonly database: string | undefined;
  readonly every: number;
  readonly folder: string;
  readonly keep: string | undefined;
  readonly show: boolean;
}

/** Exits with `usage` unless one build folder is named. Makes the `--keep` folder. */
export function comparisonOptions(usage: string, defaultEvery: number): ComparisonOptions {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      database: { type: "string" },
      every: { type: "string", default: String(defaultEvery) },
      folder: { type: "string", default: "." },
      keep: { type: "string" },
      show: { type: "boolean", default: false },
    },
  });
  if (positionals.length !== 1) {
    console.error(usage);
    process.exit(2);
  }
  const { database, every, folder, keep, show } = values;
  if (keep !== undefined) mkdirSync(keep, { recursive: true });
  return { build: positionals[0], database, every: Number(every), folder, keep, show };
}
