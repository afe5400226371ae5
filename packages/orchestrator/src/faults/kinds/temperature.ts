import * as is from '../../base/fields.ts';
import { COLDEST, HOTTEST } from '../../base/limits.ts';
import { type FaultKind, namesOf, type OnNodes } from './kind.ts';
import { InputError } from '../../base/errors.ts';
import { MAX_TRACE_READINGS } from '../../input/temperature/read-trace.ts';
import { keyOf, type TraceSource } from '../../input/temperature/source.ts';
import type { Nodes } from '../../settings/settings.ts';
import { type Ramp, ROOM_CELSIUS, type TemperatureSeries, type TrueNs } from '@floodlab/node-agent';
import { counted, listed, quote } from '../../base/words.ts';
import { formatDuration, parseDuration } from '../../base/units.ts';
import { nodesSchema } from '../../settings/link-schema.ts';
import * as z from 'zod';

export interface Keys {
  /** In °C, or a trace of them. */
  temperature: number | TraceSource;
  nodes?: Nodes;
  over?: string;
}

export interface Values extends OnNodes {
  celsius: number;
  overNs: number;
  /** With one, `celsius` and `overNs` are not used. */
  trace?: { source: TraceSource; of(node: number): TemperatureSeries | undefined };
}

const heading = is.text.optional();
/** A year, a month, a day, an hour, a minute and a second. */
const MOST_TIME_COLUMNS = 6;
const timeHeadings = z
  .preprocess((value) => [value].flat(), is.list(is.text, '[Date, Time]'))
  .refine(({ length }) => length > 0 && length <= MOST_TIME_COLUMNS, `needs 1 to ${MOST_TIME_COLUMNS} headings`)
  .transform((headings) => (headings.length > 1 ? headings : headings[0]!));
const columns = is
  .section({ time: timeHeadings.optional(), celsius: heading, fahrenheit: heading, kelvin: heading, node: heading })
  .refine(
    ({ celsius, fahrenheit, kelvin }) => [celsius, fahrenheit, kelvin].filter(Boolean).length < 2,
    'takes only one of celsius, fahrenheit and kelvin',
  );
const celsiusOrFile = is.valueOrSection(
  is.number(COLDEST, HOTTEST),
  is.section({ file: is.text, columns: columns.optional(), dates: is.choice(['dmy', 'mdy']).optional() }),
);

export const temperature: FaultKind<Keys, Values, { celsius?: number; overNs?: number; file?: string }> = {
  event: {
    fields: { temperature: celsiusOrFile, nodes: nodesSchema, over: is.duration() },
    mistake: (keys) =>
      typeof keys.temperature === 'object' && keys.over !== undefined
        ? '"over" does not go with a file, which has its own times'
        : undefined,
    resolve({ temperature: value, nodes: named, over = '0s' }, scope) {
      const nodes = scope.nodes('nodes', named);
      if (typeof value === 'number') return { nodes, celsius: value, overNs: parseDuration(over) };
      const of = scope.traces?.get(keyOf(value));
      const measured = of ? nodes.filter(of) : nodes;
      if (measured.length === 0 && nodes.length > 0)
        throw new InputError(`${value.file} has rows for none of these nodes`);
      return { nodes: measured, celsius: ROOM_CELSIUS, overNs: 0, ...(of && { trace: { source: value, of } }) };
    },
    write: ({ nodes, celsius, overNs, trace }, names) =>
      trace
        ? { temperature: { ...trace.source }, nodes: namesOf(nodes, names) }
        : { temperature: celsius, nodes: namesOf(nodes, names), over: formatDuration(overNs) },
  },
  entry: {
    fields: { celsius: z.number(), overNs: z.number(), file: z.string() },
    of: ({ celsius, overNs, trace }) =>
      trace ? { file: trace.source.file.replace(/^.*[\\/]/, '') } : { celsius, overNs },
    describe: ({ nodes, celsius, file }) =>
      `bring ${listed(nodes, 4)} to ${file ? `the temperatures of ${listed([file])}` : `${celsius} °C`}`,
  },
  // A node that starts is sent all its traces so far in one message.
  conflict(fault, { traceReadings, network }) {
    const node = fault.nodes.find((each) => traceReadings[each]! + readingsFor(fault, each) > MAX_TRACE_READINGS);
    if (node === undefined) return undefined;
    return `the traces of node ${quote(network.names[node]!)} are over the limit of ${counted(MAX_TRACE_READINGS, 'reading')} in all`;
  },
  apply(fault, world, atNs) {
    for (const node of fault.nodes) {
      world.ramps[node]!.push(rampOf(fault, node, atNs));
      world.traceReadings[node]! += readingsFor(fault, node);
    }
  },
  command: { of: (fault, node, atNs) => ({ ramp: rampOf(fault, node, atNs) }) },
  keepsReach: true,
};

function rampOf({ celsius, overNs, trace }: Values, node: number, atNs: TrueNs): Ramp {
  return { atNs, overNs, celsius, trace: trace?.of(node) };
}

function readingsFor({ trace }: Values, node: number): number {
  return trace?.of(node)?.celsius.length ?? 0;
}
