import { digestOfParts } from "../base/digest.ts";
import { tagOf } from "../findings/step.ts";
import { omissionsOf } from "./accounts.ts";
import { fingerprintsOf, fullMessage, type ReportDocument } from "./document.ts";

const SEVERITIES = { error: "critical", warning: "major", note: "minor" } as const;

/** GitLab's code quality report. Its pages do not show `check_name`, so the description repeats it. */
export function renderGitlab(document: ReportDocument): string {
  const { findings, failures } = document;
  const omissions = omissionsOf(document).filter(({ isUsual }) => !isUsual);
  const fingerprints = fingerprintsOf(findings);
  const issues = [
    ...failures.map(({ checker, file, reason }) => ({
      description: `${checker} could not check this file: ${reason}`,
      check_name: checker.toUpperCase(),
      fingerprint: digestOfParts("failure", checker, file),
      severity: "blocker",
      location: { path: file, lines: { begin: 1 } },
    })),
    ...omissions.map(({ checker = "runchecks", files, text }) => ({
      description: text,
      check_name: checker.toUpperCase(),
      fingerprint: digestOfParts("omission", text, files[0]),
      severity: "info",
      location: { path: files[0], lines: { begin: 1 } },
    })),
    ...findings.map((finding, index) => ({
      description: `${tagOf(finding)}: ${fullMessage(finding)}`,
      check_name: tagOf(finding),
      fingerprint: fingerprints[index],
      severity: SEVERITIES[finding.severity],
      location: { path: finding.file, lines: { begin: Math.max(finding.line, 1) } },
    })),
  ];
  return `${JSON.stringify(issues, undefined, 1)}\n`;
}
