import { expect, test } from "vitest";
import { outlineOf } from "../workspace/outline.ts";
import { Source } from "../workspace/sources.ts";
import { identityOf } from "./identity.ts";

test.each([
  ["static int __init\nprobe(struct a *a)\n\t__acquires(a)\n{\n\tHERE;\n}", "probe"],
  ["static int probe(int HERE)\n{\n}", "probe"],
  ["SYSCALL_DEFINE1(close, int, fd)\n{\n\tHERE;\n}", "SYSCALL_DEFINE1(close)"],
  ["static const struct ops my_ops __initconst = {\n\t.a = HERE,\n};", "my_ops"],
  ["struct thing {\n\tint HERE;\n};", "struct thing"],
  ["#define TWICE(x) \\\n\tHERE", "TWICE"],
  ['void f(void)\n{\n\tputs("}"); /* } */\n\tHERE;\n}', "f"],
  ["void f(void)\n{\n#if A\n\tif (a) {\n#else\n\tif (b) {\n#endif\n\t}\n}\nvoid g(void) { HERE; }", "g"],
  ["void f(void)\n{\n}\nint HERE;", undefined],
])("the scope in %j is %s", (text, scope) => {
  expect(outlineOf(text).scopes[text.split("HERE")[0].split("\n").length]).toBe(scope);
});

test.each([
  ["preceding lock on line 1520", "preceding lock on line N"],
  ["redeclared (originally declared at ../include/x-y.h:12)", "redeclared (originally declared at FILE:N)"],
  ["symbol '__UNIQUE_ID_x_123' shadows an earlier one", "symbol '__UNIQUE_ID_x_N' shadows an earlier one"],
  ["cast to restricted __le32", "cast to restricted __le32"],
  ["spaces preferred around that '/'", "spaces preferred around that '/'"],
])("the message %j is known as %j", (message, expected) => {
  const finding = { checker: "x", type: "Y", file: "/a.c", line: 0, severity: "note", continuations: [] } as const;
  expect(identityOf({ ...finding, message }, new Source("")).message).toBe(expected);
});
