import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isFolder, namesIn, statusOf } from "../../checkers/support/files.ts";
import { DIGEST_LENGTH } from "../base/digest.ts";
import { errorMessage, UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { counted } from "../base/messages.ts";
import { MEGABYTE } from "../base/settings.ts";
import { SHELVES, Store } from "../cache/store.ts";
import { indexesFolder } from "../index/folder.ts";
import type { Request } from "../workspace/request.ts";

function megabytes(bytes: number): string {
  return `${(bytes / MEGABYTE).toFixed(1)} MB`;
}

function bytesBelow(folders: readonly string[]): number {
  const paths = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
  );
  return paths.reduce((sum, path) => sum + (statusOf(path)?.size ?? 0), 0);
}

/** Each is named by a digest. `RUNCHECKS_CACHE_DIR` may be a folder in which others keep things too. */
function indexesIn(folder: string): string[] {
  const names = namesIn(folder).filter((name) => name.length === DIGEST_LENGTH && /^[0-9a-f]+$/.test(name));
  return names.map((name) => join(folder, name)).filter(isFolder);
}

/** `runchecks cache stats|clean`. */
export async function cacheCommand({ operands }: Request, io: Io): Promise<number> {
  const [action] = operands;
  if (operands.length !== 1 || (action !== "stats" && action !== "clean")) {
    throw new UserError("usage: runchecks cache stats|clean");
  }
  const store = Store.open(io);
  if (store === undefined) throw new UserError("there is no cache folder: set HOME or RUNCHECKS_CACHE_DIR");
  const results = store.list("results").length;
  const bytes = SHELVES.flatMap((shelf) => store.list(shelf)).reduce((sum, file) => sum + file.bytes, 0);
  const indexes = indexesIn(indexesFolder(io) as string);
  if (action === "stats") {
    io.stdout.write(`folder:  ${store.folder}\nresults: ${results}\n`);
    io.stdout.write(`size:    ${megabytes(bytes)} of at most ${megabytes(store.limit)}\n`);
    if (indexes.length > 0) io.stdout.write(`indexes: ${indexes.length}, ${megabytes(bytesBelow(indexes))} besides\n`);
    return 0;
  }
  try {
    store.clear();
    for (const index of indexes) rmSync(index, { recursive: true, force: true, maxRetries: 3 });
  } catch (error) {
    throw new UserError(`cannot clean the cache: ${errorMessage(error)}`);
  }
  io.stdout.write(`removed ${counted(results, "result")}, ${megabytes(bytes)}\n`);
  if (indexes.length > 0) io.stdout.write(`removed ${counted(indexes.length, "index", "indexes")}\n`);
  return 0;
}
