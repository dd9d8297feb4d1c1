import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { isFile } from "../../../checkers/support/files.ts";
import { SourceView } from "../../../checkers/support/source-view.ts";
import type { ScratchRepository } from "../../series/scratch-repository.ts";
import { isConfig } from "./scope.ts";

/** A commit's view with the configs that the user has edited and not yet committed, so that a new rule can be tried. */
export async function withEditedConfigs(view: SourceView, repository: ScratchRepository): Promise<SourceView> {
  const changes = new Map(view.overlay.changes);
  for (const file of [...changes.keys()].filter((path) => isConfig(path) && isFile(path))) {
    const atHead = await repository
      .bytes(["cat-file", "blob", `HEAD:${relative(repository.top, file)}`])
      .catch(() => undefined);
    if (!atHead?.equals(readFileSync(file))) changes.delete(file);
  }
  return SourceView.withChanges(changes);
}
