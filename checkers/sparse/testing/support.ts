/** Runs the engine on files held in memory, for tests and the fuzzer. */
import { Engine, type UnitResult } from "../engine/engine.ts";
import type { FileReader, FileState } from "../lex/file-reader.ts";
import { parseCommandLine } from "../options/command-line.ts";
import type { PreprocessRequest } from "../preprocess/preprocessor.ts";

export const MEMORY_ROOT = "/project";

export class MemoryFiles implements FileReader {
  private readonly files = new Map<string, { readonly content: Uint8Array; readonly version: number }>();
  private clock = 0;
  /** All folders share one version, which changes when a file comes or goes. */
  private folderVersion = 0;

  constructor(files: Readonly<Record<string, string | Uint8Array>> = {}) {
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  write(name: string, content: string | Uint8Array): void {
    const path = `${MEMORY_ROOT}/${name}`;
    if (!this.files.has(path)) this.folderVersion++;
    this.files.set(path, { content: Buffer.from(content), version: ++this.clock });
  }

  remove(name: string): void {
    if (this.files.delete(`${MEMORY_ROOT}/${name}`)) this.folderVersion++;
  }

  state(path: string): FileState | undefined {
    const file = this.files.get(path);
    if (file !== undefined) return { kind: "file", version: String(file.version), identity: path };
    const isFolder = path.endsWith("/") && [...this.files.keys()].some((other) => other.startsWith(path));
    return isFolder ? { kind: "folder", version: String(this.folderVersion), identity: path } : undefined;
  }

  read(path: string): Uint8Array {
    const file = this.files.get(path);
    if (file === undefined) throw new Error("no such file or directory");
    return file.content;
  }
}

/** `flags` are separated by blanks. */
export function memoryUnit(file: string, flags = ""): PreprocessRequest {
  return { file, directory: MEMORY_ROOT, options: parseCommandLine(["-nostdinc", ...flags.split(" ")]).options };
}

/** Checks `main.c` with a new engine. */
export function checkInMemory(files: Readonly<Record<string, string | Uint8Array>>, flags = ""): UnitResult {
  return new Engine({ reader: new MemoryFiles(files) }).check(memoryUnit("main.c", flags));
}

/** One line for each report and note, and one for a failure. */
export function showResult({ reports, failure }: UnitResult): string[] {
  const lines = reports
    .flatMap((report) => [report, ...report.notes])
    .map(({ place, text }) => `${place.file}:${place.line}:${place.column}: ${text}`);
  return failure === undefined ? lines : [...lines, failure.message];
}
