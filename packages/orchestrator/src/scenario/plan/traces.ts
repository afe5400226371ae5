// Reads the temperature files of a scenario, and says what each event takes from its file.
import type { TemperatureSeries } from '@floodlab/node-agent';
import { basename } from 'node:path';
import { atKey, InputError, KeyError } from '../../base/errors.ts';
import { counted, nodesCalled, printable, quote } from '../../base/words.ts';
import { formatDuration, parseDuration } from '../../base/units.ts';
import type { ScenarioEvent } from '../schema/scenario.ts';
import { readTraceFile, type TraceFile } from '../../input/temperature/read-trace.ts';
import { columnsText, keyOf, type TraceColumns, type TraceSource } from '../../input/temperature/source.ts';
import type { Network } from '../../network/network.ts';
import type { Traces } from '../../faults/kinds/kind.ts';
import { nodesOf, resolveAction } from '../../faults/faults.ts';

/** What one event takes from its file. */
export interface TraceInfo {
  file: string;
  columns: TraceColumns;
  /** How many follow it. */
  nodes: number;
  readings: number;
  spanS: number;
  minCelsius: number;
  maxCelsius: number;
}

type SeriesOf = (node: number) => TemperatureSeries | undefined;

export async function readTraces(
  events: ScenarioEvent[],
  network: Network,
  durationNs: number,
): Promise<{ traces: Traces; traceInfo: TraceInfo[]; warnings: string[] }> {
  const traces = new Map<string, SeriesOf>();
  const columns = new Map<string, TraceColumns>();
  const traceInfo: TraceInfo[] = [];
  const warnings: string[] = [];
  for (const [index, event] of events.entries()) {
    const source = event.temperature;
    if (typeof source !== 'object') continue;
    const key = keyOf(source);
    try {
      if (!traces.has(key)) {
        const file = await readTraceFile(source.file, source);
        warnings.push(...file.warnings);
        traces.set(key, byAddress(file, network, source, warnings));
        columns.set(key, file.columns);
      }
    } catch (error) {
      throw error instanceof InputError ? new KeyError(['events', index, 'temperature', 'file'], error.message) : error;
    }
    const of = traces.get(key)!;
    const nodes = atKey(['events', index], () =>
      nodesOf(resolveAction(event, network, { roots: [network.root], dead: [] }, traces)),
    );
    if (nodes.length === 0) continue;
    const series = [...new Set(nodes.map((node) => of(node)!))];
    traceInfo.push({ file: source.file, columns: columns.get(key)!, nodes: nodes.length, ...extentOf(series) });
    const startNs = (node: number): number => parseDuration(event.at) + of(node)!.afterNs[0]!;
    const late = nodes.filter((node) => startNs(node) >= durationNs);
    if (late.length === 0) continue;
    const firstNs = late.reduce((least, node) => Math.min(least, startNs(node)), Infinity);
    warnings.push(
      `${printable(basename(source.file))} does not overlap the run${series.length > 1 ? ` for ${nodesCalled(late, network.names)}` : ''}: ` +
        `its first reading falls at ${formatDuration(firstNs)}, and the run ends at ${formatDuration(durationNs)}. That reading holds throughout.`,
    );
  }
  return { traces, traceInfo, warnings };
}

export function traceText({ file, columns, nodes, readings, spanS, minCelsius, maxCelsius }: TraceInfo): string {
  const [least, most] = [minCelsius, maxCelsius].map((celsius) => Number(celsius.toFixed(2)));
  const span = formatDuration(Math.round(spanS * 1e6) * 1000);
  return (
    `${printable(basename(file))}: ${counted(readings, 'reading')} over ${span}, ${least} to ${most} °C, ` +
    `for ${counted(nodes, 'node')}, from ${columnsText(columns)}`
  );
}

function extentOf(series: TemperatureSeries[]): Pick<TraceInfo, 'readings' | 'spanS' | 'minCelsius' | 'maxCelsius'> {
  let [readings, firstNs, lastNs, minCelsius, maxCelsius] = [0, Infinity, 0, Infinity, -Infinity];
  for (const { afterNs, celsius } of series) {
    readings += celsius.length;
    [firstNs, lastNs] = [Math.min(firstNs, afterNs[0]!), Math.max(lastNs, afterNs.at(-1)!)];
    for (const each of celsius) [minCelsius, maxCelsius] = [Math.min(minCelsius, each), Math.max(maxCelsius, each)];
  }
  return { readings, spanS: (lastNs - firstNs) / 1e9, minCelsius, maxCelsius };
}

function byAddress(file: TraceFile, network: Network, source: TraceSource, warnings: string[]): SeriesOf {
  if ('shared' in file) return () => file.shared;
  const stranger = [...file.byName.keys()].find((name) => !network.has(name));
  if (stranger === undefined) {
    const traces = new Map([...file.byName].map(([name, trace]) => [network.address(name), trace]));
    return (node) => traces.get(node);
  }
  const reason = `${printable(source.file)} has rows for ${quote(stranger)}, which is no node`;
  if (file.byName.size > 1 || source.columns?.node === undefined)
    throw new InputError(`${reason}. Give the nodes and the loggers the same names, or each logger a file of its own`);
  warnings.push(`${reason}. They are its only rows, so all nodes of the event follow them.`);
  return () => file.byName.get(stranger);
}
