import { expect, test } from "vitest";
import { focusOn } from "./focus.ts";

const FILLER = "\tstep();\n".repeat(60);
const define = (name, ...calls) =>
  `static int ${name}(void)\n{\n${FILLER}${calls.map((call) => `\t${call};\n`).join("")}}\n\n`;
const FILE = `int limit;\n${define("leaf")}${define("middle", "leaf()")}${define("top", "middle()")}${define("user", "limit++")}${define("one")}${define("two")}`;
const withBodies = (now) =>
  Array.from(focusOn("a.c", FILE, now)?.text.matchAll(/(\w+)\(void\)\n\{\n\t/g) ?? [], ([, name]) => name);
const lineOf = (text, part) => text.slice(0, text.indexOf(part)).split("\n").length;
const finding = (line, message, more = {}) => ({ file: "a.c", line, message, continuations: [], ...more });

test("an edited function keeps its callers and callees, and a changed declaration its users", () => {
  expect(withBodies(FILE.replace("leaf();", "leaf(1);"))).toEqual(["leaf", "middle", "top"]);
  expect(withBodies(FILE.replace("\tlimit++;\n", ""))).toEqual(["user"]);
  expect(withBodies(FILE.replace("int limit", "long limit"))).toEqual(["user"]);
});

test("a changed directive, or a short file, takes a whole check", () => {
  expect(focusOn("a.c", FILE, `#include <a.h>\n${FILE}`)).toBeUndefined();
  expect(focusOn("a.c", define("one"), `\n${define("one")}`)).toBeUndefined();
});

test("findings are new in the edited function, and move along in the others", () => {
  const now = FILE.replace("\tleaf();", "\tfirst();\n\tleaf();");
  const focus = focusOn("a.c", FILE, now);
  const whole = [finding(lineOf(FILE, "leaf();"), "mended"), finding(lineOf(FILE, "limit++"), "stays")];
  const fresh = finding(lineOf(now, "first()"), "new");
  expect(focus?.merge(whole, [fresh, finding(lineOf(now, "int one"), "of an emptied body")])).toEqual([
    finding(lineOf(now, "limit++"), "stays"),
    fresh,
  ]);
  expect(focus?.merge(whole, [finding(lineOf(now, "int one"), "syntax", { hidesCode: true })])).toBeUndefined();
});
