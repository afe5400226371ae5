import type { TemperatureSeries } from '@floodlab/node-agent';
import { InputError, KeyError } from '../../base/errors.ts';
import { quote } from '../../base/words.ts';
import type { ScenarioEvent } from '../schema/scenario.ts';
import { readTraceFile } from '../../input/temperature/read-trace.ts';
import type { Network } from '../../network/network.ts';
import type { Traces } from '../../faults/kinds/kind.ts';

export async function readTraces(events: ScenarioEvent[], network: Network): Promise<Traces> {
  const traces = new Map<string, (node: number) => TemperatureSeries | undefined>();
  for (const [index, { temperature }] of events.entries()) {
    if (typeof temperature !== 'object' || traces.has(temperature.file)) continue;
    try {
      const file = await readTraceFile(temperature.file);
      traces.set(
        temperature.file,
        'shared' in file ? () => file.shared : byAddress(file.byName, network, temperature.file),
      );
    } catch (error) {
      throw error instanceof InputError ? new KeyError(['events', index, 'temperature', 'file'], error.message) : error;
    }
  }
  return traces;
}

function byAddress(
  byName: Map<string, TemperatureSeries>,
  network: Network,
  path: string,
): (node: number) => TemperatureSeries | undefined {
  const stranger = [...byName.keys()].find((name) => !network.has(name));
  if (stranger !== undefined) throw new InputError(`${path} has rows for ${quote(stranger)}, which is no node`);
  const traces = new Map([...byName].map(([name, trace]) => [network.address(name), trace]));
  return (node) => traces.get(node);
}
