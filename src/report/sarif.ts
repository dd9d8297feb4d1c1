import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import { groupBy } from "../base/collections.ts";
import { tagOf } from "../findings/step.ts";
import { omissionsOf } from "./accounts.ts";
import {
  fingerprintsOf,
  fullMessage,
  markedLength,
  type ReportDocument,
  type ReportedFinding,
  type ReportedType,
  sourceLineOf,
} from "./document.ts";

// GitHub rejects an upload that goes past any of these.
const MOST_RESULTS_PER_RUN = 25_000;
const MOST_RELATED_LOCATIONS = 100;
const LONGEST_DESCRIPTION = 1024;

export function renderSarif(document: ReportDocument): string {
  const fingerprints = fingerprintsOf(document.findings);
  const count = Math.max(1, Math.ceil(document.findings.length / MOST_RESULTS_PER_RUN));
  const runs = Array.from({ length: count }, (_, index) => {
    const range = [index * MOST_RESULTS_PER_RUN, (index + 1) * MOST_RESULTS_PER_RUN] as const;
    return {
      ...runOf(document, document.findings.slice(...range), fingerprints.slice(...range)),
      // Runs of one tool need different categories. The first has none, so that the upload step can give it one.
      ...(index > 0 && { automationDetails: { id: `runchecks-part-${index + 1}/` } }),
    };
  });
  return `${JSON.stringify({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs })}\n`;
}

function runOf(document: ReportDocument, findings: readonly ReportedFinding[], fingerprints: string[]): object {
  const types = new Map(document.types.map((type) => [tagOf({ checker: type.checker, type: type.name }), type]));
  const groups = [...groupBy(findings, tagOf)];
  const ruleIndexes = new Map(groups.map(([tag], index) => [tag, index]));
  const rules = groups.map(([tag, [first]]) => ruleOf(tag, first, types.get(tag)));
  return {
    tool: { driver: { name: "runchecks", version: document.toolVersion, rules } },
    invocations: [
      {
        executionSuccessful: document.failures.length === 0,
        toolExecutionNotifications: [
          ...document.failures.map(({ checker, file, reason }) =>
            notification("error", `${checker}: ${reason}`, [file]),
          ),
          ...omissionsOf(document).map(({ text, files, isUsual }) =>
            notification(isUsual ? "note" : "warning", text, files),
          ),
        ],
      },
    ],
    columnKind: "utf16CodeUnits",
    results: findings.map((finding, index) => ({
      ruleId: tagOf(finding),
      ruleIndex: ruleIndexes.get(tagOf(finding)),
      level: finding.severity,
      message: messageOf(fullMessage(finding)),
      locations: [{ physicalLocation: { artifactLocation: artifactOf(finding.file), region: regionOf(finding) } }],
      relatedLocations: relatedLocationsOf(finding),
      codeFlows: codeFlowsOf(finding),
      fixes: fixesOf(finding),
      // GitHub's upload step adds its own `primaryLocationLineHash`, and warns if it finds another value there.
      partialFingerprints: { "runchecks/v1": fingerprints[index] },
    })),
  };
}

function notification(level: string, text: string, files: readonly string[]): object {
  const locations = files
    .slice(0, MOST_RELATED_LOCATIONS)
    .map((file) => ({ physicalLocation: { artifactLocation: artifactOf(file) } }));
  return { level, message: messageOf(text), locations };
}

function ruleOf(tag: string, first: ReportedFinding, type: ReportedType | undefined): object {
  const summary = type?.summary || `A finding of type ${first.type} from ${first.checker}.`;
  const explanation = type?.explanation || summary;
  const examples = [
    ["Bad", type?.bad],
    ["Good", type?.good],
  ].flatMap(([title, code]) => (code ? [{ title, code: code.trimEnd() }] : []));
  const suppression = `/* runchecks-ignore ${tag}: reason */`;
  return {
    id: tag,
    shortDescription: { text: summary.slice(0, LONGEST_DESCRIPTION) },
    fullDescription: { text: explanation.slice(0, LONGEST_DESCRIPTION) },
    help: {
      text: [
        explanation,
        ...examples.map(({ title, code }) => `${title}:\n${code}`),
        `To accept one finding: ${suppression}`,
      ].join("\n\n"),
      markdown: [
        explanation.replace(/[\\<*_[\]]/g, "\\$&"),
        ...examples.map(({ title, code }) => `**${title}**\n\n\`\`\`c\n${code}\n\`\`\``),
        `To accept one finding: \`${suppression}\``,
      ].join("\n\n"),
    },
    properties: { tags: [first.checker] },
  };
}

/** In SARIF, `{0}` is a placeholder and `[text](target)` a link; C text that looks like either is escaped. */
function messageOf(text: string): { text: string } {
  const plain = /\{\d+\}/.test(text) ? text.replace(/[{}]/g, "$&$&") : text;
  return { text: (plain.includes("](") ? plain.replace(/[\\[\]]/g, "\\$&") : plain) || "(no message)" };
}

function artifactOf(file: string): object {
  if (isAbsolute(file)) return { uri: pathToFileURL(file).href };
  const wellFormed = Buffer.from(file).toString();
  return { uri: wellFormed.split("/").map(encodeURIComponent).join("/"), uriBaseId: "%SRCROOT%" };
}

function regionOf(finding: ReportedFinding): object {
  const line = Math.max(finding.line, 1);
  const text = sourceLineOf(finding);
  const startColumn = finding.character ?? 1;
  const length = finding.character === undefined ? text?.length || 1 : markedLength(finding);
  const region = { startLine: line, startColumn, endLine: line, endColumn: startColumn + length };
  return text ? { ...region, snippet: { text: text.slice(startColumn - 1, startColumn - 1 + length) } } : region;
}

function fixesOf({ file, fix }: ReportedFinding): object[] | undefined {
  if (fix === undefined) return undefined;
  const replacements = fix.edits.map(({ start, end, text }) => ({
    deletedRegion: { startLine: start.line, startColumn: start.character, endLine: end.line, endColumn: end.character },
    insertedContent: { text },
  }));
  return [
    {
      description: messageOf(fix.isSafe ? fix.title : `${fix.title} (unsafe)`),
      artifactChanges: [{ artifactLocation: artifactOf(file), replacements }],
      properties: { safe: fix.isSafe },
    },
  ];
}

function codeFlowsOf({ continuations }: ReportedFinding): object[] | undefined {
  const locations = continuations.flatMap(({ text, location, isStep, code }) => {
    if (!isStep || location === undefined) return [];
    const region = { startLine: Math.max(location.line, 1), ...(code && { snippet: { text: code } }) };
    return {
      location: { physicalLocation: { artifactLocation: artifactOf(location.file), region }, message: messageOf(text) },
    };
  });
  return locations.length > 0 ? [{ threadFlows: [{ locations }] }] : undefined;
}

function relatedLocationsOf(finding: ReportedFinding): object[] | undefined {
  const related = finding.continuations.flatMap(({ text, location }, id) => {
    if (location === undefined || (location.file === finding.file && location.line === finding.line)) return [];
    const region = { startLine: Math.max(location.line, 1) };
    const physicalLocation = { artifactLocation: artifactOf(location.file), region };
    return [{ id, message: messageOf(text.trim()), physicalLocation }];
  });
  return related.length > 0 ? related.slice(0, MOST_RELATED_LOCATIONS) : undefined;
}
