/**
 * One index on disk. A manifest lists the units, and each has a file of its own that is named by its content, so any
 * number of processes can read and update an index without a lock. All files are sealed, and a damaged one reads as absent.
 */
import { randomUUID } from "node:crypto";
import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { namesIn, statusOf } from "../../checkers/support/files.ts";
import type { SourceView } from "../../checkers/support/source-view.ts";
import { buildId } from "../base/build-id.ts";
import { groupBy } from "../base/collections.ts";
import { digestOf, digestOfParts } from "../base/digest.ts";
import type { Io } from "../base/io.ts";
import { stateFolder } from "../base/settings.ts";
import { adopt, Snapshot, type Stamp, stampOf } from "../cache/file-states.ts";
import { type InputSet, InputTables } from "../cache/input-tables.ts";
import { readSealed, type Storage, seal } from "../cache/store.ts";
import type { Details, UnitRecord } from "./record.ts";

const MANIFEST = "manifest";
/** They only save time. */
const STAMPS = "stamps";
type Kind = "units" | "details" | "inputs";

export interface Manifest {
  /** The `buildId` of the program that made it. No other reads its records. */
  readonly version: string;
  /** Differs each time that it is written. */
  readonly generation: string;
  /** From the id of each unit to its file. */
  readonly units: Readonly<Record<string, string>>;
  /** Present where one run of make has given all the units. They are the same while its question and its inputs are. */
  readonly origin?: { readonly question: string; readonly inputs: InputSet } | undefined;
}

export function indexesFolder(io: Pick<Io, "cwd" | "environment">): string | undefined {
  const state = stateFolder(io);
  return state && join(state, "indexes");
}

/** `build` is a kernel's build folder, and empty for any other tree. */
export function indexName(root: string, build: string): string {
  return digestOfParts(root, build);
}

/** The one that was opened last, which the resident server's next run is likely to want. */
let lasting: IndexFolder | undefined;

export class IndexFolder {
  readonly tables: InputTables;
  /** By file name. */
  private records = new Map<string, UnitRecord | undefined>();
  private recordNames = new Map<string, string[]>();
  private readonly details = new Map<string, Details>();
  private hasReadStamps = false;

  private constructor(
    readonly path: string,
    /** Undefined if it is missing or damaged. */
    public manifest: Manifest | undefined,
  ) {
    const storage: Storage = {
      folder: undefined,
      read: (_, key) => this.read("inputs", key),
      write: (_, key, value) => this.write("inputs", key, JSON.stringify(value)),
      touch: (_, key) => statusOf(join(path, "inputs", key)) !== undefined,
    };
    this.tables = new InputTables(storage);
  }

  static open(path: string): IndexFolder {
    const folder = IndexFolder.openAfresh(path);
    const isSame =
      lasting?.path === path &&
      folder.manifest !== undefined &&
      lasting.manifest?.generation === folder.manifest.generation;
    if (lasting === undefined || !isSame) lasting = folder;
    return lasting;
  }

  /** For an update, which is to mend what is on the disk, however whole the server's copy may be. */
  static openAfresh(path: string): IndexFolder {
    return new IndexFolder(path, readSealed<Manifest>(join(path, MANIFEST), MANIFEST));
  }

  get isOfThisVersion(): boolean {
    return this.manifest?.version === buildId;
  }

  /** Tells whether a set of inputs is the same in a view. */
  verifierIn(view: SourceView): (inputs: InputSet) => boolean {
    const snapshot = new Snapshot(view);
    const stamps = this.hasReadStamps ? undefined : readSealed<Stamp[]>(join(this.path, STAMPS), STAMPS);
    for (const stamp of stamps ?? []) adopt(stamp);
    this.hasReadStamps = true;
    return this.tables.verifier(snapshot);
  }

  /** By id, those of the manifest's units that are whole. */
  readRecords(): Map<string, UnitRecord> {
    const { records: known } = this;
    const found = new Map<string, UnitRecord>();
    this.records = new Map();
    this.recordNames = groupBy(namesIn(join(this.path, "units")), (name) => name.split("-")[0]);
    for (const id of this.isOfThisVersion ? Object.keys(this.manifest?.units ?? {}) : []) {
      // Two runs may each have left one. Either is true of the inputs that it names.
      for (const name of this.recordNames.get(id) ?? []) {
        const record = known.get(name) ?? this.read<UnitRecord>("units", name);
        this.records.set(name, record);
        if (record !== undefined) found.set(id, record);
      }
    }
    return found;
  }

  /** One that is damaged is removed, so that the next `runchecks index` makes it anew. */
  readDetails(name: string): Details | undefined {
    const details = this.details.get(name) ?? this.read<Details>("details", name);
    if (details === undefined) this.remove("details", name);
    else this.details.set(name, details);
    return details;
  }

  /** The names of the details that are there, and whole. Only those that are newer than the manifest are read for it. */
  wholeDetails(): Set<string> {
    const changedAt = (...names: string[]): number => statusOf(join(this.path, ...names))?.ctimeMs ?? 0;
    const sealedAt = changedAt(MANIFEST);
    const isWhole = (name: string): boolean =>
      changedAt("details", name) < sealedAt || this.read("details", name) !== undefined;
    return new Set(namesIn(join(this.path, "details")).filter(isWhole));
  }

  /** These four throw where the folder cannot be written. */
  writeDetails(name: string, text: string): void {
    this.write("details", name, text);
  }

  writeRecord(record: UnitRecord): void {
    const text = JSON.stringify(record);
    const name = `${record.id}-${digestOf(text)}`;
    this.write("units", name, text);
    for (const older of this.recordNames.get(record.id) ?? []) if (older !== name) this.remove("units", older);
    this.recordNames.set(record.id, [name]);
    this.records.set(name, record);
  }

  writeManifest(units: Manifest["units"], origin?: Manifest["origin"]): void {
    this.manifest = { version: buildId, generation: randomUUID(), units, origin };
    writeSealed(this.path, MANIFEST, JSON.stringify(this.manifest));
  }

  writeStamps(): void {
    const stamps = Array.from(this.tables.paths, stampOf).filter((stamp) => stamp !== undefined);
    writeSealed(this.path, STAMPS, JSON.stringify(stamps));
  }

  /** Removes all that these records do not need. */
  keepOnly(records: readonly UnitRecord[]): void {
    const needed = new Set(
      Object.keys(this.manifest?.origin?.inputs ?? {}).concat(
        records.flatMap(({ id, readings, inputs = {} }) => [
          ...(this.recordNames.get(id) ?? []),
          ...Object.values(readings).map(({ details }) => details),
          ...Object.keys(inputs),
        ]),
      ),
    );
    for (const kind of ["units", "details", "inputs"] as const) {
      for (const name of namesIn(join(this.path, kind))) if (!needed.has(name)) this.remove(kind, name);
    }
    lasting = undefined;
  }

  private read<Value>(kind: Kind, name: string): Value | undefined {
    return readSealed(join(this.path, kind, name), name);
  }

  private write(kind: Kind, name: string, text: string): true {
    writeSealed(join(this.path, kind), name, text);
    return true;
  }

  private remove(kind: Kind, name: string): void {
    try {
      rmSync(join(this.path, kind, name), { force: true });
    } catch {
      // It is only in the way, or is found damaged again.
    }
  }
}

function writeSealed(folder: string, name: string, text: string): void {
  const draft = join(folder, `draft.${randomUUID()}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  try {
    writeFileSync(draft, seal(name, text));
    renameSync(draft, join(folder, name));
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
