import { errorMessage, UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { MEGABYTE } from "../base/settings.ts";
import { SHELVES, Store } from "../cache/store.ts";
import type { Request } from "../workspace/request.ts";

function megabytes(bytes: number): string {
  return `${(bytes / MEGABYTE).toFixed(1)} MB`;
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
  if (action === "stats") {
    io.stdout.write(`folder:  ${store.folder}\nresults: ${results}\n`);
    io.stdout.write(`size:    ${megabytes(bytes)} of at most ${megabytes(store.limit)}\n`);
    return 0;
  }
  try {
    store.clear();
  } catch (error) {
    throw new UserError(`cannot clean the cache: ${errorMessage(error)}`);
  }
  io.stdout.write(`removed ${results} ${results === 1 ? "result" : "results"}, ${megabytes(bytes)}\n`);
  return 0;
}
