/** The edits by which a finding is accepted: a comment beside it, or a line in the nearest config. */
import { dirname, relative } from "node:path";
import { isComment, tokensAndComments } from "../../checkers/support/c-tokens.ts";
import { type LinedText, narrowed, type Replacement } from "../../checkers/support/edits.ts";
import { parseCfg, quoteWord } from "../config/cfg-format.ts";
import { tagOf } from "../findings/step.ts";
import { INLINE_MARKER } from "../gate/ignore-comments.ts";
import type { Shown } from "./open-file.ts";

/** The protocol has no way to ask for it. */
const REASON = "TODO: give the reason";

const insertion = (offset: number, text: string): Replacement => ({ start: offset, end: offset, text });

/** Usually on a line of its own, above the finding's. */
export function ignoreComment(finding: Shown, lined: LinedText): Replacement | undefined {
  const { line } = finding;
  const start = lined.starts[line - 1];
  if (start === undefined) return undefined;
  const directive = `${INLINE_MARKER} ${tagOf(finding)}: ${REASON}`;
  const text = lined.line(line);
  const [indent] = /^[ \t]*/.exec(text) ?? [""];
  const around = tokensAndComments(lined.text).find((token) => token.start < start && start < token.end);
  // A comment covers all of its own lines, and cannot hold another.
  if (around?.text.startsWith("/*")) return insertion(start, `${indent}* ${directive}\n`);
  if (around !== undefined) return isComment(around.text) ? insertion(start, `${directive} \\\n`) : undefined;
  // The licence must stay on the first line.
  if (line === 1 && text.includes("SPDX-License-Identifier")) return undefined;
  const splice = line > 1 && lined.line(line - 1).endsWith("\\") ? " \\" : "";
  return insertion(start, `${indent}/* ${directive} */${splice}\n`);
}

function exceptInCfg({ checker, type }: Shown, name: string, config: string, text: string): string {
  const current = [...parseCfg(text, config)].findLast((directive) => directive.name === "checker")?.words[0];
  const lineEnd = /[^\r\n]$/.test(text) ? "\n" : "";
  const heading = current?.toLowerCase() === checker ? "" : `${text.trim() === "" ? "" : "\n"}checker ${checker}\n`;
  return `${text}${lineEnd}${heading}except ${type} ${quoteWord(name)}\n`;
}

async function exceptInYaml({ checker, type }: Shown, name: string, text: string): Promise<string> {
  const { isMap, isScalar, isSeq, parseDocument } = await import("yaml");
  const document = parseDocument(text, { schema: "failsafe" });
  const path: string[] = [];
  // Names may be in either case, and a key may have no value yet.
  for (const wanted of ["checkers", checker, "except", type]) {
    if (!isMap(document.getIn(path, true))) {
      if (path.length === 0) document.contents = document.createNode({}) as typeof document.contents;
      else document.setIn(path, document.createNode({}));
    }
    const parent = document.getIn(path, true);
    const keys = isMap(parent) ? parent.items.map(({ key }) => String(isScalar(key) ? key.value : key)) : [];
    path.push(keys.find((key) => key.toLowerCase() === wanted.toLowerCase()) ?? wanted);
  }
  const files = document.getIn(path, true);
  if (isSeq(files)) files.add(document.createNode(name));
  else if (isScalar(files) && files.value) files.value = `${files.value} ${quoteWord(name)}`;
  else document.setIn(path, document.createNode([name], { flow: true }));
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

export async function exceptRule(finding: Shown, config: string, { text }: LinedText): Promise<Replacement> {
  const name = relative(dirname(config), finding.file);
  const changed = config.endsWith(".cfg")
    ? exceptInCfg(finding, name, config, text)
    : await exceptInYaml(finding, name, text);
  return narrowed(text, { start: 0, end: text.length, text: changed });
}
