// The boundary between a user's protocol and the rest. Earlier names for the same things are mapped here, and only here.
import { delegating } from '../../firmware/delegating.ts';
import type * as core from '../../firmware/firmware.ts';
import type { Servo } from '../../sync/clock/servo.ts';
import { type Toolkit, withToolkit } from '../../sync/toolkit.ts';
import { startBuiltIn } from './built-in.ts';

export interface Firmware extends core.Firmware {
  /** `lull` is `extraReplyDelay`, and `topic` is `floodId`. */
  send(frame: core.Outgoing & { lull?: number; topic?: number }): void;
}

export interface Protocol extends core.Protocol {
  /** The same as `minReplyDelay`. */
  readonly leastAnswer?: number;
  /** The same as `suppressedFloodId`. */
  readonly spentTopic?: number;
}

/** A `Servo`, whose `piggyback` may be called `decorate`. */
export interface Method extends Servo {
  decorate?: Servo['piggyback'];
}

/** The `Toolkit`, taking a `Method`. */
export interface Parts extends Toolkit {
  rapidFlooding(method: Method, burst?: number): Protocol;
  slowFlooding(method: Method): Protocol;
  /** Starts a built-in protocol, such as `rdc-rmts`, for the module to wrap. It runs on `firmware`, or else on the node's own. */
  builtIn(name: string, firmware?: Firmware): Protocol;
}

/** Called at each power-on. */
export type ProtocolFactory = (firmware: Firmware, toolkit: Parts) => Protocol;

export function bootOf(factory: ProtocolFactory): core.Boot {
  return withToolkit((firmware, toolkit) => {
    const send: Firmware['send'] = (frame) =>
      firmware.send({
        payload: (sfd) => frame.payload(sfd),
        done: (sent) => frame.done?.(sent),
        extraReplyDelay: frame.extraReplyDelay ?? frame.lull,
        floodId: frame.floodId ?? frame.topic,
      });
    const parts: Parts = {
      ...toolkit,
      rapidFlooding: (method, burst) => withReleasedNames(toolkit.rapidFlooding(servoOf(method), burst)),
      slowFlooding: (method) => withReleasedNames(toolkit.slowFlooding(servoOf(method))),
      builtIn: (name, own = firmware) => startBuiltIn(name, own),
    };
    return protocolOf(factory({ ...firmware, send }, parts));
  });
}

function servoOf(method: Method): Servo {
  if (!method.decorate) return method;
  const bound = (value: unknown): unknown => (typeof value === 'function' ? value.bind(method) : value);
  return new Proxy({} as Servo, {
    get: (_, key) => bound(Reflect.get(method, key === 'piggyback' ? 'decorate' : key)),
  });
}

function withReleasedNames(protocol: core.Protocol): Protocol {
  return Object.defineProperties(protocol, {
    leastAnswer: { value: protocol.minReplyDelay, writable: true, enumerable: true },
    spentTopic: { get: () => protocol.suppressedFloodId, configurable: true },
  });
}

function protocolOf(user: Protocol): core.Protocol {
  if (typeof user?.receive !== 'function' || typeof user.time !== 'function') {
    throw new Error("the protocol's function must return an object with the methods `receive` and `time`");
  }
  return Object.defineProperties(delegating(user), {
    minReplyDelay: { get: () => user.leastAnswer ?? user.minReplyDelay },
    suppressedFloodId: { get: () => user.spentTopic ?? user.suppressedFloodId },
  });
}
