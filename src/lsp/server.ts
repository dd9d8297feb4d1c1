/** `runchecks lsp`: the protocol, on standard input and output. */
import { resolve } from "node:path";
import { Writable } from "node:stream";
import { fileURLToPath } from "node:url";
import { setEnvironmentData } from "node:worker_threads";
import {
  type Connection,
  createConnection,
  createProtocolConnection,
  MessageType,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver";
import { StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { isInside, statusOf } from "../../checkers/support/files.ts";
import { packageVersion } from "../../checkers/support/package.ts";
import { addIfNew } from "../base/collections.ts";
import { UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { canonicalFile, realFolder } from "../base/paths.ts";
import { IS_AWAITED } from "../exec/threads/v8-tuning.ts";
import type { Action, Request } from "../workspace/request.ts";
import { unknownOption } from "../workspace/unknown-option.ts";
import { actionsFor, FIX_ALL, hoverAt, QUICK_FIX } from "./actions.ts";
import { Session } from "./session.ts";

const POLL_MS = 400;
const POLLS_PER_THOROUGH_ONE = 4;
/** Clients add these by themselves. */
const CLIENT_OPTION = /^--(?:stdio|clientProcessId=\d+)$/;

/** Undefined for a document that is no file, such as an unnamed buffer. */
function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

function withFile<Result>(uri: string, work: (file: string) => Result): Result | null {
  const path = pathOf(uri);
  return path === undefined ? null : work(canonicalFile(path));
}

/** What each file's run is asked for. A relative path that is not in the current folder may be in the editor's project. */
function requestForFiles(request: Request, cwd: string): Request {
  const { options, operands, unknownOptions } = request;
  const unknown = unknownOptions.find((word) => !CLIENT_OPTION.test(word));
  if (unknown !== undefined) throw unknownOption(unknown);
  if (operands.length > 0) throw new UserError("lsp takes no paths; the editor names the files");
  const misplaced = (["format", "shard", "queue"] as const).find((name) => options[name] !== undefined);
  if (misplaced !== undefined) throw new UserError(`--${misplaced} does not go with lsp`);
  const anchored = (path: string): string => (statusOf(resolve(cwd, path)) ? resolve(cwd, path) : path);
  const { root, kbuild, "compile-commands": databases } = options;
  const paths = {
    ...(root && { root: anchored(root) }),
    ...(kbuild && { kbuild: kbuild.map(anchored) }),
    ...(databases && { "compile-commands": databases.map(anchored) }),
  };
  // Under -v the engine traces macros, and reuses nothing.
  return { ...request, options: { ...options, ...paths, verbose: false }, unknownOptions: [] };
}

/** `end` gets the exit status that the protocol asks for. The library's own connection would end the process. */
function connect(io: Io, end: (status: number) => void): Connection {
  if (io.openStdin === undefined) throw new UserError("lsp needs the standard input of its own process");
  const reader = new StreamMessageReader(io.openStdin());
  const output = new Writable({
    write(data, _encoding, done) {
      io.stdout.write(data);
      done();
    },
  });
  const watchDog = { shutdownReceived: false, initialize() {}, exit: end };
  // Messages that were read before the input ended are still being handed on.
  reader.onClose(() => setTimeout(() => end(watchDog.shutdownReceived ? 0 : 1), 100));
  return createConnection(
    (logger) => createProtocolConnection(reader, new StreamMessageWriter(output), logger),
    watchDog,
  );
}

/** What a run would print goes to the editor's log, but not again on every key. */
function logOf(connection: Connection): Io["stderr"] {
  const said = new Set<string>();
  return {
    isTerminal: false,
    write(data) {
      const text = Buffer.from(data).toString().trimEnd();
      if (said.size > 1000) said.clear();
      if (addIfNew(said, text.replace(/\d+/g, ""))) connection.console.log(text);
    },
  };
}

export const lspCommand: Action = async (given, io) => {
  const request = requestForFiles(given, io.cwd);
  setEnvironmentData(IS_AWAITED, true);
  const ended = new AbortController();
  const { signal } = ended;
  io.signal.addEventListener("abort", () => ended.abort(io.signal.reason));
  const connection = connect(io, (status) => ended.abort({ status }));
  const log = logOf(connection);
  let projects: string[] = [];
  const ioFor = (file: string): Io => {
    const cwd = projects.findLast((folder) => isInside(folder, file)) ?? io.cwd;
    return {
      cwd,
      environment: io.environment,
      readStdin: async () => new Uint8Array(),
      stdout: log,
      stderr: log,
      signal,
    };
  };
  const session = new Session(request, ioFor, {
    publish(uri, version, diagnostics) {
      if (!signal.aborted)
        void connection.sendDiagnostics({ uri, diagnostics, ...(version !== undefined && { version }) });
    },
    tell({ text, isError }) {
      const message = { type: isError ? MessageType.Error : MessageType.Warning, message: `runchecks: ${text}` };
      if (!signal.aborted) void connection.sendNotification("window/showMessage", message);
    },
  });

  connection.onInitialize(({ workspaceFolders, rootUri }) => {
    const uris = workspaceFolders?.map(({ uri }) => uri) ?? [rootUri ?? ""];
    projects = uris
      .flatMap((uri) => pathOf(uri) ?? [])
      .map(realFolder)
      .sort();
    return {
      serverInfo: { name: "runchecks", version: packageVersion() },
      capabilities: {
        positionEncoding: "utf-16",
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: { includeText: false } },
        hoverProvider: true,
        codeActionProvider: { codeActionKinds: [QUICK_FIX, FIX_ALL] },
      },
    };
  });
  connection.onHover(({ textDocument: { uri }, position }) =>
    withFile(uri, (file) => hoverAt(file, position, session)),
  );
  connection.onCodeAction((params) => withFile(params.textDocument.uri, (file) => actionsFor(file, params, session)));
  connection.onDidChangeWatchedFiles(() => session.poll(true));

  const documents = new TextDocuments(TextDocument);
  documents.onDidOpen(({ document }) => withFile(document.uri, (file) => session.open(file, document)));
  documents.onDidChangeContent(({ document }) => withFile(document.uri, (file) => session.change(file)));
  documents.onDidSave(({ document }) => withFile(document.uri, (file) => session.save(file)));
  documents.onDidClose(({ document }) => withFile(document.uri, (file) => session.close(file)));
  documents.listen(connection);
  connection.listen();

  let polls = 0;
  const timer = setInterval(() => session.poll(++polls % POLLS_PER_THOROUGH_ONE === 0), POLL_MS);
  await new Promise((done) => signal.addEventListener("abort", done));
  clearInterval(timer);
  await session.settle();
  return signal.reason.status;
};
