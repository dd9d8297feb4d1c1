import { createHash } from "node:crypto";
import { tagOf } from "../findings/step.ts";
import { omissionsOf } from "./accounts.ts";
import { continuationLines, headline, markedLength, type ReportDocument } from "./document.ts";
import { PAGE_SCRIPT } from "./html-script.ts";
import { SERIES_SCRIPT, SERIES_STYLE, seriesData } from "./html-series.ts";
import { PAGE_STYLE } from "./html-style.ts";

/**
 * One page that needs nothing else. Users' text reaches it only as JSON, which the script puts into text nodes;
 * the content security policy lets nothing else run or load.
 */
export function renderHtml(document: ReportDocument): string {
  const [script, style] = document.patches
    ? [PAGE_SCRIPT + SERIES_SCRIPT, PAGE_STYLE + SERIES_STYLE]
    : [PAGE_SCRIPT, PAGE_STYLE];
  const policy = `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>runchecks report</title>
<style>${style}</style>
</head>
<body>
<header><h1>runchecks report</h1><p id="totals"></p></header>
<noscript>This report needs JavaScript.</noscript>
<details id="failures" open hidden><summary></summary><ul></ul></details>
<details id="omissions" hidden><summary></summary><ul></ul></details>
<section id="series" hidden><h2>Patches <span class="legend">(+new -fixed)</span></h2><table></table></section>
<form id="filters" role="search">
<input id="search" type="search" placeholder="Search files, functions and messages" aria-label="Search">
<select id="checker" aria-label="Checker"></select>
<select id="severity" aria-label="Severity"></select>
<select id="tag" aria-label="Type"></select>
<select id="folder" aria-label="Folder"></select>
<button id="clear" type="button">Clear</button>
</form>
<div id="charts">
<section><h2>By type <span id="tag-total" class="legend"></span></h2><div id="tag-chart" class="chart"></div></section>
<section><h2>By folder <span id="folder-total" class="legend"></span></h2><div id="folder-chart" class="chart"></div></section>
</div>
<nav>
<span id="count" role="status"></span>
<span class="legend"><i class="error"></i>error <i class="warning"></i>warning <i class="note"></i>note</span>
<button id="previous" type="button">Previous</button>
<button id="next" type="button">Next</button>
</nav>
<p id="explanation" hidden></p>
<main id="findings"></main>
<script id="data" type="application/json">${JSON.stringify(pageData(document)).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}

function hashOf(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

/** Findings are rows of indexes into one list of strings, since paths, messages and source lines repeat. */
function pageData(document: ReportDocument): object {
  const { findings, failures, totals, types } = document;
  const strings = new Map<string, number>();
  const indexOf = (text: string): number => {
    if (!strings.has(text)) strings.set(text, strings.size);
    return strings.get(text) ?? 0;
  };
  const rows = findings.map((finding) => [
    [finding.file, finding.checker, tagOf(finding), finding.severity, headline(finding), finding.function ?? ""].map(
      indexOf,
    ),
    [finding.line, finding.column ?? 0, finding.character ?? 0, markedLength(finding), finding.excerpt?.firstLine ?? 0],
    continuationLines({ ...finding, continuations: finding.continuations.filter(({ isStep }) => !isStep) }).map(
      indexOf,
    ),
    (finding.excerpt?.lines ?? []).map(indexOf),
    finding.continuations.flatMap(({ isStep, location, text, code = "" }) =>
      isStep && location ? [[`${location.file}:${location.line}`, text, code].map(indexOf)] : [],
    ),
  ]);
  const explanations = types.map((type) => [
    tagOf({ checker: type.checker, type: type.name }),
    type.explanation ?? type.summary ?? "",
  ]);
  // A review names its omissions under each patch.
  const series = seriesData(document);
  return {
    totals,
    failures,
    omissions: series ? [] : omissionsOf(document),
    series,
    explanations,
    rows,
    strings: [...strings.keys()],
  };
}
