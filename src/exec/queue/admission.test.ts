import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { captureIo } from "../../base/io.ts";
import { parseArguments } from "../../cli/arguments.ts";
import { scratchTree } from "../../testing/scratch.ts";
import { Workspace } from "../../workspace/workspace.ts";
import { admit } from "./admission.ts";
import { Checkout } from "./checkout.ts";
import { TravellingStore } from "./travelling-store.ts";

const OUTSIDE = "outside the worker's checkout";

test.each([
  ["sparse", { file: "../other.c" }, OUTSIDE],
  ["sparse", { directory: ".." }, OUTSIDE],
  ["sparse", { flags: ["-I.."] }, OUTSIDE],
  ["sparse", { flags: ["-Iway-out"] }, OUTSIDE],
  ["sparse", { flags: ["-imacros", "../other.h"] }, OUTSIDE],
  ["sparse", { flags: ["@../options"] }, OUTSIDE],
  ["sparse", { arguments: ["--sysroot=.."] }, OUTSIDE],
  ["checkpatch", { arguments: ["--fix-inplace"] }, "not those of the worker's own configs"],
  ["own", {}, "not a built-in checker"],
  ["sh", {}, "not a built-in checker"],
  ["sparse", { flags: ["-I.", "-DPATH=/any/text", "-Wp,-MMD,.a.o.d"] }, "its a.c differs"],
])("a job for %s with %j is refused", async (checker, change, reason) => {
  const { root, environment } = scratchTree({ ".git/HEAD": "", "a.c": "", "runchecks.cfg": "checker own true\n" });
  symlinkSync("..", join(root, "way-out"));
  const io = captureIo({ cwd: root, environment });
  const { file = "a.c", directory = ".", flags, arguments: words = [] } = change;
  const unit = { file: join(root, file), directory: join(root, directory), flags };
  const jobs = [{ job: { checker, unit, arguments: words, passesCompilerFlags: true }, key: "", source: "", tool: "" }];
  const workspace = new Workspace(parseArguments(["worker"], io), io);
  const checkout = new Checkout(root, undefined);
  const admitted = admit(
    { reuse: true, jobs },
    checkout,
    workspace,
    new TravellingStore(checkout).openCache(workspace.context),
  );
  await expect(admitted).rejects.toThrow(reason);
});

test("paths move from one checkout to another, and text that only resembles them stays", () => {
  const words = (root: string, build: string) => [
    `${root}/a.c`,
    `-I${root}`,
    `-map=${root}/=`,
    build,
    "/usr/src/a",
    "/src2",
  ];
  const exported = new Checkout("/src", '/o "1"').export(JSON.stringify(words("/src", '/o "1"')));
  expect(JSON.parse(new Checkout("/w$&", "/b").import(exported))).toEqual(words("/w$&", "/b"));
});
