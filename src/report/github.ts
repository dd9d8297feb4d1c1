import { tagOf } from "../findings/step.ts";
import { omissionsOf } from "./accounts.ts";
import { fullMessage, type ReportDocument } from "./document.ts";

const COMMANDS = { error: "error", warning: "warning", note: "notice" } as const;

/** Workflow commands, which GitHub Actions turns into annotations. */
export function renderGithub(document: ReportDocument): string {
  const { findings, failures } = document;
  const omissions = omissionsOf(document).filter(({ isUsual }) => !isUsual);
  return [
    ...failures.map(({ checker, file, reason }) => command("error", { file, title: `${checker} failed` }, reason)),
    ...omissions.map(({ files, text }) => command("notice", { file: files[0], title: "not fully checked" }, text)),
    ...findings.map((finding) => {
      const place = { file: finding.file, line: finding.line || undefined, col: finding.character };
      return command(COMMANDS[finding.severity], { ...place, title: tagOf(finding) }, fullMessage(finding));
    }),
  ].join("");
}

/** The runner takes `##[` anywhere in a line for a command of its older syntax. A zero-width space disarms it. */
export function disarm(text: string): string {
  return text.replaceAll("##[", "##\u200b[");
}

function command(name: string, properties: Record<string, string | number | undefined>, message: string): string {
  const pairs = Object.entries(properties)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
  return disarm(`::${name} ${pairs.join(",")}::${message.replace(/[%\r\n]/g, encodeURIComponent)}\n`);
}
