/**
 * Puts summaries into a task. They are then part of its job, and so of the key of its result. The lines in their trails
 * move with every edit of another file, though, and change no verdict. So the job has numbers in their place, and its
 * outcome gets the lines back.
 */
import type { Location, Outcome } from "../../checkers/checker.ts";
import type { Facets } from "../../checkers/facet.ts";
import type { Task } from "../workspace/plan.ts";

function isLocation(value: object): value is Location {
  return "line" in value && "file" in value;
}

/** A deep copy of plain data, in which `change` has had its say on each object that is a location, or extends one. */
function withLocations<Value>(value: Value, change: (location: Location) => Location): Value {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => withLocations(item, change)) as Value;
  const copy = Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withLocations(item, change)]));
  return (isLocation(copy) && typeof copy.line === "number" ? change(copy) : copy) as Value;
}

export function informed<Own extends Task>(task: Own, summaries: Facets): Own {
  const locations: Location[] = [];
  const numbers = new Map<string, number>();
  const known = withLocations(summaries, (location) => {
    const { file, line, column, character: _, ...rest } = location;
    const place = `${line} ${column} ${file}`;
    if (!numbers.has(place)) numbers.set(place, locations.push(location));
    return { ...rest, file, line: -(numbers.get(place) as number) };
  });
  const restore = (given: Location): Location => {
    if (given.line >= 0) return given;
    const { line, column = 1, character = column } = locations[-given.line - 1];
    return { ...given, line, column, ...("character" in given && { character }) };
  };
  const finish = (outcome: Outcome): Outcome => {
    const { findings, summaries: own } = outcome;
    if (findings.length === 0 && own === undefined) return outcome;
    return { ...outcome, ...withLocations({ findings, summaries: own }, restore) };
  };
  return { ...task, job: { ...task.job, known }, ...(locations.length > 0 && { finish }) };
}
