import { lstatSync } from "node:fs";
import type { SourceView } from "../../support/source-view.ts";
import { diskReader, type FileReader, type FileState } from "../lex/file-reader.ts";

const readers = new WeakMap<SourceView, FileReader>();

function stateIn(view: SourceView, path: string): FileState | undefined {
  const { kind, path: real, content, isVirtual } = view.resolve(path);
  if (kind === "absent") return undefined;
  if (kind === "broken") return { kind, version: undefined, identity: "" };
  if (content !== undefined || isVirtual) return { kind, version: `${view.overlay.id} ${real}`, identity: real };
  const state = diskReader.state(real);
  // The engine takes a path to be still missing while its folder's version is the same.
  if (state?.version === undefined || !view.hasChangesBelow(real)) return state;
  return { ...state, version: `${view.overlay.id} ${state.version}` };
}

/**
 * The identities on the disk of the files that a view replaces, if that is all it does. Then every path leads where it
 * does on the disk, and need not be followed step by step: an editor's view is made anew for each key.
 */
function replacedFiles({ overlay: { changes } }: SourceView): Set<string> | undefined {
  const identities = new Set<string>();
  for (const [path, { kind }] of changes) {
    const state = diskReader.state(path);
    if (kind !== "file" || state?.kind !== "file" || lstatSync(path).isSymbolicLink()) return undefined;
    identities.add(state.identity);
  }
  return identities;
}

function newReader(view: SourceView): FileReader {
  const replaced = replacedFiles(view);
  return {
    state(path) {
      if (replaced === undefined) return stateIn(view, path);
      const state = diskReader.state(path);
      return state?.kind === "file" && replaced.has(state.identity) ? stateIn(view, path) : state;
    },
    read: (path, limit) => (view.resolve(path).isChanged ? view.read(path) : diskReader.read(path, limit)),
  };
}

/** The same reader for the same view, so that the engine knows when to look at its files again. */
export function readerOf(view: SourceView | undefined): FileReader {
  if (view === undefined || view.isWorkTree) return diskReader;
  const reader = readers.get(view) ?? newReader(view);
  readers.set(view, reader);
  return reader;
}
