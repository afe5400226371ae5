// A sweep's expectations as columns of a table and lines in a plot.
import { exactMicroseconds, exactPercent, figure, percent, withDigits } from '../../base/format.ts';
import { parseDuration } from '../../base/units.ts';
import { RULES } from '../../figures/expectations.ts';
import type { RowExpectation, SweepResult, SweepRow } from '../../results/studies.ts';
import { MISSING } from './cells.ts';
import type { Column } from './fit.ts';

/** In the order of a run's summary. */
export function expectationNames(rows: SweepRow[]): string[] {
  return [...RULES.keys()].filter((name) => rows.some((row) => expectationIn(row, name)));
}

export function expectationIn(row: SweepRow, name: string): RowExpectation | undefined {
  return row.expectations.find((each) => each.name === name);
}

export function periodSOf(sweep: SweepResult, row: SweepRow): number | undefined {
  const period = settingOf(sweep, row, 'protocol.period');
  return period ? parseDuration(period) / 1e9 : undefined;
}

/** The worst seed of each row. A figure that was not judged could flatter, and is not shown. */
export function expectationColumn(sweep: SweepResult, name: string): Column {
  const cells = sweep.rows.map((row) => {
    const { worst = null, missed = [] } = expectationIn(row, name) ?? {};
    if (missed[0]?.verdict === 'not-judged') return 'not judged';
    const value = missed[0] ? missed[0].actual : worst;
    return `${missed[0] ? '✗ ' : ''}${value === null ? MISSING : valueText(sweep, row, name, value)}`;
  });
  return { head: headOf(name), cells };
}

/** Such as "max global at most 20 µs". Limits that differ between rows are left to the rows' own lines. */
export function limitsText(sweep: SweepResult): string {
  const limits = expectationNames(sweep.rows).flatMap((name) => {
    const texts = sweep.rows.flatMap((row) => {
      const own = expectationIn(row, name);
      return own ? valueText(sweep, row, name, own.limit, true) : [];
    });
    const { bound = 'most' } = RULES.get(name)!;
    return new Set(texts).size > 1 ? [] : `${headOf(name)} ${bound === 'exactly' ? bound : `at ${bound}`} ${texts[0]}`;
  });
  return limits.length > 0 ? `Limits: ${limits.join(', ')}.` : '';
}

/** `maxGlobalError` becomes "max global". */
function headOf(name: string): string {
  return name.replace(/(Error|Within|Fraction)$/, '').replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

/** A wait is given in periods or in seconds, as its limit was. */
function valueText(sweep: SweepResult, row: SweepRow, name: string, value: number, inFull = false): string {
  const { unit } = RULES.get(name)!;
  if (unit === 'µs') return inFull ? exactMicroseconds(value) : figure(value, unit);
  if (unit === 'share') return inFull ? exactPercent(value) : percent(value);
  const text = (amount: number, of: string): string => (inFull ? `${withDigits(amount, 8)} ${of}` : figure(amount, of));
  if (unit === 'count' || unit === 'violations') return withDigits(value);
  const isDuration = unit === 'periods' && /[a-z]$/.test(settingOf(sweep, row, `expect.${name}`) ?? '');
  const periodS = isDuration && periodSOf(sweep, row);
  return periodS ? text(value * periodS, 's') : text(value, unit);
}

function settingOf(sweep: SweepResult, row: SweepRow, key: string): string | null | undefined {
  return key in row.settings ? row.settings[key] : sweep.settings?.[key];
}
