/** For tools that are costly to start and read nothing but text: one start for many files. */
import type { Job, Outcome } from "../checker.ts";
import { describeError } from "./files.ts";
import { type DecodedFile, readSource } from "./stand-in.ts";

export interface Subject {
  readonly job: Job;
  readonly source: DecodedFile;
}

export interface GroupedTool {
  /** Whether this file can share a start with others of the same tree, arguments and line length. */
  canShare(subject: Subject): boolean;
  /** Takes two or more. A file whose outcome is missing or a failure is tried again alone, to lay the blame rightly. */
  together(subjects: readonly Subject[]): Promise<readonly (Outcome | undefined)[]>;
  alone(subject: Subject): Promise<Outcome>;
}

export async function checkInGroups(jobs: readonly Job[], tool: GroupedTool): Promise<Outcome[]> {
  const outcomes = new Map<Job, Outcome>();
  const fail = (job: Job, error: unknown): void => {
    outcomes.set(job, { findings: [], failure: describeError(error) });
  };
  const groups = new Map<string | Job, Subject[]>();
  for (const job of jobs) {
    try {
      const subject = { job, source: readSource(job.unit.file) };
      const key = tool.canShare(subject) ? JSON.stringify({ ...job, unit: undefined }) : job;
      groups.set(key, [...(groups.get(key) ?? []), subject]);
    } catch (error) {
      fail(job, error);
    }
  }
  for (const group of groups.values()) {
    const shared = group.length > 1 ? await tool.together(group).catch(() => []) : [];
    for (const [index, subject] of group.entries()) {
      const outcome = shared[index];
      try {
        outcomes.set(subject.job, outcome && outcome.failure === undefined ? outcome : await tool.alone(subject));
      } catch (error) {
        fail(subject.job, error);
      }
    }
  }
  return jobs.flatMap((job) => outcomes.get(job) ?? []);
}
