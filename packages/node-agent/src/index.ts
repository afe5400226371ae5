// The package's public face, less what does IO: that is in process/index.ts.
export type { Distribution, Link } from './channel/link.ts';
export { endOf, startOf, TURNAROUND_NS } from './chip/phy.ts';
export type { Csma } from './chip/radio.ts';
export type { Ramp } from './chip/temperature.ts';
export type { Command, Envelope, MoteSetup, Reading, Report, Trigger } from './messages.ts';
export { mayBeAnswered, NOBODY } from './messages.ts';
export { Mote } from './mote.ts';
export type { Firmware, Protocol, Settings } from './protocols/firmware.ts';
export type { Method } from './protocols/parts/method.ts';
export type { Parts, ProtocolFactory } from './protocols/parts/start.ts';
export { PROTOCOLS } from './protocols/registry.ts';
export { Draws } from './random.ts';
export { NS_PER_S, NS_PER_TICK, type TrueNs } from './time.ts';
