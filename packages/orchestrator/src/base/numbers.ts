export function microseconds(ns: number | null): number | null {
  return ns === null ? null : Math.round(ns) / 1000;
}

export function rounded(value: number): number {
  return Math.round(value * 1000) / 1000;
}

/** As `rounded`, but a small value keeps four significant digits. */
export function significant(value: number): number {
  return Math.abs(value) < 1 ? Number(value.toPrecision(4)) : rounded(value);
}

export function larger(a: number | null, b: number | null): number | null {
  return a === null || (b !== null && b > a) ? b : a;
}

export function shareOf(count: number, all: number): number | null {
  return all > 0 ? count / all : null;
}

/** How many of the rising values are less than the limit. */
export function countBelow(rising: ArrayLike<number>, limit: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rising[middle]! < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
