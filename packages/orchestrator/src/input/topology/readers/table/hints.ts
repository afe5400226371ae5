// Advice on topology.columns, for messages.
import type { Field } from '../common/fields.ts';
import type { Reading } from '../common/reading.ts';

export const SKIP = 'ignore';

export function setColumns(names: string[]): string {
  return `--set 'topology.columns=[${names.join(',')}]'`;
}

/** As topology.columns would have it. */
export function nameOf(field: Field | undefined): string {
  if (!field) return SKIP;
  return field.unit ? `${field.role}_${field.unit.replace('%', 'percent')}` : field.role;
}

/** For a table whose columns are unknown. A range rules out links. */
export function exampleColumns({ expectsPositions }: Reading): string {
  return setColumns(expectsPositions ? ['name', 'x', 'y'] : ['from', 'to', 'pdr']);
}
