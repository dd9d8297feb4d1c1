import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { statusOf } from "../../checkers/support/files.ts";
import { errorMessage, UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { counted } from "../base/messages.ts";
import { MEGABYTE } from "../base/settings.ts";
import { SHELVES, Store } from "../cache/store.ts";
import { indexesFolder, namesIn } from "../index/folder.ts";
import type { Request } from "../workspace/request.ts";

function megabytes(bytes: number): string {
  return `${(bytes / MEGABYTE).toFixed(1)} MB`;
}

function bytesBelow(folder: string): number {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return names.reduce((sum, name) => sum + (statusOf(join(folder, name))?.size ?? 0), 0);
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
  const indexes = indexesFolder(io) as string;
  const { length: indexCount } = namesIn(indexes);
  if (action === "stats") {
    io.stdout.write(`folder:  ${store.folder}\nresults: ${results}\n`);
    io.stdout.write(`size:    ${megabytes(bytes)} of at most ${megabytes(store.limit)}\n`);
    if (indexCount > 0) io.stdout.write(`indexes: ${indexCount}, ${megabytes(bytesBelow(indexes))} besides\n`);
    return 0;
  }
  try {
    store.clear();
    rmSync(indexes, { recursive: true, force: true, maxRetries: 3 });
  } catch (error) {
    throw new UserError(`cannot clean the cache: ${errorMessage(error)}`);
  }
  io.stdout.write(`removed ${counted(results, "result")}, ${megabytes(bytes)}\n`);
  if (indexCount > 0) io.stdout.write(`removed ${counted(indexCount, "index", "indexes")}\n`);
  return 0;
}
