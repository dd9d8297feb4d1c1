import { expect, test } from "vitest";
import { scratchTree } from "../testing/scratch.ts";

const SOURCE = `
int bus_get(int timeout, int *bus);
void bus_put(int *bus);
static int transfer(int *bus, int busy)
{
	if (bus_get(10, bus))
		return -1;
	if (busy)
		return -2;
	bus_put(bus);
	return 0;
}
`;
const LEAK = "SPARSE:CONTEXT: warning: context imbalance in 'transfer' - 'bus' is still held on return";

test("lock lines add up, and a cached result does not outlive a change to them", async () => {
  const tree = scratchTree({ "runchecks.cfg": "run sparse\nlock release bus_put", "sub/a.c": SOURCE });
  tree.write({ "sub/runchecks.cfg": "checker sparse\nlock acquire bus_get arg=2 when=zero" });
  expect((await tree.run("--untrusted", "sub")).stderr).toContain(LEAK);
  tree.write({ "sub/runchecks.cfg": "lock ignore bus_put" });
  expect((await tree.run("sub")).status).toBe(0);
});

test("runchecks.yaml takes a list of lines", async () => {
  const yaml = "run: [sparse]\ncheckers:\n  sparse:\n    lock: [acquire bus_get arg=2 when=zero, release bus_put]";
  const { stderr } = await scratchTree({ "runchecks.yaml": yaml, "a.c": SOURCE }).run("a.c");
  expect(stderr).toContain(LEAK);
});

test.each([
  [
    "lock grab f",
    "a lock function's role is one of acquire, try, release, require, ignore, error-pointer, even, exit, not 'grab'",
  ],
  ["lock acquire arg=1", "no function is named after 'acquire'"],
  ["lock acquire f()", "'f()' cannot name a function"],
  ["lock acquire f arg=0", "'arg' takes a number from 1 to 99, not '0'"],
  ["lock acquire f if=zero", "a lock's setting is one of arg, name, when, nests, kind, not 'if'"],
  ["lock release f when=zero", "'when' is for acquire and try, not for release"],
  ["checker checkpatch\nlock acquire f", "'lock' is for sparse, not checkpatch"],
])("%s is refused", async (config, complaint) => {
  const { status, stderr } = await scratchTree({ "runchecks.cfg": config, "a.c": SOURCE }).run("a.c");
  expect(status).toBe(2);
  expect(stderr).toContain(`runchecks.cfg:${config.split("\n").length}: `);
  expect(stderr).toContain(complaint);
});
