/** The part of the HTML report that shows a review: the table, and the findings within each patch's diff. */
import { groupBy } from "../base/collections.ts";
import { linesOf } from "../series/patch-text.ts";
import { mendingLine, type ReportDocument } from "./document.ts";
import { placerIn } from "./in-diff.ts";
import { seriesTable } from "./series-text.ts";

/** `places` has, for each finding, its patch, the index of its line there or -1, and what mends it. */
export function seriesData({ patches, findings }: ReportDocument): object | undefined {
  if (patches === undefined) return undefined;
  const lines = patches.map(linesOf);
  const placers = lines.map(placerIn);
  const byPatch = groupBy(findings, ({ patch }) => patch);
  return {
    table: seriesTable(patches),
    patches: patches.map(({ number, subject, commit, author, notes }, index) => ({
      heading: `[${number}/${patches.length}] ${subject}`,
      origin: [commit?.slice(0, 12), author].filter(Boolean).join(" "),
      notes,
      isClean: !byPatch.has(number),
      lines: lines[index].map(({ text, kind, file, line }) => [text, kind, file, line]),
    })),
    places: findings.map((finding) => {
      const index = (finding.patch ?? 1) - 1;
      return [index, placers[index]?.(finding) ?? -1, mendingLine(finding)[0] ?? ""];
    }),
  };
}

/** Runs in the browser, with the functions of `PAGE_SCRIPT`. A file's lines are drawn when it is opened. */
export const SERIES_SCRIPT = `
function drawTable() {
  const [heading, ...rows] = data.series.table;
  const rowOf = (cells, index) => element("tr", "", ...cells.map((text, column) => {
    if (column < cells.length - 1) {
      const parts = text.split(/( )/).map((word) =>
        element("span", /^(\\+[1-9]|failed)/.test(word) ? "brought" : /^-[1-9]/.test(word) ? "fixed" : "", word));
      return element("td", "", ...parts);
    }
    const link = element("a", "", text);
    link.href = "#patch-" + (index + 1);
    return element("td", "", link);
  }));
  byId("series").hidden = false;
  byId("series").lastChild.append(element("tr", "", ...heading.map((text) => element("th", "", text))), ...rows.map(rowOf));
}

function remarkOf(finding, withExcerpt) {
  const card = cardOf(withExcerpt ? finding : { ...finding, excerpt: [] });
  if (finding.mending) card.append(element("p", "fixed", finding.mending));
  return card;
}

function partOf(name, lines, remarks) {
  const part = element("details", "part", element("summary", "", name));
  const draw = () => {
    if (part.children.length > 1) return;
    const diff = element("div", "diff");
    for (const { index, text, kind, line } of lines) {
      const label = kind === "added" || kind === "context" ? line : "";
      diff.append(element("div", "line " + kind, element("span", "number", label), element("code", "", text)));
      diff.append(...remarks.filter(({ at }) => at === index).map((finding) => remarkOf(finding, false)));
    }
    part.append(diff);
  };
  part.open = lines.some(({ index }) => remarks.some(({ at }) => at === index));
  part.addEventListener("toggle", draw);
  if (part.open) draw();
  return part;
}

function patchesWith(findings) {
  return data.series.patches.map((patch, number) => {
    const remarks = findings.filter((finding) => finding.patch === number);
    const files = new Map();
    for (const [index, [text, kind, file, line]] of patch.lines.entries()) {
      if (!files.has(file)) files.set(file, []);
      files.get(file).push({ index, text, kind, line });
    }
    files.delete("");
    const outside = remarks.filter(({ at }) => at < 0).map((finding) => remarkOf(finding, true));
    const section = element("section", "patch",
      element("h2", "", patch.heading),
      element("p", "legend", [patch.origin, patch.isClean ? "no new findings" : ""].filter(Boolean).join(": ")),
      ...patch.notes.map((note) => element("p", "omitted", note)),
      ...[...files].map(([file, lines]) => partOf(file, lines, remarks)),
      ...(outside.length > 0 ? [element("h3", "", "Outside the diff"), ...outside] : []));
    section.id = "patch-" + (number + 1);
    return section;
  });
}
`;

export const SERIES_STYLE = `
#series { margin-bottom: .8rem; overflow-x: auto; }
table { border-collapse: collapse; }
th, td { padding: .15rem .7rem; border-top: 1px solid var(--rule); color: var(--faint); text-align: right;
  white-space: nowrap; font-variant-numeric: tabular-nums; }
th:last-child, td:last-child { width: 100%; text-align: left; }
a { color: var(--note); }
.brought { color: var(--error); font-weight: 700; }
.fixed { color: var(--fixed); font-weight: 600; }
.patch { margin-bottom: .8rem; scroll-margin-top: 3.5rem; overflow-wrap: anywhere; }
.patch > p { margin: 0 0 .4rem; }
.patch h3 { margin: .6rem 0 .4rem; font-size: .9rem; }
.omitted { color: var(--warning); white-space: pre-wrap; }
.part { margin-bottom: .4rem; padding: 0; border-color: var(--rule); overflow: hidden; }
.part summary { padding: .3rem .6rem; background: var(--page); color: inherit; cursor: pointer; }
.line { display: flex; font: 12.5px/1.5 ui-monospace, "DejaVu Sans Mono", monospace; }
.line code { min-width: 0; min-height: 1.5em; font: inherit; white-space: pre-wrap; }
.added { background: var(--added); }
.removed { background: var(--removed); }
.header, .hunk { color: var(--faint); }
.diff article { margin: .3rem .6rem .4rem 4rem; }
`;
