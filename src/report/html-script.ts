/** Runs in the browser. It draws one page of findings at a time, so its cost hardly depends on how many there are. */
export const PAGE_SCRIPT = `
"use strict";
const PAGE_SIZE = 100;
const MOST_BARS = 200;
const MOST_NAMES = 50;
const SEVERITIES = ["error", "warning", "note"];
const FACETS = { checker: "All checkers", severity: "All severities", tag: "All types", folder: "All folders" };

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const textAt = (index) => data.strings[index];
const explanations = new Map(data.explanations);
const findings = data.rows.map(([names, numbers, continuations, excerpt, steps], index) => {
  const [file, checker, tag, severity, message, scope] = names.map(textAt);
  const [line, column, character, length, firstLine] = numbers;
  const folder = file.includes("/") ? file.slice(0, file.lastIndexOf("/")) || "/" : ".";
  const place = file + (line ? ":" + line : "") + (line && column ? ":" + column : "");
  const words = [place, tag, message, scope, ...[...continuations, ...steps.flat()].map(textAt)].join(" ").toLowerCase();
  const [patch, at, mending] = data.series?.places[index] ?? [];
  return { place, folder, checker, tag, severity, message, scope, words, line, character, length, firstLine,
    continuations, excerpt, steps, patch, at, mending };
});
let shown = findings;
let page = 0;

function element(name, className, ...children) {
  const node = document.createElement(name);
  node.className = className;
  node.append(...children);
  return node;
}

const number = (value) => value.toLocaleString("en");
const counted = (value, noun) => number(value) + " " + noun + (value === 1 ? "" : "s");

function excerptOf(finding) {
  return element("pre", "", ...finding.excerpt.map(textAt).map((text, offset) => {
    const line = finding.firstLine + offset;
    const start = finding.character - 1;
    const end = start + finding.length;
    const parts = line === finding.line && start >= 0
      ? [text.slice(0, start), element("mark", "", text.slice(start, end)), text.slice(end)]
      : [text];
    const className = line === finding.line ? "here" : "";
    return element("div", className, element("span", "number", line), element("code", "", ...parts));
  }));
}

function pathOf(steps) {
  return element("ol", "path", ...steps.map((step) => {
    const [place, text, code] = step.map(textAt);
    return element("li", "", element("span", "place", place), " " + text, element("code", "", code));
  }));
}

function cardOf(finding) {
  const card = element("article", finding.severity,
    element("p", "", element("span", "tag", finding.tag), element("span", "place", finding.place),
      element("span", "function", finding.scope && " in " + finding.scope)),
    element("p", "", element("span", "severity", finding.severity + ": "), finding.message));
  if (finding.continuations.length > 0) {
    card.append(element("p", "continuation", finding.continuations.map(textAt).join("\\n")));
  }
  if (finding.excerpt.length > 0) card.append(excerptOf(finding));
  if (finding.steps.length > 0) card.append(pathOf(finding.steps));
  return card;
}

function drawPage() {
  const start = page * PAGE_SIZE;
  const end = Math.min(start + PAGE_SIZE, shown.length);
  const range = shown.length > PAGE_SIZE ? number(start + 1) + " to " + number(end) + " of " : "";
  const none = findings.length > 0 ? "No finding matches the filters" : "No findings";
  byId("count").textContent = shown.length > 0 ? range + counted(shown.length, "finding") : none;
  byId("previous").disabled = page === 0;
  byId("next").disabled = end === shown.length;
  const drawn = shown.slice(start, end);
  byId("findings").replaceChildren(...(data.series ? patchesWith(drawn) : drawn.map(cardOf)));
}

function barOf(facet, name, counts, largest) {
  const segments = SEVERITIES.filter((severity) => counts[severity] > 0).map((severity) => {
    const segment = element("i", severity);
    segment.style.width = (100 * counts[severity]) / largest + "%";
    return segment;
  });
  const bar = element("button", "", element("span", "label", name), element("span", "bar", ...segments),
    element("span", "amount", number(counts.all)));
  const chosen = byId(facet).value === name;
  bar.title = name + ": " + SEVERITIES.map((severity) => counted(counts[severity], severity)).join(", ");
  bar.setAttribute("aria-pressed", chosen);
  bar.addEventListener("click", () => {
    byId(facet).value = chosen ? "" : name;
    applyFilters();
  });
  return bar;
}

// A chart ignores its own filter, so that the other bars stay there to be chosen.
function drawChart(facet, candidates) {
  const groups = new Map();
  for (const finding of filtered(candidates, facet)) {
    if (!groups.has(finding[facet])) groups.set(finding[facet], { all: 0, error: 0, warning: 0, note: 0 });
    const counts = groups.get(finding[facet]);
    counts.all++;
    counts[finding.severity]++;
  }
  const sorted = [...groups].sort((left, right) => right[1].all - left[1].all);
  const bars = sorted.slice(0, MOST_BARS).map(([name, counts]) => barOf(facet, name, counts, sorted[0][1].all));
  if (sorted.length > MOST_BARS) bars.push(element("p", "", "and " + number(sorted.length - MOST_BARS) + " more"));
  byId(facet + "-total").textContent = "(" + number(sorted.length) + ")";
  byId(facet + "-chart").replaceChildren(...bars);
}

function filtered(candidates, ignoredFacet) {
  const wanted = Object.keys(FACETS).map((facet) => [facet, byId(facet).value])
    .filter(([facet, value]) => facet !== ignoredFacet && value !== "");
  return candidates.filter((finding) => wanted.every(([facet, value]) => finding[facet] === value));
}

function applyFilters() {
  const words = byId("search").value.toLowerCase().split(" ");
  const candidates = findings.filter((finding) => words.every((word) => finding.words.includes(word)));
  shown = filtered(candidates);
  page = 0;
  byId("explanation").textContent = explanations.get(byId("tag").value) ?? "";
  byId("explanation").hidden = byId("explanation").textContent === "";
  drawChart("tag", candidates);
  drawChart("folder", candidates);
  drawPage();
}

function turnPage(step) {
  page += step;
  drawPage();
  scrollTo(0, Math.min(scrollY, byId("charts").offsetTop + byId("charts").offsetHeight));
}

const { filesChecked, filesSkipped, filesFailed, findingsSuppressed } = data.totals;
byId("totals").textContent = counted(findings.length, "finding") + ", " + number(findingsSuppressed) + " suppressed. "
  + counted(filesChecked, "file") + " checked, " + number(filesSkipped) + " skipped, "
  + number(filesFailed) + " failed.";
byId("failures").hidden = data.failures.length === 0;
byId("failures").firstChild.textContent = "Incomplete: " + counted(data.failures.length, "check") + " failed to run";
for (const { file, checker, reason } of data.failures) {
  byId("failures").lastChild.append(element("li", "", file + ": " + checker + ": " + reason));
}
byId("omissions").hidden = data.omissions.length === 0;
byId("omissions").open = data.omissions.some(({ isUsual }) => !isUsual);
byId("omissions").firstChild.textContent = "Skipped or partly checked";
for (const { files, text } of data.omissions) {
  const names = files.slice(0, MOST_NAMES).join(", ") + (files.length > MOST_NAMES ? ", ..." : "");
  byId("omissions").lastChild.append(element("li", "", names + ": " + text));
}
for (const [facet, all] of Object.entries(FACETS)) {
  const names = [...new Set(findings.map((finding) => finding[facet]))].sort();
  byId(facet).append(new Option(all, ""), ...names.map((name) => new Option(name, name)));
}
byId("filters").hidden = byId("charts").hidden = findings.length === 0;
if (data.series) drawTable();
byId("filters").addEventListener("input", applyFilters);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("clear").addEventListener("click", () => {
  byId("filters").reset();
  applyFilters();
});
byId("previous").addEventListener("click", () => turnPage(-1));
byId("next").addEventListener("click", () => turnPage(1));
applyFilters();
`;
