import { expect, test } from "vitest";
import { scratchTree } from "../testing/scratch.ts";

test("a config's checker reports, classifies and suppresses", async () => {
  const tree = scratchTree({
    lint: '#!/bin/sh\necho "$1:1:2: warning: bad name"; echo "$1:2: error: too long"\n',
    "runchecks.cfg": "checker lint ./lint\ntypedef NAME bad\ntypedef LONG too\nexcept LONG a.c\nrun lint\n",
    "a.c": "",
  });
  expect(await tree.run("a.c")).toEqual({
    status: 1,
    stdout: "",
    stderr:
      "a.c:1:2: LINT:NAME: warning: bad name\nrunchecks: 1 file checked, 0 skipped, 0 failed; 1 finding shown, 1 suppressed\n",
  });
});
