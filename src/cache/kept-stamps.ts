/** Spares a new process the reading of a file's 900 headers, only to learn that their digests are the same. */
import { digestOfParts } from "../base/digest.ts";
import { adopt, knownStates, type Stamp, stampOf } from "./file-states.ts";
import type { Storage } from "./store.ts";

/** Every run reads all that are kept, so they must be few. */
const MOST_STAMPS = 4000;
const NEW_STAMPS_WORTH_SAVING = 50;

/** Takes those of earlier runs in a folder. Gives the function that leaves this run's. */
export function useKeptStamps(storage: Storage, folder: string): () => void {
  const key = digestOfParts("stamps", folder);
  const kept = storage.read<Stamp[]>("notes", key) ?? [];
  for (const stamp of kept) adopt(stamp);
  return () => {
    const seen = new Map<string, Stamp>();
    let newCount = 0;
    for (const state of knownStates()) {
      const stamp = stampOf(state);
      if (stamp === undefined) continue;
      seen.set(state.path, stamp);
      if (stamp.some((part, index) => part !== state.stamp?.[index])) newCount++;
      if (seen.size === MOST_STAMPS) break;
    }
    if (newCount < NEW_STAMPS_WORTH_SAVING) return;
    storage.write("notes", key, [...seen.values(), ...kept.filter(([path]) => !seen.has(path))].slice(0, MOST_STAMPS));
  };
}
