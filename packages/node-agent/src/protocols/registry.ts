import type { BuiltInProtocol } from './definition.ts';
import { fcsa } from './fcsa.ts';
import { floodPiSync } from './floodpisync.ts';
import { ftsp } from './ftsp.ts';
import { pulsePiSync } from './pulsepisync.ts';
import { pulseSync } from './pulsesync.ts';
import { rdcKalman } from './rdc-kalman.ts';
import { rdcRmts } from './rdc-rmts.ts';
import { rmts } from './rmts.ts';

const BY_NAME = {
  ftsp,
  fcsa,
  floodpisync: floodPiSync,
  pulsesync: pulseSync,
  pulsepisync: pulsePiSync,
  rmts,
  'rdc-rmts': rdcRmts,
  'rdc-kalman': rdcKalman,
};

export type ProtocolName = keyof typeof BY_NAME;

/** By the name that a scenario gives, in the order of the paper's Table III. */
export const PROTOCOLS: Readonly<Record<string, BuiltInProtocol>> = BY_NAME;
