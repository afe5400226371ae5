import protobuf from 'protobufjs/minimal.js';
import type { Command, Envelope, MoteSetup, Report, Trigger } from '../node/messages.ts';
import { floodlab } from './generated/messages.js';
import { plain } from './plain.ts';

// proto/control.proto documents these fields.

/** Goes up with every change to proto/ or to the model, since one run cannot mix two models. */
export const WIRE_VERSION = 6;

/** The generated types make each field optional, but `plain` fills them all in. */
type Fields<Generated> = Required<Omit<Generated, '$unknowns'>>;

export type Endpoint = Fields<floodlab.Endpoint.$Properties>;
export type Hello = Fields<floodlab.Hello.$Properties>;
export type AirSetup = Fields<floodlab.AirSetup.$Properties>;
export type Grant = Fields<floodlab.Grant.$Properties>;
export type Go = Fields<floodlab.Go.$Properties>;

export type Arrivals = Fields<floodlab.Arrivals.$Properties>;
export type AirStatus = Omit<Fields<floodlab.AirStatus.$Properties>, 'arrivals'> & { arrivals: Arrivals[] };

/** The messages by which a channel outlives a connection. */
export interface Sequencing {
  ack?: { received: number };
  resume?: { skipped: number };
}

export interface FromAgent extends Sequencing {
  hello?: Hello;
  ready?: { endpoint: Endpoint; separateAir: boolean };
  checked?: boolean;
  report?: Report;
  missing?: { places: number[] };
  clockQuery?: boolean;
  failure?: { reason: string; report?: Report | undefined };
  pong?: boolean;
  airStatus?: AirStatus;
}

export interface ToAgent extends Sequencing {
  refusal?: { reason: string };
  setup?: { mote: MoteSetup; air: AirSetup };
  peers?: { endpoints: Endpoint[] };
  check?: boolean;
  grant?: Grant;
  repair?: { envelopes: Envelope[]; trigger: Trigger };
  command?: Command;
  go?: Go;
  clockMs?: number;
  powerOff?: boolean;
  ping?: boolean;
  finish?: boolean;
  welcomeBack?: boolean;
}

export interface Codec<T> {
  /** With the length in front. */
  encode(message: T): Uint8Array;
  decode(bytes: Uint8Array): T;
}

export const fromAgent: Codec<FromAgent> = {
  encode: (message) => floodlab.FromAgent.encode(message, protobuf.Writer.create().fork()).ldelim().finish(true),
  decode: (bytes) => plain(floodlab.FromAgent.decode(bytes)),
};

export const toAgent: Codec<ToAgent> = {
  encode: (message) => floodlab.ToAgent.encode(message, protobuf.Writer.create().fork()).ldelim().finish(true),
  decode: (bytes) => plain(floodlab.ToAgent.decode(bytes)),
};
