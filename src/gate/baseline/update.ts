import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { lock } from "proper-lockfile";
import type { Finding } from "../../../checkers/checker.ts";
import { describeError } from "../../../checkers/support/files.ts";
import { UserError } from "../../base/errors.ts";
import { displayPath } from "../../base/paths.ts";
import { writeWhole } from "../../base/write-whole.ts";
import type { Identity } from "../../findings/identity.ts";
import { identitiesOf, keyOf } from "../../findings/identity.ts";
import { findingKey } from "../../findings/step.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Coverage } from "../coverage.ts";
import { KnownFindings } from "../known-findings.ts";
import { readBaseline } from "./baselines.ts";
import { BASELINE_NAME, type BaselineEntry, formatBaseline, formatEntry } from "./format.ts";

/** A lock that a killed run left behind is taken over after this long. */
const STALE_LOCK_MILLISECONDS = 30_000;
const RETRIES = { retries: 400, minTimeout: 20, maxTimeout: 200 };

export interface BaselineUpdate {
  readonly folder: string;
  /** Those that this baseline applies to. */
  readonly findings: readonly Finding[];
  /** Those of them that get an entry if they have none. */
  readonly recorded: ReadonlySet<Finding>;
  /** Whether entries that the run has shown to be stale are removed. */
  readonly removes: boolean;
  /** Whether entries are rewritten: with the new file of moved code, and with the causes that format 1 lacks. */
  readonly follows: boolean;
}

export interface Updated {
  /** The findings that had an entry already. */
  readonly known: ReadonlySet<Finding>;
  readonly added: number;
  readonly removed: number;
  readonly total: number;
}

/** Reads and writes under a lock, so that two runs over different parts of a folder both keep their entries. */
export async function updateBaseline(
  update: BaselineUpdate,
  coverage: Coverage,
  workspace: Workspace,
): Promise<Updated> {
  const { io, sources } = workspace;
  const path = join(update.folder, BASELINE_NAME);
  const release = await takeLock(path, io.cwd);
  try {
    io.signal.throwIfAborted();
    const old = new KnownFindings(readBaseline(update.folder, io.cwd), update.folder, sources);
    const fileOf = (finding: Finding): string => relative(update.folder, finding.file);
    const known = new Set<Finding>();
    const rewritten = new Map<BaselineEntry, BaselineEntry[]>();
    const added = new Map<string, BaselineEntry[]>();
    for (const finding of update.findings) {
      const { entries, lacking } = old.judge(finding);
      const inFile = (identities: readonly Identity[]): BaselineEntry[] =>
        identities.map((each) => ({ ...each, file: fileOf(finding) }));
      if (lacking.length === 0) known.add(finding);
      else if (update.recorded.has(finding)) added.set(findingKey(finding), inFile(lacking));
      for (const entry of update.follows ? entries : []) {
        const exact = identitiesOf(finding, sources).filter(
          (each) => !entries.some((other) => keyOf(other) === keyOf(each)),
        );
        rewritten.set(entry, inFile(entry.cause === undefined && exact.length > 0 ? exact : [entry]));
      }
    }
    const kept = old.entries.filter((entry) => !update.removes || !coverage.isStale(entry, old));
    const entries = [...kept.flatMap((entry) => rewritten.get(entry) ?? entry), ...[...added.values()].flat()];
    const isSame = (entry: BaselineEntry, index: number): boolean =>
      formatEntry(entry) === formatEntry(old.entries[index]);
    const isUnchanged = entries.length === old.entries.length && entries.every(isSame) && existsSync(path);
    if (!isUnchanged) await writeWhole(path, formatBaseline(entries), io.cwd);
    return { known, added: added.size, removed: old.entries.length - kept.length, total: entries.length };
  } finally {
    await release();
  }
}

async function takeLock(path: string, cwd: string): Promise<() => Promise<void>> {
  try {
    const settings = { realpath: false, stale: STALE_LOCK_MILLISECONDS, onCompromised: () => {} };
    // Only a lock that is held is worth waiting for.
    return await lock(path, settings).catch((error: NodeJS.ErrnoException) =>
      error.code === "ELOCKED" ? lock(path, { ...settings, retries: RETRIES }) : Promise.reject(error),
    );
  } catch (error) {
    throw new UserError(`cannot write ${displayPath(path, cwd)}: ${describeError(error)}`);
  }
}
