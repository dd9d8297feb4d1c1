import type { Finding } from "../../checkers/checker.ts";
import { colorsFor } from "../cli/color.ts";
import type { RunResult } from "../cli/execute.ts";
import type { Plan } from "../cli/plan.ts";
import { formatText } from "./text.ts";

export interface Reports {
  /** Gets findings as they come. */
  readonly add: (findings: readonly Finding[]) => void;
  readonly finish: (result: RunResult) => Promise<void>;
}

export async function openReports({ session: { request, io } }: Plan): Promise<Reports> {
  const colors = colorsFor(io.stderr, request.options, io.environment);
  return {
    add(findings) {
      if (findings.length > 0) io.stderr.write(findings.map((finding) => formatText(finding, io.cwd, colors)).join(""));
    },
    finish: async () => {},
  };
}
