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

/** The same reader for the same view, so that the engine knows when to look at its files again. */
export function readerOf(view: SourceView | undefined): FileReader {
  if (view === undefined || view.isWorkTree) return diskReader;
  const reader = readers.get(view) ?? {
    state: (path) => stateIn(view, path),
    read: (path, limit) => (view.resolve(path).isChanged ? view.read(path) : diskReader.read(path, limit)),
  };
  readers.set(view, reader);
  return reader;
}
