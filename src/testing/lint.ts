/** A small checker for tests of the driver: it reports the comments `// TYPE` of a file. */
import type { Files } from "./scratch.ts";

export const LINT: Files = {
  ".git/HEAD": "",
  lint: `#!/bin/sh
for file; do :; done
grep -n -o '// [a-z][a-z]*' -- "$file" | while IFS=: read -r line word; do
	printf '%s:%s:1: warning: %s found\\n' "$file" "$line" "\${word#// }"
done
`,
  "scripts/runchecks.cfg": "checker lint ../lint\ntypedef ODD odd found\ntypedef UGLY ugly found\nrun lint\n",
};

/** `FILE:LINE TYPE` for each finding in a run's standard error. */
export function findingsIn(stderr: string): string[] {
  return Array.from(stderr.matchAll(/^(.*?:\d+)(?::\d+)?: [A-Z]+:(\w+): /gm), ([, place, type]) => `${place} ${type}`);
}
