/** Sends each `--format` where it was asked to go. */

import { rmSync, truncateSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { describeError, isFile, isFolder } from "../../checkers/support/files.ts";
import { type Colors, colorsFor } from "../base/color.ts";
import { UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { displayPath, realFolder } from "../base/paths.ts";
import { suggestion } from "../base/suggest.ts";
import { writeWhole } from "../base/write-whole.ts";
import type { Options } from "../workspace/options.ts";
import type { ReportDocument, ShownFinding } from "./document.ts";
import { FORMATS, type Format, splitFormat } from "./formats.ts";
import { disarm } from "./github.ts";
import { renderSummary } from "./summary.ts";

interface ReportTarget {
  readonly name: string;
  readonly format: Format;
  /** "stdout", "stderr" or an absolute path. */
  readonly destination: string;
}

function parseTarget(word: string, cwd: string): ReportTarget {
  const { name, path, stream } = splitFormat(word);
  const names = Object.keys(FORMATS);
  if (!names.includes(name)) {
    throw new UserError(`unknown format '${name}'${suggestion(name, names) || `; there are ${names.join(", ")}`}`);
  }
  const format = FORMATS[name];
  if (path === undefined)
    return { name, format, destination: stream ?? (format.kind === "console" ? "stderr" : "stdout") };
  if (isFolder(resolve(cwd, path))) throw new UserError(`--format ${word} needs the name of a file after the colon`);
  return { name, format, destination: resolve(cwd, path) };
}

function isStream({ destination }: ReportTarget): boolean {
  return destination === "stdout" || destination === "stderr";
}

/** A report's file is emptied before the checks begin, so a source would be lost and would then pass. */
export function overwritingError(input: string, cwd: string): UserError {
  return new UserError(`--format would overwrite ${displayPath(input, cwd)}, which is an input and not a report`);
}

export class ReportWriter {
  private readonly targets: ReportTarget[];
  /** What console formats have made so far for their files. */
  private readonly texts = new Map<ReportTarget, string>();

  private readonly emptied = new Set<string>();

  constructor(
    private readonly options: Options,
    private readonly io: Io,
    mayBeReview = false,
  ) {
    this.targets = [...new Set(options.format)].map((word) => parseTarget(word, io.cwd));
    for (const target of this.targets) {
      if (target.name === "mail" && !mayBeReview) throw new UserError("--format mail belongs to 'runchecks review'");
      const first = this.targets.find(({ destination }) => destination === target.destination);
      if (first !== target) {
        const clash = `--format ${first?.name} and ${target.name} both write to ${target.destination}`;
        throw new UserError(`${clash}; give one a file of its own, as in ${target.name}:PATH`);
      }
    }
    // A run that fails with all its findings in files would leave a person guessing.
    const isShown = this.targets.some((target) => isStream(target) || target.format.kind === "console");
    if (!isShown) this.targets.push(parseTarget("text", io.cwd));
  }

  /** Whether some format shows more of a finding than `text` does. */
  get needsSources(): boolean {
    return this.targets.some(({ name, format }) => format.kind === "console" && name !== "text");
  }

  /** Whether a person will see the findings on the console. */
  get usesConsole(): boolean {
    return this.targets.some((target) => target.format.kind === "console" && isStream(target));
  }

  get usesStdout(): boolean {
    return this.targets.some(({ destination }) => destination === "stdout");
  }

  /** Emptied rather than removed, so that each keeps its mode and the links to it. */
  emptyFiles(): void {
    for (const { destination } of this.targets) {
      try {
        if (!isAbsolute(destination) || !isFile(destination)) continue;
        truncateSync(destination);
        this.emptied.add(destination);
      } catch (error) {
        throw new UserError(`cannot write ${displayPath(destination, this.io.cwd)}: ${describeError(error)}`);
      }
    }
  }

  /** Those that `finish` did not get to. */
  removeEmptyFiles(): void {
    for (const file of this.emptied) rmSync(realFolder(file), { force: true });
  }

  async add(findings: readonly ShownFinding[]): Promise<void> {
    if (findings.length > 0)
      await this.print((render, colors) => findings.map((finding) => render(finding, colors)).join(""));
  }

  /** In place of `add`, for a review. `pathOf` gives the spelling of a report's path for the console. */
  async addSeries(document: ReportDocument, pathOf: (file: string) => string): Promise<void> {
    const { renderSeries } = await import("./series-text.ts");
    await this.print((render, colors) => renderSeries(document, render, colors, pathOf));
  }

  private async print(
    textOf: (render: (finding: ShownFinding, colors: Colors) => string, colors: Colors) => string,
  ): Promise<void> {
    for (const target of this.targets) {
      if (target.format.kind !== "console") continue;
      const render = await target.format.load();
      const output = target.destination === "stdout" ? this.io.stdout : this.io.stderr;
      const colors = colorsFor(output, isStream(target) ? this.options : { color: false }, this.io.environment);
      const text = textOf(render, colors);
      if (isStream(target)) output.write(this.inert(text));
      else this.texts.set(target, (this.texts.get(target) ?? "") + text);
    }
  }

  /** `describe` is called only if something needs the whole document. */
  async finish(describe: () => Promise<ReportDocument>): Promise<void> {
    let document: ReportDocument | undefined;
    const problems: unknown[] = [];
    for (const target of this.targets) {
      const { format, destination } = target;
      let text = this.texts.get(target) ?? "";
      if (format.kind === "document") {
        document ??= await describe();
        text = (await format.load())(document);
      }
      if (isStream(target)) this.io[destination === "stdout" ? "stdout" : "stderr"].write(text);
      else {
        await writeWhole(destination, text, this.io.cwd).then(
          () => this.emptied.delete(destination),
          (problem) => problems.push(problem),
        );
      }
    }
    if (this.options.summary) {
      const table = this.inert(renderSummary(document ?? (await describe())));
      (this.usesStdout ? this.io.stderr : this.io.stdout).write(table);
    }
    if (problems.length > 0) throw problems[0];
  }

  /** A GitHub runner reads commands from the console text as well. */
  private inert(text: string): string {
    const isRead = this.io.environment.GITHUB_ACTIONS || this.targets.some(({ name }) => name === "github");
    return isRead ? disarm(text).replace(/^([ \t]*:):/gm, "$1\u200b:") : text;
  }
}
