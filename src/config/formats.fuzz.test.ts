import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fuzz } from "../testing/fuzz.ts";
import { PACKAGE_CONFIG } from "./cascade.ts";
import { parseCfg, quoteWord } from "./cfg-format.ts";
import { interpret } from "./directives.ts";
import { ConfigError } from "./rules.ts";
import { parseYaml } from "./yaml-format.ts";

const CFG = `checker lint ./lint "a b" # why\ncflags\nexcept ODD a.c 'b c.c' **/{d,e}[0-9].c\npervasive A,B\nrun all\n`;
const YAML = `run: [lint]
checkers:
  lint:
    command: ./lint "a b"
    cflags: true
    typedef: { ODD: ['odd (\\w+)', even] }
    except:
      ODD: &files [a.c, "**/*.h"]
      UGLY: *files
  checkpatch: { line_len: 80, pervasive: SPACING }
`;

test.each([
  ["runchecks.cfg", parseCfg, [CFG, readFileSync(PACKAGE_CONFIG, "utf8")]],
  ["runchecks.yaml", parseYaml, [YAML]],
])("a damaged %s is read, or refused with a line", (name, parse, samples) => {
  fuzz(samples, (text) => {
    try {
      for (const { suppressions } of interpret(parse(text, `/${name}`)).checkers.values()) {
        for (const { covers } of suppressions) covers("/d1.c");
      }
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      expect(error.origin.line).toBeGreaterThan(0);
    }
  });
});

test("a quoted word is read back as it was", () => {
  fuzz(["a b.c", "it's", "#x"], (text) => {
    const word = text.replace(/[\r\n]/g, "");
    expect([...parseCfg(`except ${quoteWord(word)}`, "/f")][0].words).toEqual([word]);
  });
});
