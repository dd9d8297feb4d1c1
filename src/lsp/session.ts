/** Decides what to check when, and what the editor has to be told. */

import { pathToFileURL } from "node:url";
import pLimit from "p-limit";
import type { Diagnostic } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { LinedText } from "../../checkers/support/edits.ts";
import { stampOf } from "../../checkers/support/files.ts";
import { SourceView } from "../../checkers/support/source-view.ts";
import type { MendedFile } from "../app/fixes/mend.ts";
import type { Io } from "../base/io.ts";
import { memoize } from "../base/memoize.ts";
import { findingKey } from "../findings/step.ts";
import type { Request } from "../workspace/request.ts";
import { Sources } from "../workspace/sources.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { diagnosticOf, type Files } from "./diagnostics.ts";
import { type Checked, OpenFile, type Shown } from "./open-file.ts";
import { type Trouble, troubleOfError } from "./troubles.ts";

/** More than one, so that a checker that hangs on a file does not hold up the others. */
const MOST_FILES_AT_OUTSIDE_CHECKERS = 3;

/** A pause in typing, after which the whole file is checked. */
const PAUSE_MS = 250;

export interface Editor {
  readonly publish: (uri: string, version: number | undefined, diagnostics: Diagnostic[]) => void;
  readonly tell: (trouble: Trouble) => void;
}

interface OpenDocument {
  readonly document: TextDocument;
  readonly open: OpenFile;
  readonly outsideInTurn: ReturnType<typeof pLimit>;
  checked: Checked;
  /** Nothing but its own text has changed since its last check began. */
  isOnlyTyped: boolean;
  /** Starts the whole check that follows a provisional one. */
  confirmation?: NodeJS.Timeout | undefined;
  /** Why the outside checkers could not be run at all. */
  outsideTrouble?: Trouble | undefined;
  mended?: Promise<MendedFile | undefined> | undefined;
}

export class Session {
  /** By canonical path. */
  private readonly entries = new Map<string, OpenDocument>();
  /** Those whose findings are out of date, and those for which outside checkers are yet to be started. */
  private readonly stale = new Set<OpenDocument>();
  private readonly outsideWanted = new Set<OpenDocument>();
  /** One at a time, so that all live checks meet the same warm engine. */
  private readonly live = pLimit(1);
  private readonly outside = pLimit(MOST_FILES_AT_OUTSIDE_CHECKERS);
  private readonly running = new Set<Promise<unknown>>();
  /** Since the running check began. What that reads is known only when it ends. */
  private readonly changedMeanwhile = new Set<string>();
  private told = new Set<string>();

  constructor(
    private readonly request: Request,
    private readonly ioFor: (file: string) => Io,
    private readonly editor: Editor,
  ) {}

  get honoursSuppressions(): boolean {
    return !this.request.options["ignore-configs"];
  }

  open(file: string, document: TextDocument): void {
    const includers = (): string[] =>
      this.readersOf(file)
        .map(({ open }) => open.file)
        .filter((each) => each.endsWith(".c"));
    const open = new OpenFile(file, this.request, this.ioFor(file), includers);
    const entry = {
      document,
      open,
      outsideInTurn: pLimit(1),
      isOnlyTyped: false,
      checked: { findings: [], troubles: [] },
    };
    this.entries.set(file, entry);
    this.check(entry);
    this.checkOutside(entry);
  }

  change(file: string): void {
    this.changedMeanwhile.add(file);
    const own = this.entries.get(file);
    if (own !== undefined) this.check(own, true);
    for (const entry of this.readersOf(file)) this.check(entry);
    for (const entry of this.entries.values()) {
      if (!entry.open.setUp.has(file)) continue;
      entry.open.forgetPlan();
      this.check(entry);
    }
  }

  save(file: string): void {
    const entry = this.entries.get(file);
    if (entry === undefined) return;
    if (entry.checked.troubles.length > 0) this.startAnew(entry);
    else this.checkOutside(entry);
    for (const other of this.entries.values()) if (other !== entry && other.open.usesIndex) this.check(other);
    this.poll(false);
  }

  close(file: string): void {
    const entry = this.entries.get(file);
    if (entry === undefined) return;
    const uri = entry.document.uri;
    this.entries.delete(file);
    this.stale.delete(entry);
    this.outsideWanted.delete(entry);
    this.publish(entry.checked.findings.map((finding) => finding.file).filter((each) => each !== file));
    this.editor.publish(uri, undefined, []);
    this.change(file);
  }

  /** Looks for changes to configs, baselines and compile commands, and if `isThorough` to the many headers too. */
  poll(isThorough: boolean): void {
    const stamp = memoize(stampOf);
    for (const entry of this.entries.values()) {
      if (entry.open.setUp.poll(stamp)) this.startAnew(entry);
      if (isThorough && entry.open.inputs.poll(stamp)) this.check(entry);
    }
  }

  /** The findings in a file, for its text as it is now and by a whole check. */
  async findingsIn(file: string): Promise<Shown[]> {
    do {
      await this.live(() => {});
      const entry = this.entries.get(file);
      if (entry?.confirmation !== undefined) this.check(entry);
    } while (this.stale.size > 0);
    return this.knownIn(file);
  }

  mended(file: string): Promise<MendedFile | undefined> | undefined {
    const entry = this.entries.get(file);
    if (entry !== undefined) entry.mended ??= this.live(() => entry.open.mended(this.view()));
    return entry?.mended;
  }

  workspaceOf(file: string): Workspace | undefined {
    return this.entries.get(file)?.open.workspaceIn(this.view());
  }

  /** The texts as they are now. */
  files(): Files {
    const disk = new Sources();
    return {
      textOf: memoize(
        (file: string) => new LinedText(this.entries.get(file)?.document.getText() ?? disk.get(file).text),
      ),
      uriOf: (file) => this.entries.get(file)?.document.uri ?? pathToFileURL(file).href,
    };
  }

  /** Waits until no checker runs any more. */
  async settle(): Promise<void> {
    await Promise.all(this.running);
  }

  private view(isWanted: (file: string, text: string) => boolean = () => true): SourceView {
    const texts = [...this.entries].map(([file, { document }]) => [file, document.getText()] as const);
    return SourceView.withTexts(texts.filter(([file, text]) => isWanted(file, text)));
  }

  private readersOf(file: string): OpenDocument[] {
    return [...this.entries.values()].filter(({ open }) => open.file !== file && open.reads(file));
  }

  private startAnew(entry: OpenDocument): void {
    entry.open.forgetPlan();
    this.check(entry);
    this.checkOutside(entry);
  }

  private track(work: Promise<unknown>): void {
    this.running.add(work);
    void work.finally(() => this.running.delete(work));
  }

  /** A check that has become stale runs to its end and is dropped: to stop it would end the engine's thread. */
  private check(entry: OpenDocument, isTyped = false): void {
    entry.mended = undefined;
    entry.isOnlyTyped &&= isTyped;
    clearTimeout(entry.confirmation);
    entry.confirmation = undefined;
    if (this.stale.has(entry) || this.entries.get(entry.open.file) !== entry) return;
    this.stale.add(entry);
    const work = async (): Promise<void> => {
      if (!this.stale.delete(entry)) return;
      this.changedMeanwhile.clear();
      const { isOnlyTyped } = entry;
      entry.isOnlyTyped = true;
      const checked = await entry.open.check(this.view(), isOnlyTyped);
      if ([...this.changedMeanwhile].some((file) => entry.open.reads(file))) this.check(entry);
      if (this.stale.has(entry) || this.entries.get(entry.open.file) !== entry) return;
      const before = entry.checked.findings;
      entry.checked = checked;
      if (checked.isProvisional) entry.confirmation = setTimeout(() => this.check(entry), PAUSE_MS).unref();
      this.publish([entry.open.file, ...[...before, ...checked.findings].map(({ file }) => file)]);
      this.tell();
    };
    this.track(this.live(work));
  }

  private checkOutside(entry: OpenDocument): void {
    if (this.outsideWanted.has(entry)) return;
    this.outsideWanted.add(entry);
    const work = async (): Promise<void> => {
      if (!this.outsideWanted.delete(entry)) return;
      // A buffer that is as on the disk needs no mirror, and has results in the cache.
      const disk = new Sources();
      const view = this.view((file, text) => !disk.view.isFile(file) || disk.get(file).text !== text);
      entry.outsideTrouble = undefined;
      await entry.open
        .runOutsideCheckers(view, () => this.check(entry))
        .catch((error) => {
          entry.outsideTrouble = troubleOfError(error, this.ioFor(entry.open.file).cwd);
          this.tell();
        });
    };
    this.track(entry.outsideInTurn(() => this.outside(work)));
  }

  /** A header has the findings of every open file that includes it. */
  private knownIn(file: string): Shown[] {
    const current = [...this.entries.values()].filter((entry) => !this.stale.has(entry));
    const all = current.flatMap(({ checked }) => checked.findings.filter((finding) => finding.file === file));
    return [...new Map(all.map((finding) => [findingKey(finding), finding])).values()];
  }

  private publish(paths: readonly string[]): void {
    const files = this.files();
    for (const file of new Set(paths)) {
      const entry = this.entries.get(file);
      if (entry !== undefined && this.stale.has(entry)) continue;
      const diagnostics = this.knownIn(file).map((finding) => diagnosticOf(finding, files));
      this.editor.publish(files.uriOf(file), entry?.document.version, diagnostics);
    }
  }

  /** Each trouble is told once, and again only if it has been away. */
  private tell(): void {
    const all = [...this.entries.values()].flatMap(({ checked, outsideTrouble }) => [
      ...checked.troubles,
      ...(outsideTrouble ? [outsideTrouble] : []),
    ]);
    const byKey = new Map(all.toReversed().map((trouble) => [trouble.key, trouble]));
    for (const [key, trouble] of byKey) if (!this.told.has(key)) this.editor.tell(trouble);
    this.told = new Set(byKey.keys());
  }
}
