import { freemem } from 'node:os';
import { InputError } from '../../base/errors.ts';
import { MAX_PROCESSES } from '../../base/limits.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import { counted, quote } from '../../base/words.ts';
import type { ModeOptions } from './options.ts';
import { megabytes } from '../../base/format.ts';

export interface AttachOptions {
  /** What agents must present. By default FLOODLAB_TOKEN, or else a new random one. */
  token?: string;
  /** How many seconds to wait for the next agent. */
  joinTimeoutS?: number;
}

export interface Mode extends Required<ModeOptions>, AttachOptions {
  joinTimeoutS: number;
  /** Attached agents end with this process, not with the run: Compose may show no more output once one has ended. */
  holdAgents?: boolean;
}

export const CHOICES = {
  fleet: ['process', 'inline', 'attach'],
  time: ['virtual', 'real'],
  transport: ['multicast', 'unicast'],
  stamps: ['model', 'host'],
} as const;

const AGENT_BYTES = 20 * 2 ** 20;

/** Fills in the defaults, and refuses what cannot work. */
export function chooseMode(options: ModeOptions & AttachOptions, plan: Plan): Mode {
  const { fleet = 'process', speed = 1, transport = 'multicast', stamps = 'model', token } = options;
  const { listen = '127.0.0.1:0', joinTimeoutS = 120 } = options;
  const time = options.time ?? (options.speed !== undefined || stamps === 'host' ? 'real' : 'virtual');
  const mode = { fleet, time, speed, transport, stamps, listen, token, joinTimeoutS };
  for (const key of ['fleet', 'time', 'transport', 'stamps'] as const) {
    if ((CHOICES[key] as readonly string[]).includes(mode[key])) continue;
    throw new InputError(`--${key}: ${quote(String(mode[key]))} is not one of ${CHOICES[key].join(', ')}`);
  }
  if (!(speed >= 0.001 && speed <= 1e6)) throw new InputError(`--speed: ${speed} is not between 0.001 and 1,000,000`);
  if (!(joinTimeoutS > 0)) throw new InputError('--join-timeout must be longer than 0');
  if (time === 'virtual' && options.speed !== undefined) {
    throw new InputError('--speed needs --time real: virtual time goes as fast as it can');
  }
  if (stamps === 'host' && (time === 'virtual' || fleet === 'inline' || speed !== 1)) {
    throw new InputError('--stamps host times real datagrams, so it needs processes, --time real and a speed of 1');
  }
  if (fleet !== 'attach' && options.listen !== undefined) throw new InputError('--listen needs --fleet attach');
  if (fleet !== 'inline') checkRoom(plan.network.names.length, fleet === 'process');
  return mode;
}

function checkRoom(nodes: number, onThisHost: boolean): void {
  const advice = 'Use --fleet inline, which takes up to 30,000 nodes';
  if (nodes > MAX_PROCESSES) {
    throw new InputError(`${counted(nodes, 'node')} are over the limit of 1,000 processes. ${advice}`);
  }
  // Elsewhere than on Linux, "free" leaves out memory that the system would give up.
  const freeBytes = process.platform === 'linux' ? Math.min(freemem(), process.availableMemory()) : Infinity;
  if (onThisHost && nodes * AGENT_BYTES > freeBytes) {
    const [needed, free] = [nodes * AGENT_BYTES, freeBytes].map(megabytes);
    throw new InputError(`${nodes} processes need about ${needed} of memory, and ${free} is free. ${advice}`);
  }
}
