import { readFileSync, statSync } from "node:fs";
import { decodeText } from "../../checkers/support/text.ts";
import { type Outline, outlineOf } from "./outline.ts";

const LARGEST_SOURCE = 64 * 1024 * 1024;
const MOST_KEPT = 64;

/** The text of a file that a finding lies in. A file that cannot be read is empty. */
export class Source {
  private splitText: string[] | undefined;
  private knownOutline: Outline | undefined;

  constructor(readonly text: string) {}

  get lines(): readonly string[] {
    this.splitText ??= this.text === "" ? [] : this.text.replace(/\r?\n$/, "").split(/\r?\n/);
    return this.splitText;
  }

  get outline(): Outline {
    this.knownOutline ??= outlineOf(this.text);
    return this.knownOutline;
  }
}

/** Keeps the files that were used last. It lives for one run, in which sources are taken not to change. */
export class Sources {
  private readonly kept = new Map<string, Source>();

  get(file: string): Source {
    const source = this.kept.get(file) ?? new Source(readSourceText(file));
    this.kept.delete(file);
    this.kept.set(file, source);
    if (this.kept.size > MOST_KEPT) this.kept.delete(this.kept.keys().next().value ?? "");
    return source;
  }
}

export function readSourceText(file: string): string {
  try {
    const status = statSync(file);
    return status.isFile() && status.size <= LARGEST_SOURCE ? decodeText(readFileSync(file)) : "";
  } catch {
    return "";
  }
}
