import type { ReportDocument } from "./document.ts";

export function renderJson(document: ReportDocument): string {
  return `${JSON.stringify(document, undefined, 1)}\n`;
}
