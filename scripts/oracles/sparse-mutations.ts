/** Valid files with one token deleted, added, replaced or moved. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../fuzz/random.ts";
import { findCases } from "../suite/run-case.ts";
import { compareWithSparse, type Probe } from "./sparse-peer.ts";

/** With the blanks before it. */
const TOKEN =
  /\s*(?:L?"(?:\\.|[^"\n])*"|L?'(?:\\.|[^'\n])*'|\d[\w.]*|\w+|\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|[-+*/%&|^<>=!]=|\S)/g;
const NEW_TOKENS =
  `( ) { } [ ] ; , : ? * & = + - ++ ! ~ < == . -> ... 0 1 1.5 "s" 'c' name void char int long unsigned float
  struct union enum typedef static extern register inline const volatile typeof sizeof
  if else while do for switch case default break continue goto return`.split(/\s+/);
const FLAGS = "-Wno-decl";
const LONGEST_SOURCE = 3000;

/** The tokens of those files in the folders that include no other, and in which neither tool finds a fault. */
export async function validFiles(folders: readonly string[], keep?: string): Promise<string[][]> {
  const probes = folders
    .flatMap((folder) => findCases(folder).map((file) => readFileSync(join(folder, file), "latin1")))
    .map((text) => ({ source: `${text.replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, "").trim()}\n`, flags: FLAGS }))
    .filter(({ source }) => source.length > 1 && source.length <= LONGEST_SOURCE && !/#\s*include/.test(source));
  return (await compareWithSparse(probes, keep))
    .filter(({ theirs, ours }) => theirs.length + ours.length === 0)
    .map(({ source }) => source.match(TOKEN) ?? []);
}

export function mutation(files: readonly (readonly string[])[], seed: number): Probe {
  const random = new Random(seed);
  const tokens = [...random.pick(files)];
  const at = random.below(tokens.length);
  const blanks = tokens[at].slice(0, tokens[at].search(/\S/));
  const other = `${blanks || " "}${random.pick(random.oneIn(2) ? tokens : NEW_TOKENS).trim()} `;
  const replacements = [[`${blanks} `], [other], [other, ` ${tokens[at].trim()}`]];
  if (random.oneIn(8) && at > 0) tokens.splice(at - 1, 2, ` ${tokens[at]}`, ` ${tokens[at - 1]} `);
  else tokens.splice(at, 1, ...random.pick(replacements));
  return { source: `${tokens.join("")}\n`, flags: FLAGS };
}
