/** From the operands of `runchecks review` to a series. */
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { describeError, isFile, isFolder, statusOf } from "../../checkers/support/files.ts";
import { partition } from "../base/collections.ts";
import { errorMessage, UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { say } from "../base/messages.ts";
import { listFolder } from "../workspace/named-paths.ts";
import { commitNamed, requireCommit } from "../workspace/revision.ts";
import { applyMails } from "./apply.ts";
import { readCommits } from "./commits.ts";
import { type Mail, readMails } from "./mail.ts";
import { orderMails } from "./mail-order.ts";
import type { Patch } from "./patch.ts";
import type { ScratchRepository } from "./scratch-repository.ts";

export interface Series {
  readonly patches: readonly Patch[];
  readonly isMailed: boolean;
}

/** A folder's files, and those of a maildir. */
function filesIn(operand: string, cwd: string): string[] {
  const folders = [operand, join(operand, "cur"), join(operand, "new")].filter((each) => isFolder(resolve(cwd, each)));
  const names = folders.flatMap((folder) => listFolder(resolve(cwd, folder)).map(({ name }) => join(folder, name)));
  return names.filter((name) => isFile(resolve(cwd, name)));
}

/** Archives of mailing lists hand out their threads compressed. */
function bytesOf(name: string, cwd: string): Uint8Array {
  try {
    const bytes = readFileSync(resolve(cwd, name));
    return name.endsWith(".gz") ? gunzipSync(bytes) : bytes;
  } catch (error) {
    throw new UserError(`cannot read ${name}: ${describeError(error)}`);
  }
}

async function mailsAt(operand: string, repository: ScratchRepository, io: Io): Promise<Mail[]> {
  const origin = operand === "-" ? "standard input" : operand;
  const mails: Mail[] = [];
  if (operand === "-") mails.push(...(await readMails(await io.readStdin(), origin, repository)));
  else {
    for (const name of isFolder(resolve(io.cwd, operand)) ? filesIn(operand, io.cwd) : [operand])
      mails.push(...(await readMails(bytesOf(name, io.cwd), name, repository)));
  }
  if (mails.length === 0) throw new UserError(`${origin} holds neither a mail nor a diff`);
  return mails;
}

async function mailedSeries(
  operands: readonly string[],
  base: string | undefined,
  repository: ScratchRepository,
  io: Io,
): Promise<Patch[]> {
  const mails: Mail[] = [];
  for (const operand of operands) mails.push(...(await mailsAt(operand, repository, io)));
  const { patches, baseCommit, warnings } = orderMails(mails);
  if (patches.length === 0) throw new UserError(`there is no diff in ${mails[0].origin}`);
  for (const warning of warnings) say(io, `warning: ${warning}`);
  const wanted = base === undefined ? baseCommit : undefined;
  const isKnown = wanted !== undefined && (await commitNamed(wanted, repository.top, repository.context)) !== undefined;
  if (wanted !== undefined && !isKnown)
    say(io, `warning: the base-commit ${wanted} is not known here, so HEAD is used`);
  const name = base ?? (isKnown ? wanted : "HEAD");
  return applyMails(
    patches,
    { name, commit: await requireCommit(name, repository.top, repository.context) },
    repository,
  );
}

async function unpushedRange(base: string | undefined, repository: ScratchRepository): Promise<string> {
  if (base !== undefined) return `${await requireCommit(base, repository.top, repository.context)}..HEAD`;
  const upstream = await commitNamed("@{upstream}", repository.top, repository.context);
  if (upstream !== undefined) return `${upstream}..HEAD`;
  throw new UserError("HEAD has no upstream branch; name a range such as origin/master..HEAD, or patches");
}

/** An operand is a file or folder if one has its name, and otherwise a revision. */
export async function readSeries(
  operands: readonly string[],
  base: string | undefined,
  repository: ScratchRepository,
  io: Io,
): Promise<Series> {
  const [paths, revisions] = partition(
    operands,
    (word) => word === "-" || statusOf(resolve(io.cwd, word)) !== undefined,
  );
  if (paths.length > 0) {
    if (revisions.length > 0) throw new UserError(`${revisions[0]}: no such file or folder`);
    return { patches: await mailedSeries(paths, base, repository, io), isMailed: true };
  }
  for (const word of revisions) {
    await repository.text(["rev-parse", "--end-of-options", word, "--"]).catch((error) => {
      throw new UserError(`${word} is neither a file nor a revision: ${errorMessage(error)}`);
    });
  }
  if (revisions.length > 0 && base !== undefined) throw new UserError("--base is for patches; a range names its own");
  const range = revisions.length > 0 ? revisions : [await unpushedRange(base, repository)];
  return { patches: await readCommits(range, repository, io), isMailed: false };
}
