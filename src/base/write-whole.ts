import { randomUUID } from "node:crypto";
import { chmod, chown, mkdir, realpath, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { describeError, statusOf } from "../../checkers/support/files.ts";
import { UserError } from "./errors.ts";
import { displayPath } from "./paths.ts";

/** Writes a file so that a reader sees its old content or all of the new. A link, the mode and the owner are kept. */
export async function writeWhole(path: string, text: string | Uint8Array, cwd: string): Promise<void> {
  try {
    const status = statusOf(path);
    // A device or a pipe must not be replaced.
    if (status !== undefined && !status.isFile()) return await writeFile(path, text);
    const target = status === undefined ? path : await realpath(path);
    const draft = join(dirname(target), `.runchecks-${randomUUID()}`);
    await mkdir(dirname(target), { recursive: true });
    try {
      await writeFile(draft, text, { mode: status?.mode, flush: true });
      if (status !== undefined) {
        // Only root may give a file away. The mode comes last, since the umask and a new owner both take bits from it.
        await chown(draft, status.uid, status.gid).catch(() => {});
        await chmod(draft, status.mode).catch(() => {});
      }
      await rename(draft, target);
    } finally {
      await rm(draft, { force: true });
    }
  } catch (error) {
    throw new UserError(`cannot write ${displayPath(path, cwd)}: ${describeError(error)}`);
  }
}
