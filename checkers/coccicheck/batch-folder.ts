import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import type { RunContext } from "../checker.ts";
import { isInside } from "../support/files.ts";
import { plainName } from "../support/stand-in.ts";
import { decodeText, detectEncoding } from "../support/text.ts";

/** spatch puts file names into shell commands without quotes, so it must never see one that is not like this. */
const PLAIN_PATH = /^[\w./][\w./+-]*$/;

/** A temporary folder for one batch, and the names by which spatch knows the batch's files. */
export class BatchFolder {
  readonly path: string;
  private count = 0;
  /** From a stand-in file or folder to the real one. */
  private readonly originals = new Map<string, string>();

  constructor({ TMPDIR }: RunContext["environment"]) {
    const parent = TMPDIR?.startsWith("/") && PLAIN_PATH.test(TMPDIR) ? TMPDIR : "/tmp";
    this.path = mkdtempSync(join(parent, "runchecks-cocci-"));
  }

  /** The name to give spatch, which runs in `root`. Rules may test it, so it starts at the root where it can. */
  nameFor(file: string, root: string): string {
    const name = isInside(root, file) ? relative(root, file) : file;
    const bytes = readFileSync(file);
    const needsDecoding = detectEncoding(bytes).startsWith("utf-16") || bytes[0] === 0xef;
    if (PLAIN_PATH.test(name) && !needsDecoding) return name;

    const folder = this.newPath();
    const plain = plainName(basename(file));
    if (plain === basename(file) && !needsDecoding) {
      symlinkSync(dirname(file), folder);
    } else {
      mkdirSync(folder);
      writeFileSync(join(folder, plain), needsDecoding ? decodeText(bytes) : bytes);
      for (const sibling of readdirSync(dirname(file)).filter((other) => other !== plain)) {
        symlinkSync(join(dirname(file), sibling), join(folder, sibling));
      }
    }
    this.originals.set(folder, dirname(file)).set(join(folder, plain), file);
    return join(folder, plain);
  }

  /** The real file behind a name that spatch printed. */
  fileNamed(name: string, root: string): string {
    if (!name.startsWith(`${this.path}/`)) return resolve(root, name);
    const [step, ...rest] = name.slice(this.path.length + 1).split("/");
    return this.originals.get(name) ?? resolve(this.originals.get(join(this.path, step)) ?? root, ...rest);
  }

  /** A list for `--file-groups`. Files on spatch's command line would be taken as parts of one program. */
  writeGroups(names: readonly string[]): string {
    const path = this.newPath();
    writeFileSync(path, names.map((name) => `${name}\n\n`).join(""));
    return path;
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }

  private newPath(): string {
    return join(this.path, String(++this.count));
  }
}
