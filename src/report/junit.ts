import { groupBy } from "../base/collections.ts";
import { tagOf } from "../findings/step.ts";
import { omissionsOf } from "./accounts.ts";
import { fullMessage, placeOf, type ReportDocument, type ReportedFinding } from "./document.ts";

type Attributes = Record<string, string | number>;

/**
 * A suite for each checker.
 * Each finding is a failed case, each failure an error, each omission a skip, and each clean file a pass.
 */
export function renderJunit(document: ReportDocument): string {
  const findings = groupBy(document.findings, (finding) => finding.checker);
  const failures = groupBy(document.failures, (failure) => failure.checker);
  const checked = new Map(Object.entries(document.checked));
  const unusual = omissionsOf(document).filter(({ isUsual }) => !isUsual);
  const omissions = groupBy(unusual, ({ checker }) => checker ?? "runchecks");
  const total = { tests: 0, failures: 0, errors: 0 };
  const suites = [...new Set([...checked.keys(), ...findings.keys(), ...failures.keys(), ...omissions.keys()])].map(
    (checker) => {
      const found = findings.get(checker) ?? [];
      const failed = failures.get(checker) ?? [];
      const omitted = (omissions.get(checker) ?? []).flatMap(({ files, text }) =>
        files.map((file) => ({ file, text })),
      );
      const faulty = new Set([...found, ...failed, ...omitted].map(({ file }) => file));
      const cases = [
        ...failed.map(({ file, reason }) =>
          testCase(checker, file, file, element("error", { message: reason }, escapeXml(reason))),
        ),
        ...omitted.map(({ file, text }) => testCase(checker, file, file, element("skipped", { message: text }, ""))),
        ...findingCases(found),
        ...(checked.get(checker) ?? [])
          .filter((file) => !faulty.has(file))
          .map((file) => testCase(checker, file, file)),
      ];
      total.tests += cases.length;
      total.failures += found.length;
      total.errors += failed.length;
      const counts = {
        tests: cases.length,
        failures: found.length,
        errors: failed.length,
        ...(omitted.length > 0 && { skipped: omitted.length }),
      };
      return `${element("testsuite", { name: checker, ...counts }, `\n${cases.join("")}`)}\n`;
    },
  );
  const root = element("testsuites", { name: "runchecks", ...total }, `\n${suites.join("")}`);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}

/** CI services fold cases of one name together, so repeats are numbered. */
function findingCases(findings: readonly ReportedFinding[]): string[] {
  return [...groupBy(findings, (finding) => `${placeOf(finding)} ${finding.type}`)].flatMap(([name, group]) =>
    group.map((finding, index) => {
      const text = `${placeOf(finding)}: ${tagOf(finding)}: ${finding.severity}: ${fullMessage(finding)}`;
      const failure = element("failure", { type: tagOf(finding), message: finding.message }, escapeXml(text));
      return testCase(finding.checker, index === 0 ? name : `${name} (${index + 1})`, finding.file, failure);
    }),
  );
}

function testCase(checker: string, name: string, file: string, content = ""): string {
  return `  ${element("testcase", { classname: checker, name, file }, content)}\n`;
}

function element(name: string, attributes: Attributes, content: string): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${escapeXml(String(value)).replaceAll("\n", "&#10;")}"`,
  );
  return content === "" ? `<${name}${pairs.join("")}/>` : `<${name}${pairs.join("")}>${content}</${name}>`;
}

/** XML 1.0 has no way to write most control characters, not even as references. */
function escapeXml(text: string): string {
  return text
    .replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(/[&<>"\t\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}
