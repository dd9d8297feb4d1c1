/** The two sides of each patch as views of the files. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { foldersUpFrom } from "../../checkers/support/files.ts";
import { type Change, SourceView } from "../../checkers/support/source-view.ts";
import { distinct } from "../base/collections.ts";
import { UserError } from "../base/errors.ts";
import { memoize } from "../base/memoize.ts";
import type { Patch } from "./patch.ts";
import type { ScratchRepository } from "./scratch-repository.ts";

/** A path's entry in a git tree. */
interface Version {
  readonly mode: string;
  readonly object: string;
}

interface Difference {
  readonly file: string;
  /** Differs from `file` after a rename. */
  readonly oldFile: string;
  readonly old: Version;
  readonly now: Version;
}

export interface Step {
  readonly patch: Patch;
  readonly before: SourceView;
  readonly after: SourceView;
  /** What it adds, changes or deletes, with both names of a renamed file. */
  readonly touched: readonly string[];
  /** What it changes in git but not in the views. */
  readonly heldBack: readonly string[];
  readonly submodules: readonly string[];
  /** From a renamed file to its name before. */
  readonly oldNames: ReadonlyMap<string, string>;
}

/** A commit or tree near the series, and its view. */
export interface Anchor {
  readonly name: string;
  readonly view: SourceView;
}

const MODES = { absent: "000000", link: "120000", submodule: "160000", executable: "100755" } as const;

async function differences(
  sides: readonly [string, string],
  renames: "--find-renames" | "--no-renames",
  repository: ScratchRepository,
): Promise<Difference[]> {
  const fields = await repository.fields(["diff-tree", "-r", "-z", "--no-abbrev", renames, ...sides]);
  const found: Difference[] = [];
  for (let index = 0; index < fields.length; ) {
    const [oldMode, mode, oldObject, object, status] = fields[index++].slice(1).split(" ");
    const oldFile = join(repository.top, fields[index++]);
    const file = status.startsWith("R") ? join(repository.top, fields[index++]) : oldFile;
    found.push({ file, oldFile, old: { mode: oldMode, object: oldObject }, now: { mode, object } });
  }
  return found;
}

/** Gives where each version's bytes are. Files are named after their content, so no name from a patch is ever written. */
async function exportBlobs(
  versions: readonly Version[],
  repository: ScratchRepository,
): Promise<(version: Version) => string> {
  const folder = join(repository.folder, "blobs");
  const pathOf = ({ mode, object }: Version): string => join(folder, `${object}-${mode}`);
  const blobs = versions.filter(({ mode }) => mode !== MODES.absent && mode !== MODES.submodule);
  const wanted = [...new Map(blobs.map((version) => [pathOf(version), version])).values()];
  const output = await repository.bytes(["cat-file", "--batch"], wanted.map(({ object }) => `${object}\n`).join(""));
  mkdirSync(folder);
  let start = 0;
  for (const version of wanted) {
    const content = output.indexOf("\n", start) + 1;
    const size = Number(output.toString("latin1", start, content).split(" ")[2]);
    if (Number.isNaN(size)) throw new UserError(`the repository lacks the object ${version.object}`);
    const mode = version.mode === MODES.executable ? 0o755 : 0o644;
    writeFileSync(pathOf(version), output.subarray(content, content + size), { mode });
    start = content + size + 1;
  }
  return pathOf;
}

function changeOf({ mode }: Version, content: string): Change {
  if (mode === MODES.absent) return { kind: "absent" };
  return mode === MODES.link ? { kind: "link", target: readFileSync(content, "utf8") } : { kind: "file", content };
}

/** What is as on the disk needs no mirror, and lets make's cached answers hold. */
function isOnDisk(file: string, change: Change, disk: SourceView): boolean {
  const { kind, path } = disk.resolve(file);
  if (change.kind === "absent") return kind === "absent";
  return (
    change.kind === "file" &&
    kind === "file" &&
    path === file &&
    disk.read(file).equals(readFileSync(`${change.content}`))
  );
}

/**
 * With `mayChange`, the views keep the anchor's version of every other file, of every link, and of all that would lie
 * below one of those.
 */
export async function stepsOf(
  patches: readonly Patch[],
  anchor: Anchor,
  mayChange: ((file: string) => boolean) | undefined,
  repository: ScratchRepository,
): Promise<Step[]> {
  const fromAnchor = new Map<string, Difference[]>();
  for (const side of distinct(patches.flatMap(({ before, after }) => [before, after])))
    fromAnchor.set(side, await differences([anchor.name, side], "--no-renames", repository));
  const all = [...fromAnchor.values()].flat();
  const filesWith = (mode: string): string[] =>
    all.filter(({ old, now }) => old.mode === mode || now.mode === mode).map(({ file }) => file);
  const submodules = new Set(filesWith(MODES.submodule));
  const refused = mayChange && [
    ...filesWith(MODES.link),
    ...all.map(({ file }) => file).filter((file) => !mayChange(file)),
  ];
  const fixed = new Set([...submodules, ...(refused ?? [])]);
  const isFixed = memoize((file: string) => [...foldersUpFrom(file)].some((path) => fixed.has(path)));

  const moving = all.filter(({ file }) => !isFixed(file));
  const contentOf = await exportBlobs(
    moving.flatMap(({ old, now }) => [old, now]),
    repository,
  );
  const atAnchor = new Map(moving.map(({ file, old }) => [file, old]));
  const disk = new SourceView();
  const viewOf = memoize((side: string): SourceView => {
    const own = new Map(fromAnchor.get(side)?.map(({ file, now }) => [file, now]));
    const changes = new Map(anchor.view.overlay.changes);
    for (const [file, old] of atAnchor) {
      const version = own.get(file) ?? old;
      const change = changeOf(version, contentOf(version));
      if (isOnDisk(file, change, disk)) changes.delete(file);
      else changes.set(file, change);
    }
    return SourceView.withChanges(changes);
  });

  const steps: Step[] = [];
  for (const patch of patches) {
    const own = await differences([patch.before, patch.after], "--find-renames", repository);
    const files = distinct(own.flatMap(({ file, oldFile }) => [oldFile, file]));
    const renames = own.filter(({ file, oldFile }) => file !== oldFile && !isFixed(file) && !isFixed(oldFile));
    steps.push({
      patch,
      before: viewOf(patch.before),
      after: viewOf(patch.after),
      touched: files.filter((file) => !isFixed(file)),
      heldBack: files.filter((file) => isFixed(file) && !submodules.has(file)),
      submodules: files.filter((file) => submodules.has(file)),
      oldNames: new Map(renames.map(({ file, oldFile }) => [file, oldFile])),
    });
  }
  return steps;
}
