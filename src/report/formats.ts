import type { Colors } from "../base/color.ts";
import type { ReportDocument, ShownFinding } from "./document.ts";

export type Format =
  /** For people: printed as findings come, on standard error, with paths from the current folder. */
  | { readonly kind: "console"; readonly load: () => Promise<(finding: ShownFinding, colors: Colors) => string> }
  /** Written when the run ends, on standard output, with paths from the tree's root. */
  | { readonly kind: "document"; readonly load: () => Promise<(document: ReportDocument) => string> };

/** One line for each format. */
// biome-ignore format: a table
export const FORMATS: Readonly<Record<string, Format>> = {
  text: { kind: "console", load: async () => (await import("./text.ts")).formatText },
  pretty: { kind: "console", load: async () => (await import("./pretty.ts")).formatPretty },
  json: { kind: "document", load: async () => (await import("./json.ts")).renderJson },
  sarif: { kind: "document", load: async () => (await import("./sarif.ts")).renderSarif },
  gitlab: { kind: "document", load: async () => (await import("./gitlab.ts")).renderGitlab },
  github: { kind: "document", load: async () => (await import("./github.ts")).renderGithub },
  junit: { kind: "document", load: async () => (await import("./junit.ts")).renderJunit },
  html: { kind: "document", load: async () => (await import("./html.ts")).renderHtml },
  mail: { kind: "document", load: async () => (await import("./mail.ts")).renderMail },
};

const STREAMS = new Map([
  ["-", "stdout"],
  ["/dev/stdout", "stdout"],
  ["/dev/stderr", "stderr"],
]);

/** The parts of a `--format NAME[:PATH]`. A PATH may stand for a `stream`. */
export function splitFormat(word: string): { name: string; path?: string; stream?: string } {
  const [, name, path] = /^([^:]*)(?::(.*))?$/s.exec(word) ?? [];
  return { name: name.toLowerCase(), ...(STREAMS.has(path) ? { stream: STREAMS.get(path) } : { path }) };
}
