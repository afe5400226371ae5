// The package's exports that do no IO. The others are in agent/index.ts.
export type { Firmware, Method, Parts, Protocol, ProtocolFactory } from './agent/modules/released-names.ts';
export { RandomStream } from './base/random.ts';
export { NS_PER_S, NS_PER_TICK, type TrueNs } from './base/time.ts';
export type { Params } from './firmware/firmware.ts';
export { endOf, startOf, TURNAROUND_NS } from './hardware/phy.ts';
export { forkCrystal, mainCrystal } from './hardware/crystal.ts';
export { celsiusAt, type Ramp, ROOM_CELSIUS, steepestForkPpm, type TemperatureSeries } from './hardware/temperature.ts';
export { type Distribution, type Link, LinkModel } from './medium/link.ts';
export { fromDecibels } from './medium/bit-errors.ts';
export type { Jammer } from './medium/medium.ts';
export type { PhysicalSetup } from './medium/physical-link.ts';
export {
  attenuationBetween,
  type Motion,
  type Leg,
  type PathLoss,
  pathLossDb,
  type Position,
  positionAt,
  type Track,
} from './medium/propagation.ts';
export { createMote } from './node/create-mote.ts';
export { earliestReply, earliestReplyTo } from './node/lookahead.ts';
export type { Command, Envelope, MoteSetup, Reading, Report, Script, SendBounds, Trigger } from './node/messages.ts';
export { NOBODY } from './node/messages.ts';
export type { Mote } from './node/mote.ts';
export { type ProtocolName, PROTOCOLS } from './protocols/registry.ts';
export type { Servo } from './sync/clock/servo.ts';
export type { Toolkit } from './sync/toolkit.ts';
