/**
 * Sets of integers, as the sorted bounds of disjoint closed intervals: `[low, high, low, high, ...]`.
 * Values of 32 bits or more are read as signed whatever their type, so an error pointer is a small negative number.
 * Narrower ones are read as unsigned.
 */
export type Range = readonly number[];

export const ANY: Range = [-Infinity, Infinity];
export const ZERO: Range = [0, 0];
export const ONE: Range = [1, 1];
export const BOOLEAN: Range = [0, 1];
export const NEGATIVE: Range = [-Infinity, -1];
export const POSITIVE: Range = [1, Infinity];
export const NONZERO: Range = [...NEGATIVE, ...POSITIVE];
export const ERROR_CODE: Range = [-4095, -1];
export const ERROR_OR_ZERO: Range = [-4095, 0];
export const VALID_POINTER: Range = complement(ERROR_OR_ZERO);

export function complement(range: Range): Range {
  const result: number[] = [];
  let next = -Infinity;
  for (let index = 0; index < range.length; index += 2) {
    if (range[index] > next) result.push(next, range[index] - 1);
    next = range[index + 1] + 1;
  }
  if (next !== Infinity) result.push(next, Infinity);
  return result;
}

export function intersection(first: Range, second: Range): Range {
  if (first === ANY || first === second) return second;
  if (second === ANY) return first;
  const result: number[] = [];
  for (let left = 0, right = 0; left < first.length && right < second.length; ) {
    const low = Math.max(first[left], second[right]);
    const high = Math.min(first[left + 1], second[right + 1]);
    if (low <= high) result.push(low, high);
    if (first[left + 1] < second[right + 1]) left += 2;
    else right += 2;
  }
  return result;
}

/** Gives `first` itself where that holds all of `second`, and `ANY` itself where nothing is left out. */
export function union(first: Range, second: Range): Range {
  if (includes(first, second)) return first;
  const outside = intersection(complement(first), complement(second));
  return outside.length === 0 ? ANY : complement(outside);
}

export function includes(whole: Range, part: Range): boolean {
  if (whole === part) return true;
  let outer = 0;
  for (let inner = 0; inner < part.length; inner += 2) {
    while (outer < whole.length && whole[outer + 1] < part[inner + 1]) outer += 2;
    if (outer === whole.length || whole[outer] > part[inner]) return false;
  }
  return true;
}

export function overlap(first: Range, second: Range): boolean {
  for (let left = 0, right = 0; left < first.length && right < second.length; ) {
    if (first[left + 1] < second[right]) left += 2;
    else if (second[right + 1] < first[left]) right += 2;
    else return true;
  }
  return false;
}

/** The values of an integer of this width, which is negative if it is signed. */
function valuesOfWidth(width: number): Range {
  return width < 0 ? [-(2 ** (-width - 1)), 2 ** (-width - 1) - 1] : [0, 2 ** width - 1];
}

/** What the values become as integers of this width, which is negative if it is signed. */
export function converted(range: Range, width: number): Range {
  const all = valuesOfWidth(width);
  if (includes(all, range)) return range;
  const size = 2 ** Math.abs(width);
  const wrap = (value: number): number => value - size * Math.floor((value - all[0]) / size);
  let result: Range = [];
  for (let index = 0; index < range.length; index += 2) {
    if (range[index + 1] - range[index] >= size) return all;
    const [low, high] = [wrap(range[index]), wrap(range[index + 1])];
    result = union(result, low <= high ? [low, high] : [all[0], high, low, all[1]]);
  }
  return result;
}

/** What the values of this width become when they are made wider. */
export function extended(range: Range, width: number): Range {
  return converted(intersection(range, valuesOfWidth(-width)), width);
}

/** The values that `extended` takes into `range`. */
export function unextended(range: Range, width: number): Range {
  const inside = converted(intersection(range, valuesOfWidth(width)), -width);
  // A test for nonzero stays the one that other code makes of the value.
  const isNonzero = !overlap(inside, ZERO) && includes(inside, intersection(valuesOfWidth(-width), NONZERO));
  return isNonzero ? NONZERO : inside;
}

const MOST_VALUES = 16;

/** The members of a small set; undefined for a large one. */
export function valuesOf(range: Range): number[] | undefined {
  const values: number[] = [];
  for (let index = 0; index < range.length; index += 2) {
    if (values.length + range[index + 1] - range[index] >= MOST_VALUES) return undefined;
    for (let value = range[index]; value <= range[index + 1]; value++) values.push(value);
  }
  return values;
}

export function rangeOfValues(values: readonly number[]): Range {
  return values.reduce<Range>((range, value) => union(range, [value, value]), []);
}
