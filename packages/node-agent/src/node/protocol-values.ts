// Normalises the values that a protocol returns, so that an invalid one has the same effect on every fleet.
import { NOBODY, type Reading } from './messages.ts';
import type { Protocol } from '../firmware/firmware.ts';
import { NS_PER_TICK, type Ticks, type TrueNs } from '../base/time.ts';

const MAX_INDEX = 2 ** 31 - 1;

/** An address or a hop count. NOBODY for anything else. */
export function indexOf(value: unknown): number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= MAX_INDEX
    ? Math.abs(value)
    : NOBODY;
}

/** A count of ticks or a flood id. 0 for anything else. */
export function amountOf(value: unknown): number {
  return typeof value === 'number' && value > 0 ? value : 0;
}

export function logicalNsOf(protocol: Protocol, ticks: Ticks): number {
  const logical = protocol.time(ticks);
  const again = protocol.time(ticks);
  if (!Number.isFinite(logical) || !Number.isFinite(logical * NS_PER_TICK)) {
    throw new Error(`the protocol gave ${String(logical)} as its time`);
  }
  if (again !== logical) {
    throw new Error(`time(${ticks}) gave ${logical} and then ${again}. It must give one answer for one argument`);
  }
  return Math.round(logical * NS_PER_TICK);
}

/** The mote fills in what the protocol does not know. Until then the radio's times are NaN. */
export function readingOf(protocol: Protocol, atNs: TrueNs, ticks: Ticks, root: number): Reading {
  const logicalNs = logicalNsOf(protocol, ticks);
  const { synced, hop, parent, delay } = protocol;
  const delayNs = typeof delay === 'number' ? delay * NS_PER_TICK : Number.NaN;
  return {
    atNs,
    logicalNs,
    synced: Boolean(synced),
    root,
    hop: indexOf(hop),
    parent: indexOf(parent),
    delayNs: Number.isFinite(delayNs) ? delayNs : Number.NaN,
    missed: [],
    triggerErrorNs: 0,
    onNs: Number.NaN,
    sendNs: Number.NaN,
    missNs: Number.NaN,
    searchNs: Number.NaN,
    downNs: Number.NaN,
  };
}
