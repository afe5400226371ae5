import { type Link, type MoteSetup } from '@floodlab/node-agent';
import { counted } from '../../base/words.ts';
import { batteryNodesOf } from './batteries.ts';
import { chaosEvents } from './chaos.ts';
import { checkEvents, inOrder } from './check-events.ts';
import { MAX_LINKS, MAX_READINGS } from '../../base/limits.ts';
import { type MobilityInfo, planMobility, readMobility } from './mobility.ts';
import { type Protocols, protocolsOf } from './protocols.ts';
import { type Clocks, clocksOf } from './clocks.ts';
import { Network, qualityOf } from '../../network/network.ts';
import { readTraces, type TraceInfo } from './traces.ts';
import { atKey, KeyError } from '../../base/errors.ts';
import { readTopologyFile } from '../../input/topology/readers/index.ts';
import type { Scenario } from '../schema/scenario.ts';
import { generate } from '../../input/topology/generators.ts';
import type { TopologyFileInfo } from '../../input/topology/graph.ts';
import { parseDuration, parsePpm } from '../../base/units.ts';
import { warningsOf } from './warnings.ts';
import type { Traces } from '../../faults/kinds/kind.ts';
import { formOf } from '../../faults/faults.ts';
import type { BasePlan } from '../../network/base-plan.ts';

/** A checked scenario in numbers: all that a run needs. */
export interface Plan extends BasePlan, Clocks, Protocols {
  /** What results call the scenario. */
  name: string;
  /** With the root named and chaos turned into events: fit to run again. */
  scenario: Scenario;
  /** Only for a topology file. */
  fileInfo: TopologyFileInfo | undefined;
  /** Only with `mobility`. */
  mobility: MobilityInfo | undefined;
  traces: Traces;
  traceInfo: TraceInfo[];
  stamping: MoteSetup['stamping'];
  sharedAir: boolean;
  warnings: string[];
}

export async function makePlan(given: Scenario): Promise<Plan> {
  const { topology, seed, clock, measure } = given;
  const model = { physical: given.radio.model === 'physical', byDistance: given.radio.pathLoss !== undefined };
  const mobilityFile = await readMobility(given);
  const moving = {
    hasMobility: Boolean(mobilityFile),
    movement: mobilityFile?.placesNodes ? mobilityFile.movement : undefined,
  };
  const { graph, fileInfo } =
    'file' in topology
      ? await readTopologyFile(topology.file, { ...topology, ...model, ...moving })
      : { graph: atKey(['topology'], () => generate(topology, seed, model.byDistance)), fileInfo: undefined };
  // In order of time, since the order of the links must not depend on that of the list, which `chaos` sorts.
  const mentioned = inOrder(given.events).flatMap(({ event }) => formOf(event).mentions?.(event) ?? []);
  const mobility = mobilityFile && planMobility(mobilityFile, graph, fileInfo, given.duration);
  const network = new Network(graph, given, mentioned, mobility?.tracks);
  const durationNs = parseDuration(given.duration);
  const sharedAir = given.radio.interference === 'everyone';
  if (sharedAir && network.names.length ** 2 > MAX_LINKS) {
    throw new KeyError(['radio', 'interference'], '"everyone" has a limit of 1,000 nodes');
  }
  const { traces, traceInfo, warnings: traceNotes } = await readTraces(given.events, network, durationNs);
  checkEvents(given.events, network, durationNs, traces);
  const { chaos, ...plain } = given;
  const events = chaos
    ? inOrder([...given.events, ...chaosEvents(given, network)]).map(({ event }) => event)
    : given.events;
  const { warnings: ofBuilds, ...protocols } = await protocolsOf(given, network);
  const plan: Plan = {
    name: 'scenario',
    scenario: { ...plain, root: network.names[network.root]!, events },
    network,
    fileInfo,
    mobility: mobility?.info,
    durationNs,
    periodNs: parseDuration(given.protocol.period),
    everyNs: parseDuration(measure.every),
    warmupNs: parseDuration(measure.warmup),
    ...clocksOf(given, network),
    batteryNodes: batteryNodesOf(given, network),
    traces,
    traceInfo,
    stamping: stampingOf(given),
    ...protocols,
    crystal: {
      maxSkewPpm: parsePpm(clock.skew),
      wanderPpm: parsePpm(clock.wander),
      maxForkSkewPpm: typeof clock.sleepTimer === 'object' ? parsePpm(clock.sleepTimer.skew) : undefined,
    },
    sharedAir,
    warnings: [],
  };
  if (readingsOf(plan) > MAX_READINGS) {
    const reason = `${measure.every} gives ${counted(readingsOf(plan), 'reading')} in ${given.duration}`;
    throw new KeyError(
      ['measure', 'every'],
      `${reason}, which is over the limit of ${counted(MAX_READINGS, 'reading')}`,
    );
  }
  const notes = [...(fileInfo?.notes ?? []), ...(mobility?.warnings ?? []), ...traceNotes, ...ofBuilds];
  return { ...plan, warnings: [...notes, ...warningsOf(plan.scenario, network, graph)] };
}

export function readingsOf({ network, durationNs, everyNs }: Plan): number {
  return network.names.length * Math.floor(durationNs / everyNs);
}

function stampingOf({ measure, links }: Scenario): MoteSetup['stamping'] {
  if (measure.trigger !== 'stamped') return undefined;
  return { link: { ...qualityOf(links), from: 0 } as Link, everyNs: parseDuration(measure.every) };
}
