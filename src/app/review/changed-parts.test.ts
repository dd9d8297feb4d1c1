import { expect, test } from "vitest";
import { Source } from "../../workspace/sources.ts";
import { changedParts } from "./changed-parts.ts";

const definition = (index: number) => `/*\n\n */\nint f${index}(void)\n{\n\tint a;\n\n\treturn ${index};\n}\n`;
const LONG = ["// licence\n", ...Array.from({ length: 40 }, (_, index) => definition(index))].join("\n");

function keptOf(after: string): string[] | undefined {
  const sources = [LONG, after].map((text) => new Source(text));
  return changedParts(sources[0], sources[1])?.map((ranges, side) =>
    ranges.flatMap(({ first, last }) => sources[side].lines.slice(first - 1, last)).join("\n"),
  );
}

test("a long file is cut down to its head and to whole definitions around the changes", () => {
  const edited = definition(7).replace("\tint a;\n", "");
  expect(keptOf(LONG.replace(definition(7), edited))).toEqual(
    [definition(7), edited].map((text) => `// licence\n\n${text}`),
  );
});

test("a change beside a gap or at the end takes its neighbour along", () => {
  expect(keptOf(LONG.replace(definition(7), `\n${definition(7)}`))?.[1]).toContain(
    `${definition(6)}\n\n${definition(7)}`,
  );
  expect(keptOf(`${LONG}int x;\n`)?.[1]).toBe(`// licence\n\n${definition(39)}int x;`);
});

test("a short file is left whole", () => {
  expect(keptOf(definition(1))).toBeUndefined();
});
