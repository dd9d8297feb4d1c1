import { statSync } from "node:fs";
import { SourceView } from "../../checkers/support/source-view.ts";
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

  constructor(readonly view = new SourceView()) {}

  get(file: string): Source {
    const source = this.kept.get(file) ?? new Source(this.read(file));
    this.kept.delete(file);
    this.kept.set(file, source);
    if (this.kept.size > MOST_KEPT) this.kept.delete(this.kept.keys().next().value ?? "");
    return source;
  }

  private read(file: string): string {
    try {
      const { content, path } = this.view.resolve(file);
      const status = content === undefined ? statSync(path) : undefined;
      const isText = status === undefined || (status.isFile() && status.size <= LARGEST_SOURCE);
      return isText ? decodeText(this.view.read(file)) : "";
    } catch {
      return "";
    }
  }
}
