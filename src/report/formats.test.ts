import { createRequire } from "node:module";
import Ajv from "ajv";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { describe, expect, test } from "vitest";
import { HOSTILE, MIXED, sampleDocument, sampleFinding } from "../testing/sample-report.ts";
import { renderGithub } from "./github.ts";
import { renderGitlab } from "./gitlab.ts";
import { renderJunit } from "./junit.ts";
import { renderSarif } from "./sarif.ts";
import { renderSummary } from "./summary.ts";

describe("sarif", () => {
  const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
  const ajv = new Ajv({ schemaId: "auto", format: "full", logger: false });
  ajv.addMetaSchema(createRequire(import.meta.url)("ajv/lib/refs/json-schema-draft-04.json"));
  const validate = ajv.compile(schema);
  const log = JSON.parse(renderSarif(MIXED));

  test("meets the schema, with findings and without", () => {
    for (const candidate of [log, JSON.parse(renderSarif(sampleDocument([])))]) {
      validate(candidate);
      expect(validate.errors).toBeNull();
    }
    expect(validate({ ...log, version: "3" })).toBe(false);
  });

  test("has what GitHub requires of rules and results", () => {
    const [{ tool, results }] = log.runs;
    for (const rule of tool.driver.rules) {
      expect([rule.shortDescription.text, rule.fullDescription.text, rule.help.text]).not.toContain("");
    }
    for (const result of results) expect(tool.driver.rules[result.ruleIndex].id).toBe(result.ruleId);
    expect(results[0].locations[0].physicalLocation).toEqual({
      artifactLocation: { uri: "net/a.c", uriBaseId: "%SRCROOT%" },
      region: { startLine: 3, startColumn: 9, endLine: 3, endColumn: 13, snippet: { text: "user" } },
    });
    expect(new Set(results.map((result) => result.partialFingerprints["runchecks/v1"])).size).toBe(4);
  });

  test("keeps odd names and tells of failures", () => {
    const [{ results, invocations }] = log.runs;
    expect(decodeURIComponent(results[2].locations[0].physicalLocation.artifactLocation.uri)).toBe(`odd/${HOSTILE}.c`);
    expect(results[2].relatedLocations[0].physicalLocation.artifactLocation.uri).toBe("file:///usr/include/a%20b.h");
    expect(invocations[0].executionSuccessful).toBe(false);
  });

  test("starts a new run at GitHub's limit of results", () => {
    const { runs } = JSON.parse(renderSarif(sampleDocument(Array(25_001).fill(sampleFinding()))));
    expect(runs.map((run) => [run.results.length, run.automationDetails?.id])).toEqual([
      [25_000, undefined],
      [1, "runchecks-part-2/"],
    ]);
  });
});

describe("gitlab", () => {
  test("gives every finding and failure an entry with its own fingerprint", () => {
    const issues = JSON.parse(renderGitlab(MIXED));
    expect(issues.map((issue) => issue.severity)).toEqual(["blocker", "major", "major", "critical", "minor"]);
    expect(new Set(issues.map((issue) => issue.fingerprint)).size).toBe(5);
    expect(issues[1]).toMatchObject({
      description: "SPARSE:NO_DEREF: dereference of noderef expression",
      check_name: "SPARSE:NO_DEREF",
      location: { path: "net/a.c", lines: { begin: 3 } },
    });
    expect(issues[4].location.lines.begin).toBe(1);
  });

  test("keeps a fingerprint when the line moves", () => {
    const at = (line: number) => JSON.parse(renderGitlab(sampleDocument([sampleFinding({ line })])))[0].fingerprint;
    expect(at(3)).toBe(at(300));
  });
});

describe("github", () => {
  test("writes one command for each finding", () => {
    expect(renderGithub(sampleDocument([sampleFinding()]))).toBe(
      "::warning file=net/a.c,line=3,col=9,title=SPARSE%3ANO_DEREF::dereference of noderef expression\n",
    );
  });

  test("lets no text start a command of its own", () => {
    const finding = sampleFinding({ file: "a,b:c.c", message: "100%0A\n::error::x ##[error]y" });
    expect(renderGithub(sampleDocument([finding]))).toBe(
      "::warning file=a%2Cb%3Ac.c,line=3,col=9,title=SPARSE%3ANO_DEREF::100%250A%0A::error::x ##\u200b[error]y\n",
    );
  });
});

test("junit is well formed and counts passes, findings and failures", () => {
  const xml = renderJunit(MIXED);
  expect(XMLValidator.validate(xml)).toBe(true);
  const parser = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "", htmlEntities: true });
  const { testsuites } = parser.parse(xml);
  expect(testsuites).toMatchObject({ tests: "6", failures: "4", errors: "1" });
  expect(testsuites.testsuite[1].testcase.failure.message).toBe(HOSTILE.replace("\x1b", "\ufffd"));
});

test("the summary counts by checker, type and folder", () => {
  const findings = [sampleFinding(), sampleFinding(), sampleFinding({ file: "b.c", type: "X", severity: "error" })];
  expect(renderSummary(sampleDocument(findings))).toBe(`\
findings   errors warnings    notes  checker
       3        1        2        0  sparse

findings   errors warnings    notes  type
       2        0        2        0  SPARSE:NO_DEREF
       1        1        0        0  SPARSE:X

findings   errors warnings    notes  folder
       2        0        2        0  net
       1        1        0        0  .
`);
});
