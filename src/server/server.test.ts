import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { isRunning, RUNCHECKS, RUNCHECKS_SPARSE, serverPids, start, withServer } from "../testing/built.ts";
import { describeWith } from "../testing/real-tools.ts";
import { type Scratch, scratchTree } from "../testing/scratch.ts";

const SOON = { timeout: 20_000, interval: 50 };

/** A checker that says where it runs, and waits while the file `hold` exists. */
const SLOW_TREE = {
  "runchecks.cfg": "checker slow ./slow\nrun slow\n",
  slow: '#!/bin/sh\necho $$ >> pids\nwhile [ -e hold ]; do sleep 0.1; done\necho "$1:1: warning: for $WHO"\n',
  "a.c": "",
};

function socketFolder(tree: Scratch): string {
  return `${tree.environment.RUNCHECKS_CACHE_DIR}/server-${process.getuid?.()}`;
}

function checkerPids(tree: Scratch): number[] {
  const file = join(tree.root, "pids");
  return existsSync(file) ? readFileSync(file, "utf8").trim().split("\n").map(Number) : [];
}

test("one private server answers both executables, each with its caller's environment and input", async () => {
  const tree = withServer(scratchTree(SLOW_TREE));
  const first = await start(tree, [RUNCHECKS, "a.c", "--"], { environment: { WHO: "me" } });
  expect(first).toMatchObject({ exitCode: 1, stderr: "a.c:1: SLOW:UNCLASSIFIED: warning: for me\n" });
  tree.write({ "b.c": "" });
  expect((await start(tree, [RUNCHECKS, "b.c", "--"])).stderr).toMatch(/warning: for\s*$/);
  const piped = await start(tree, [RUNCHECKS_SPARSE, "-E", "-"], { input: "#define A 42\nA\n" });
  expect(piped.stdout.trim()).toBe("42");

  expect((await tree.run("server", "status")).stdout).toMatch(/^running: pid \d+, .* 3 served/);
  const [socket] = readdirSync(socketFolder(tree));
  expect(statSync(socketFolder(tree)).mode & 0o777).toBe(0o700);
  expect(statSync(join(socketFolder(tree), socket)).mode & 0o777).toBe(0o600);

  const [pid] = await serverPids(tree);
  expect((await tree.run("server", "stop")).stdout).toBe("stopped\n");
  await expect.poll(() => isRunning(pid), SOON).toBe(false);
  expect((await tree.run("server", "status")).stdout).toBe("not running\n");
});

test("callers that wait for input do not hold up the one that writes it", async () => {
  const tree = withServer(scratchTree({ "a.c": "#define A 42\nA\n" }));
  const readers = ' | "$0" -E -'.repeat(Math.min(availableParallelism(), 8));
  const { stdout } = await start(tree, ["sh", "-c", `(sleep 1; "$0" -E a.c)${readers}`, RUNCHECKS_SPARSE]);
  expect(stdout.trim()).toBe("42");
});

test("another installation, or another umask, gets a server of its own", async () => {
  const tree = withServer(scratchTree({ "a.c": "" }));
  cpSync(dirname(RUNCHECKS), join(tree.root, "copy/dist"), { recursive: true });
  const calls = `"$0" a.c; copy/dist/runchecks-sparse.cjs a.c; umask 071; "$0" a.c`;
  await start(tree, ["sh", "-c", calls, RUNCHECKS_SPARSE]);
  expect(await serverPids(tree)).toHaveLength(3);
});

test("RUNCHECKS_SERVER=0 starts none", async () => {
  const tree = scratchTree(SLOW_TREE);
  expect((await start(tree, [RUNCHECKS, "a.c", "--"])).exitCode).toBe(1);
  expect(existsSync(socketFolder(tree))).toBe(false);
});

test("a socket folder that others can enter is not used", async () => {
  const tree = withServer(scratchTree(SLOW_TREE));
  mkdirSync(socketFolder(tree), { recursive: true });
  chmodSync(socketFolder(tree), 0o777);
  expect((await start(tree, [RUNCHECKS, "a.c", "--"])).exitCode).toBe(1);
  expect(readdirSync(socketFolder(tree))).toEqual([]);
});

test("the server holds none of its starter's descriptors", async () => {
  const tree = withServer(scratchTree(SLOW_TREE));
  // `cat` ends only when nobody has the pipe open.
  const { exitCode } = await start(tree, ["bash", "-c", '"$0" a.c -- 2>&1 3>&1 200>&1 | cat', RUNCHECKS]);
  expect(exitCode).toBe(0);
  expect(await serverPids(tree)).toHaveLength(1);
});

test("it exits when idle", async () => {
  const tree = withServer(scratchTree(SLOW_TREE), { RUNCHECKS_SERVER_IDLE: "1" });
  await start(tree, [RUNCHECKS, "a.c", "--"]);
  expect(existsSync(socketFolder(tree))).toBe(true);
  await expect.poll(() => readdirSync(socketFolder(tree)), SOON).toEqual([]);
});

test("it works in a cache folder with a long path, and exits when that is deleted", async () => {
  const plain = scratchTree(SLOW_TREE);
  const folder = join(plain.root, "long".repeat(40));
  const tree = withServer(plain, { RUNCHECKS_CACHE_DIR: folder });
  await start(tree, [RUNCHECKS, "a.c", "--"]);
  const [, pid] = /pid (\d+).* 1 served/.exec((await start(tree, [RUNCHECKS, "server", "status"])).stdout) ?? [];
  expect(await isRunning(Number(pid))).toBe(true);
  rmSync(folder, { recursive: true });
  await expect.poll(() => isRunning(Number(pid)), SOON).toBe(false);
});

test("Ctrl-C in a client ends its checker and leaves the server", async () => {
  const tree = withServer(scratchTree({ ...SLOW_TREE, hold: "" }));
  const client = start(tree, [RUNCHECKS, "a.c", "--"]);
  await expect.poll(() => checkerPids(tree), SOON).toHaveLength(1);
  client.kill("SIGINT");
  expect((await client).exitCode).toBe(130);
  expect(await isRunning(checkerPids(tree)[0])).toBe(false);
  expect(await serverPids(tree)).toHaveLength(1);
});

describeWith(["make"], "under make -j16", () => {
  test("one server serves all at once, and killing it loses no finding and repeats none", async () => {
    const names = Array.from({ length: 20 }, (_, index) => `f${index}`);
    const tree = withServer(
      scratchTree({
        ...SLOW_TREE,
        ...Object.fromEntries(names.map((name) => [`${name}.c`, ""])),
        "runchecks.cfg": "checker quick ./quick\nchecker slow ./slow\nrun quick slow\n",
        quick: '#!/bin/sh\necho "$1:2: warning: early"\n',
        Makefile: `all: ${names.join(" ")}\n%: %.c\n\t@$(CHECK) -w $< --\n`,
        hold: "",
      }),
    );
    const make = start(tree, ["make", "-j16", `CHECK=${RUNCHECKS}`], { environment: { WHO: "make" } });
    await expect.poll(() => checkerPids(tree), SOON).toHaveLength(16);
    const servers = await serverPids(tree);
    expect(servers).toHaveLength(1);
    process.kill(servers[0], "SIGKILL");
    rmSync(join(tree.root, "hold"));

    const { exitCode, stderr } = await make;
    const expected = names.flatMap((name) => [
      `${name}.c:2: QUICK:UNCLASSIFIED: warning: early`,
      `${name}.c:1: SLOW:UNCLASSIFIED: warning: for make`,
    ]);
    expect(stderr.trimEnd().split("\n").sort()).toEqual(expected.sort());
    expect(exitCode).toBe(0);
  });
});

describeWith(["perl"], "the quick client", () => {
  /** A tree with a running server, and a `node` on the PATH that notes each start. */
  async function servedTree(files: Record<string, string>) {
    const bare = scratchTree({ ...files, "bin/node": `#!/bin/sh\necho >> starts\nexec "${process.execPath}" "$@"\n` });
    const tree = withServer(bare, { PATH: `${bare.root}/bin:${bare.environment.PATH}` });
    await start(tree, [RUNCHECKS_SPARSE, "a.c"]);
    return { tree, nodeStarts: () => readFileSync(join(tree.root, "starts"), "utf8").length - 1 };
  }

  test("gives a running server one file without starting Node, with any text in its request", async () => {
    const { tree, nodeStarts } = await servedTree({ ...SLOW_TREE, "é.c": "A\n" });
    const environment = { WHO: 'a "b" \\ é\tc', LC_ALL: "xx_YY" };
    const checked = await start(tree, [RUNCHECKS, "a.c"], { environment });
    expect(checked).toMatchObject({ exitCode: 1, stdout: "" });
    expect(checked.stderr).toMatch(/^a\.c:1: SLOW:UNCLASSIFIED: warning: for a "b" \\ é\sc\n/);
    const printed = await start(tree, [RUNCHECKS_SPARSE, "-E", '-DA="é\\n"', "é.c"]);
    expect([printed.exitCode, printed.stdout.trim(), printed.stderr]).toEqual([0, '"é\\n"', ""]);
    expect(nodeStarts()).toBe(0);
  });

  test("leaves to Node what needs standard input or the caller's own process, and a Perl that is set up otherwise", async () => {
    const { tree, nodeStarts } = await servedTree({ "a.c": "A\n" });
    for (const words of [["-"], ["-include", "/dev/stdin"]]) {
      const script = 'echo "#define A 42" | "$0" -E "$@" a.c';
      const { stdout, exitCode } = await start(tree, ["sh", "-c", script, RUNCHECKS_SPARSE, ...words]);
      expect([exitCode, stdout.trim()]).toEqual([0, words.length === 1 ? "A" : "42"]);
    }
    await start(tree, [RUNCHECKS_SPARSE, "a.c"], { environment: { PERLIO: ":utf8" } });
    expect(nodeStarts()).toBe(3);
  });

  test("has the work done once more if the server dies, and ends the checkers if it is interrupted", async () => {
    const { tree } = await servedTree({ ...SLOW_TREE, hold: "" });
    const interrupted = start(tree, [RUNCHECKS, "a.c"]);
    await expect.poll(() => checkerPids(tree), SOON).toHaveLength(1);
    interrupted.kill("SIGINT");
    expect((await interrupted).exitCode).toBe(130);
    await expect.poll(() => isRunning(checkerPids(tree)[0]), SOON).toBe(false);

    const orphaned = start(tree, [RUNCHECKS, "a.c"]);
    await expect.poll(() => checkerPids(tree), SOON).toHaveLength(2);
    process.kill((await serverPids(tree))[0], "SIGKILL");
    rmSync(join(tree.root, "hold"));
    const { exitCode, stderr } = await orphaned;
    expect([exitCode, stderr.match(/warning: for/g)?.length]).toEqual([1, 1]);
  });
});
