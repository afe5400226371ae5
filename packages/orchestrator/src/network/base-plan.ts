import type { MoteSetup, TrueNs } from '@floodlab/node-agent';
import { Network } from './network.ts';
import type { Settings } from '../settings/settings.ts';

/** The part of a plan that figures and invariants need. */
export interface BasePlan {
  scenario: Settings;
  network: Network;
  durationNs: number;
  periodNs: number;
  everyNs: number;
  warmupNs: number;
  /** By address: its first power-on. */
  bootsNs: TrueNs[];
  /** The addresses of the nodes that run on a battery. */
  batteryNodes: number[];
  crystal: Omit<MoteSetup['crystal'], 'ramps'>;
}
