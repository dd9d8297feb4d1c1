/** Engines that share nothing but images, as those of separate processes do. */
import { existsSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import type { LargeFiles } from "../../support/large-files.ts";
import { Engine } from "../engine/engine.ts";
import type { FileReader } from "../lex/file-reader.ts";

/** Has room for one image, at `path`, until the test ends. */
export function scratchImages(largest = Number.POSITIVE_INFINITY): LargeFiles & { readonly path: string } {
  const folder = mkdtempSync(join(tmpdir(), "runchecks-images-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "image");
  const remove = (): void => rmSync(path, { force: true });
  return {
    path,
    largest,
    open: () => (existsSync(path) ? openSync(path, "r") : undefined),
    write(_key, pieces) {
      remove();
      writeFileSync(path, Buffer.concat(pieces));
    },
    remove,
  };
}

export function engineWithImages(reader: FileReader, images: LargeFiles): Engine {
  const engine = new Engine({ reader, tokensWorthSaving: 1 });
  engine.images = images;
  return engine;
}
