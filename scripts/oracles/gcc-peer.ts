/**
 * Asks GCC and the engine for the same facts, hundreds of cases at a time. GCC's answers are read from an object file,
 * in which each follows a marker, so that a cross compiler serves as well as the native one.
 */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { checkInMemory } from "../../checkers/sparse/testing/support.ts";

export interface Peer {
  readonly command: readonly string[];
  readonly engineFlags: string;
  /** The arithmetic types that it has besides the standard ones. */
  readonly extraTypes: readonly string[];
}

const WIDE_FLOATS = ["_Float16", "_Float32", "_Float64", "_Float128", "_Float32x", "_Float64x"];
const WIDE_TYPES = [...WIDE_FLOATS, "__int128", "unsigned __int128"];

/** Without AVX-512, GCC's `_Alignof` understates how wide vectors are laid out. Without SSE, it computes in `long double`. */
export const PEERS: Readonly<Record<string, Peer>> = {
  x86_64: { command: ["x86_64-linux-gnu-gcc", "-mavx512f"], engineFlags: "--arch=x86_64", extraTypes: WIDE_TYPES },
  i386: {
    command: ["x86_64-linux-gnu-gcc", "-m32", "-mavx512f", "-mfpmath=sse"],
    engineFlags: "--arch=i386",
    extraTypes: WIDE_FLOATS,
  },
  arm64: { command: ["aarch64-linux-gnu-gcc"], engineFlags: "--arch=arm64", extraTypes: WIDE_TYPES },
};

export interface Case {
  readonly declarations: string;
  /** Integer constant expressions, or others that GCC can compute. */
  readonly facts: readonly string[];
  /** Typedef names, each with a member whose first bit is asked for. */
  readonly bitfields?: readonly (readonly [type: string, member: string])[];
}

export interface Generator {
  readonly prelude: (peer: Peer) => string;
  /** The names that it declares contain `seed`. */
  readonly make: (seed: number, peer: Peer) => Case;
  /** Whether a case that GCC warns of still has a meaning. */
  readonly allowsWarnings: boolean;
}

export interface Outcome {
  /** How many cases GCC accepted. */
  readonly compared: number;
  /** For each case that differs, its text and how. */
  readonly differences: readonly string[];
}

const MARKER_BYTES = 64;

/** GCC reports each case as a file of its own. The engine's diagnostics keep to the lines of the text. */
function sourceOf(prelude: string, texts: readonly string[]): string {
  return [prelude, ...texts.map((text, index) => `#line 1 "case-${index}"\n${text}`), ""].join("\n");
}

function withProbes({ declarations, facts, bitfields = [] }: Case, index: number): string {
  const probe = (name: string, member: string, value: string): string =>
    `struct { char marker[${MARKER_BYTES}]; ${member}; } ${name} = { "@${name}@", { ${value} } };`;
  return [
    declarations,
    probe(`facts_${index}`, `long long facts[${facts.length}]`, facts.join(", ")),
    ...bitfields.map(([type, member]) => probe(`bits_${type}_${member}`, `${type} value`, `.${member} = -1`)),
  ].join("\n");
}

/** Compiles again and again, each time without the cases that GCC complained of or crashed on, until there are none. */
async function compileAccepted(
  generator: Generator,
  peer: Peer,
  flags: readonly string[],
  made: readonly Case[],
  output: string,
): Promise<readonly Case[]> {
  const [program, ...words] = peer.command;
  const always = [
    "-std=gnu17",
    "-fno-diagnostics-show-caret",
    "-ftrack-macro-expansion=0",
    "-c",
    "-o",
    output,
    "-xc",
    "-",
  ];
  const input = sourceOf(generator.prelude(peer), made.map(withProbes));
  const result = await execa(program, [...words, ...flags, ...always], { input, reject: false, env: { LC_ALL: "C" } });
  const complaint = generator.allowsWarnings ? /^case-(\d+):.*error:/gm : /^case-(\d+):.*(?:error|warning):/gm;
  const refused = new Set([...(result.stderr ?? "").matchAll(complaint)].map(([, index]) => Number(index)));
  if (refused.size > 0)
    return compileAccepted(
      generator,
      peer,
      flags,
      made.filter((_, index) => !refused.has(index)),
      output,
    );
  if (result.failed) throw new Error(`${program} failed:\n${result.stderr || result.shortMessage}`);
  return made;
}

/** Every peer is little-endian. */
function answersOfGcc(object: Buffer, { facts, bitfields = [] }: Case, index: number): string[] {
  const after = (name: string): Buffer => object.subarray(object.indexOf(`@${name}@`) + MARKER_BYTES);
  const firstBit = (bytes: Buffer): number => {
    const offset = bytes.findIndex((byte) => byte !== 0);
    return offset * 8 + Math.log2(bytes[offset] & -bytes[offset]);
  };
  const values = after(`facts_${index}`);
  return [
    ...facts.map((_, fact) => String(values.readBigInt64LE(fact * 8))),
    ...bitfields.map(([type, member]) => String(firstBit(after(`bits_${type}_${member}`)))),
  ];
}

function answersOfEngine(prelude: string, cases: readonly Case[], flags: string): string[][] {
  const texts = cases.map(({ declarations, facts }, index) =>
    [declarations, ...facts.map((fact, number) => `long long fact_${index}_${number} = ${fact};`)].join("\n"),
  );
  const files = { "main.c": sourceOf(prelude, texts) };
  const { output, reports, failure } = checkInMemory(files, `${flags} -vdata`);
  if (failure !== undefined) throw new Error(failure.stack ?? failure.message);
  const values = new Map(
    [...output.matchAll(/symbol (fact_\w+):\n.*\n.*\n\tval = (.*)/g)].map(([, name, value]) => [name, value]),
  );
  const symbols = cases.some(({ bitfields }) => bitfields?.length)
    ? checkInMemory(files, `${flags} --emit=xml`).symbols
    : [];
  const byName = new Map(symbols.filter(({ kind }) => kind === "node").map((symbol) => [symbol.name, symbol]));
  const byId = new Map<unknown, (typeof symbols)[number]>(symbols.map((symbol) => [symbol.id, symbol]));
  let lastLine = prelude.split("\n").length;
  return cases.map(({ facts, bitfields = [] }, index) => {
    const firstLine = lastLine + 1;
    lastLine = firstLine + texts[index].split("\n").length;
    const error = reports.find(
      ({ severity, place }) => severity === "error" && place.line >= firstLine && place.line <= lastLine,
    );
    const bits = bitfields.map(([type, member]) => {
      const field = byId.get(byName.get(type)?.type?.base)?.children.find(({ name }) => name === member)?.type;
      return String(field && field.offset * 8 + (field.bitOffset ?? 0));
    });
    return [
      ...facts.map((_, number) => error?.text ?? values.get(`fact_${index}_${number}`) ?? "no constant"),
      ...bits,
    ];
  });
}

/** `flags` go to both. */
export async function compareWithGcc(
  generator: Generator,
  peer: Peer,
  seeds: readonly number[],
  flags: readonly string[] = [],
): Promise<Outcome> {
  const prelude = generator.prelude(peer);
  const made = seeds.map((seed) => generator.make(seed, peer));
  const folder = mkdtempSync(join(tmpdir(), "runchecks-gcc-"));
  const path = join(folder, "cases.o");
  const { cases, object } = await compileAccepted(generator, peer, flags, made, path)
    .then((accepted) => ({ cases: accepted, object: readFileSync(path) }))
    .finally(() => rmSync(folder, { recursive: true }));
  const ours = answersOfEngine(
    prelude,
    cases,
    [peer.engineFlags, "-std=gnu17 -Wno-one-bit-signed-bitfield", ...flags].join(" "),
  );
  const differences = cases.flatMap((one, index) => {
    const theirs = answersOfGcc(object, one, index);
    const questions = [...one.facts, ...(one.bitfields ?? []).map((pair) => `the first bit of ${pair.join(".")}`)];
    const wrong = theirs.findIndex((answer, number) => answer !== ours[index][number]);
    return wrong < 0
      ? []
      : [`${one.declarations}\n${questions[wrong]}: GCC gives ${theirs[wrong]}, the engine ${ours[index][wrong]}`];
  });
  return { compared: cases.length, differences };
}
