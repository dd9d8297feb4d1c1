import { describe, expect, test } from "vitest";
import { miniatureKernel } from "../../src/testing/kernel-tools.ts";
import { findingsIn } from "../../src/testing/lint.ts";
import { describeWith } from "../../src/testing/real-tools.ts";
import { scratchTree } from "../../src/testing/scratch.ts";

const SOURCE = `/**
 * f() - does it
 * @gone: no more
 */
int f(int a);

/**
 * Just prose.
 */
`;
const expected = (name: string) => [`${name}:5 PARAM_DESC`, `${name}:5 X_PARAM`, `${name}:8 NOT_KERNEL_DOC`];

describeWith(["kernel", "perl"], "the Perl kernel-doc", () => {
  test("findings have types, whatever kbuild exports", async () => {
    const environment = { KBUILD_VERBOSE: "1", KCFLAGS: "-Werror", KDOC_WERROR: "1", SRCTREE: "/nowhere" };
    const { status, stderr } = await miniatureKernel({ "a.c": SOURCE }).runWith(
      { environment },
      "--run:checkdoc",
      "a.c",
    );
    expect(findingsIn(stderr)).toEqual(expected("a.c"));
    expect(stderr).toContain("kernel-doc.rst\n * Just prose.\n");
    expect(status).toBe(1);
  });

  test.each([
    ["-a: $b é.c", SOURCE],
    ["dos.c", `\ufeff${SOURCE.replaceAll("\n", "\r\n")}`],
    ["wide.c", Buffer.from(`\ufeff${SOURCE}`, "utf16le")],
  ])("%s is read", async (name, content) => {
    const { stderr } = await miniatureKernel({ [name]: content }).run("--run:checkdoc", "--", name);
    expect(findingsIn(stderr)).toEqual(expected(name));
  });

  test("-Werror is no failure, and a bad flag is one", async () => {
    const tree = miniatureKernel({ "a.c": SOURCE });
    const { status, stderr } = await tree.run("--run:checkdoc", "--to-checkdoc:-Werror,-Wall", "a.c");
    expect(findingsIn(stderr)).toContain("a.c:5 RETURN_DESC");
    expect(status).toBe(1);
    expect((await tree.run("--run:checkdoc", "--to-checkdoc:-nonsense", "a.c")).status).toBe(2);
  });
});

describe("the Python kernel-doc, by its documented output", () => {
  const printing = (output: string) =>
    scratchTree({
      ".git/HEAD": "",
      "a.c": "",
      "scripts/kernel-doc": "#!/bin/sh\nexit 9\n",
      "tools/docs/kernel-doc": `#!/bin/sh\ncat >&2 <<END\n${output}\nEND\n`,
    }).run("-f", "--run:checkdoc", "a.c");

  test("lines count from 1, and repeats are dropped", async () => {
    const { stderr } = await printing(`Warning: $2:4 function parameter 'a' not described in 'f'
Warning: $2:4 function parameter 'a' not described in 'f'
Info: $2:6 Scanning doc for struct s
Warning: $2:8 struct member 'm' not described in 's'

Warning: $2:11 error: Cannot parse struct or union!`);
    expect(findingsIn(stderr)).toEqual(["a.c:5 PARAM_DESC", "a.c:9 PARAM_DESC", "a.c:12 BOGUS_STRUCT"]);
    expect(stderr).toContain("BOGUS_STRUCT: error: Cannot parse");
  });

  test.each(["Error: Cannot find file a.c", "Python 3.6 or later is required by kernel-doc"])(
    "'%s' fails",
    async (line) => {
      const { status, stderr } = await printing(line);
      expect(stderr).toContain(`checkdoc failed on a.c: ${line}`);
      expect(status).toBe(2);
    },
  );
});
