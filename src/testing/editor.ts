/** As much of an editor as it takes to talk to a `runchecks lsp` process. */
import type { ChildProcess } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { pathToFileURL } from "node:url";
import type { CodeAction, Diagnostic, Hover, PublishDiagnosticsParams, ShowMessageParams } from "vscode-languageserver";
import { createMessageConnection, type MessageConnection } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";

const uriOf = (file: string): string => pathToFileURL(file).href;

export class Editor {
  readonly messages: string[] = [];
  private readonly connection: MessageConnection;
  private readonly published = new Map<string, PublishDiagnosticsParams>();
  private readonly versions = new Map<string, number>();
  private readonly news = new EventEmitter();

  constructor({ stdout, stdin }: Pick<ChildProcess, "stdout" | "stdin">) {
    if (stdout === null || stdin === null) throw new Error("the server needs pipes");
    this.connection = createMessageConnection(stdout, stdin);
    this.connection.onNotification("textDocument/publishDiagnostics", (params: PublishDiagnosticsParams) => {
      this.published.set(params.uri, params);
      this.news.emit("any");
    });
    this.connection.onNotification("window/showMessage", ({ message }: ShowMessageParams) => {
      this.messages.push(message);
      this.news.emit("any");
    });
    this.connection.listen();
  }

  async initialize(root: string): Promise<void> {
    await this.connection.sendRequest("initialize", { processId: null, rootUri: uriOf(root), capabilities: {} });
    await this.connection.sendNotification("initialized", {});
  }

  async quit(): Promise<void> {
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
  }

  /** Opens the file with this text, or changes it to that. */
  type(file: string, text: string): void {
    const uri = uriOf(file);
    const version = (this.versions.get(uri) ?? 0) + 1;
    this.versions.set(uri, version);
    if (version === 1) this.notify("didOpen", { textDocument: { uri, version, languageId: "c", text } });
    else this.notify("didChange", { textDocument: { uri, version }, contentChanges: [{ text }] });
  }

  save(file: string): void {
    this.notify("didSave", { textDocument: { uri: uriOf(file) } });
  }

  close(file: string): void {
    this.versions.delete(uriOf(file));
    this.notify("didClose", { textDocument: { uri: uriOf(file) } });
  }

  async until(isTrue: () => boolean): Promise<void> {
    while (!isTrue()) await once(this.news, "any");
  }

  /** Waits for those of the file's latest text, and for such as are wanted. */
  async diagnostics(file: string, isWanted = (_all: Diagnostic[]): boolean => true): Promise<Diagnostic[]> {
    const uri = uriOf(file);
    const current = (): Diagnostic[] | undefined => {
      const last = this.published.get(uri);
      return last?.version === this.versions.get(uri) && last && isWanted(last.diagnostics)
        ? last.diagnostics
        : undefined;
    };
    await this.until(() => current() !== undefined);
    return current() ?? [];
  }

  hover(file: string, line: number, character: number): Promise<Hover | null> {
    const params = { textDocument: { uri: uriOf(file) }, position: { line, character } };
    return this.connection.sendRequest("textDocument/hover", params);
  }

  actions(file: string, line: number, only?: string[]): Promise<CodeAction[]> {
    const range = { start: { line, character: 0 }, end: { line, character: 0 } };
    const params = { textDocument: { uri: uriOf(file) }, range, context: { diagnostics: [], only } };
    return this.connection.sendRequest("textDocument/codeAction", params);
  }

  private notify(method: string, params: object): void {
    void this.connection.sendNotification(`textDocument/${method}`, params);
  }
}

/** A file's text after a code action. */
export function afterAction(action: CodeAction | undefined, file: string, text: string): string {
  return TextDocument.applyEdits(TextDocument.create("", "c", 1, text), action?.edit?.changes?.[uriOf(file)] ?? []);
}
