// Figures as people read them, for the terminal and the pages. It runs in the browser too.

/** Three significant digits, but never fewer than the whole part has. Many µs are given as ms or s. */
export function figure(value: number | null, unit = ''): string {
  if (value === null) return 'not measured';
  if (unit === 'µs' && Math.abs(value) >= 999.5) return figure(...inLargerUnit(value));
  const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return `${value.toLocaleString('en-US', digits)}${unit && ' '}${unit}`;
}

export function timeSpan(ns: number): string {
  return figure(ns / 1000, 'µs');
}

function inLargerUnit(us: number): [value: number, unit: string] {
  return Math.abs(us) >= 999_500 ? [us / 1e6, 's'] : [us / 1e3, 'ms'];
}

/** Not rounded, and in the unit that suits it. */
export function exactMicroseconds(us: number): string {
  const [value, unit] = Math.abs(us) >= 1000 ? inLargerUnit(us) : [us, 'µs'];
  return `${value.toLocaleString('en-US', { maximumSignificantDigits: 15 })} ${unit}`;
}

/** A small share has three significant digits. A large one is rounded down, so that 100% means all. */
export function percent(share: number | null): string {
  if (share === null) return 'not measured';
  return `${share < 0.1 ? figure(100 * share) : Math.floor(share * 10_000 + 1e-9) / 100}%`;
}

export function exactPercent(share: number): string {
  return `${(100 * share).toLocaleString('en-US', { maximumSignificantDigits: 12 })}%`;
}

/** True time as h:mm:ss. */
export function clockTime(seconds: number): string {
  const two = (value: number): string => String(Math.floor(value) % 60).padStart(2, '0');
  return `${Math.floor(seconds / 3600)}:${two(seconds / 60)}:${two(seconds)}`;
}
