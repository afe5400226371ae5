// What a scenario says about a temperature file, and how a message tells the user to say more.

/** Headings of the file. A part that is left out is found by its usual names. */
export interface TraceColumns {
  /** One column, a date and a time of day, or a year, a month, a day and so on. */
  time?: string | string[];
  celsius?: string;
  fahrenheit?: string;
  kelvin?: string;
  /** `none` says that all rows are one series. */
  node?: string;
}

export interface TraceSource {
  file: string;
  columns?: TraceColumns;
  /** Whether the day or the month comes first. */
  dates?: 'dmy' | 'mdy';
}

export const SCALE_KEYS = { C: 'celsius', F: 'fahrenheit', K: 'kelvin' } as const;
export const NO_NODE = 'none';
const KEYS = ['time', ...Object.values(SCALE_KEYS), 'node'] as const;

/** Equal for sources that give the same readings. */
export function keyOf({ file, columns, dates }: TraceSource): string {
  return JSON.stringify([file, dates, KEYS.map((key) => columns?.[key])]);
}

/** As YAML to paste into a scenario. */
export function columnsText(columns: TraceColumns): string {
  const scalar = (heading: string): string =>
    /^[a-z]\w*$/i.test(heading) && !/^(?:null|true|false)$/i.test(heading)
      ? heading
      : JSON.stringify(heading).replace(/\p{Cc}/gu, (each) => `\\x${each.charCodeAt(0).toString(16)}`);
  const entries = KEYS.flatMap((key) => {
    const value = columns[key];
    if (value === undefined) return [];
    return `${key}: ${Array.isArray(value) ? `[${value.map(scalar).join(', ')}]` : scalar(value)}`;
  });
  return `columns: { ${entries.join(', ')} }`;
}
