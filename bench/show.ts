import { median } from 'simple-statistics';

export function show(label: string, value: string): void {
  console.log(`  ${label.padEnd(44)} ${value}`);
}

export function short(value: number | null): string {
  return value === null ? 'not measured' : value.toLocaleString('en', { maximumSignificantDigits: 3 });
}

export function withRange(values: number[], unit: string): string {
  return `${short(median(values))}${unit} (${short(Math.min(...values))} to ${short(Math.max(...values))})`;
}
