// Builds each protocol that a scenario names, and says which node runs which.
import { existsSync } from 'node:fs';
import { type MoteSetup, NS_PER_TICK } from '@floodlab/node-agent';
import { describeError } from '@floodlab/node-agent/agent';
import { atKey, KeyError } from '../../base/errors.ts';
import { parseDuration } from '../../base/units.ts';
import type { Network } from '../../network/network.ts';
import { choicesOf, completed } from '../../settings/protocols.ts';
import type { ProtocolChoice } from '../../settings/settings.ts';
import type { Scenario } from '../schema/scenario.ts';
import { type Build, buildModule } from './module.ts';

/** Half the range of the 32-bit timer that WebAssembly sees, in whole minutes. */
const LONGEST_WASM_PERIOD = '35m';

type ProtocolSetup = MoteSetup['protocol'];

export interface Protocols {
  /** By address: what it runs until a restart brings another. */
  firstProtocols: ProtocolSetup[];
  /** For a choice that the scenario makes. */
  protocolFor(this: void, choice: ProtocolChoice): ProtocolSetup;
}

export async function protocolsOf(scenario: Scenario, network: Network): Promise<Protocols & { warnings: string[] }> {
  const { protocol } = scenario;
  const settings = settingsOf(protocol, network.root);
  const keyOf = (choice: ProtocolChoice): string => JSON.stringify(completed(choice, protocol));
  const setups = new Map<string, ProtocolSetup>();
  const warnings = new Set<string>();
  for (const [path, choice] of choicesOf(scenario)) {
    if (setups.has(keyOf(choice))) continue;
    const whole = completed(choice, protocol);
    const { wasm, scripts, warnings: said = [] } = (await buildOf(whole, path, protocol.period)) ?? {};
    const { name = '', module = '', params } = whole;
    setups.set(keyOf(choice), { name, module, wasm, scripts, settings, paramsJson: JSON.stringify(params) });
    for (const warning of said) warnings.add(warning);
  }
  for (const setup of setups.values()) setup.isMixed = setups.size > 1;
  const protocolFor = (choice: ProtocolChoice): ProtocolSetup => setups.get(keyOf(choice))!;
  const firstProtocols = Array<ProtocolSetup>(network.names.length).fill(protocolFor(protocol));
  for (const [index, override] of (protocol.overrides ?? []).entries()) {
    const setup = protocolFor(override);
    for (const node of atKey(['protocol', 'overrides', index, 'nodes'], () => network.nodesMeant(override.nodes)))
      firstProtocols[node] = setup;
  }
  return { firstProtocols, protocolFor, warnings: [...warnings] };
}

async function buildOf(choice: ProtocolChoice, path: (string | number)[], period: string): Promise<Build | undefined> {
  const { module } = choice;
  if (!module) return undefined;
  const build = await buildModule(module, choice.c).catch((error: unknown) => {
    const reason = `${module} cannot be used: ${describeError(error, module)}`;
    throw new KeyError([...path, 'module'], existsSync(module) ? reason : `there is no file ${module}`);
  });
  if (build.wasm && parseDuration(period) > parseDuration(LONGEST_WASM_PERIOD))
    throw new KeyError(
      ['protocol', 'period'],
      `${period} is over the ${LONGEST_WASM_PERIOD} that fl_ticks can look ahead`,
    );
  return build;
}

function settingsOf(protocol: Scenario['protocol'], root: number): ProtocolSetup['settings'] {
  const { burst, window, election, externalClock, float32, sleep = false } = protocol;
  const ticks = (duration: string): number => parseDuration(duration) / NS_PER_TICK;
  // In the order of proto/control.proto, since a protocol can list them.
  return {
    root,
    period: ticks(protocol.period),
    burst,
    window,
    forwardMin: ticks(protocol.forward[0]),
    forwardMax: ticks(protocol.forward[1]),
    spread: ticks(protocol.spread),
    priorDelay: ticks(protocol.priorDelay),
    election,
    externalClock,
    float32,
    sleep,
  };
}
