import { EventEmitter } from 'node:events';
import { expect, test } from 'vitest';
import { fromAgent, toAgent } from '../wire/control.ts';
import { Connection } from './connection.ts';
import { ControlChannel } from './control-channel.ts';

const quiet = { message() {}, malformed() {}, closed() {} };

/** Both ends of a connection. Bytes wait until `deliver`, and are lost if that never comes. */
function connection() {
  const waiting: (() => void)[] = [];
  const sockets = [0, 1].map((end) =>
    Object.assign(new EventEmitter(), {
      writable: true,
      setNoDelay() {},
      destroy() {},
      write: (bytes) => waiting.push(() => sockets[1 - end].emit('data', Buffer.from(bytes))),
    }),
  );
  return {
    orchestrator: new Connection(sockets[0], fromAgent, toAgent, quiet),
    agent: new Connection(sockets[1], toAgent, fromAgent, quiet),
    deliver() {
      while (waiting.length > 0) waiting.shift()();
    },
  };
}

test('each message arrives once and in order, whether it was acknowledged, delivered or lost with the old connection', () => {
  const [old, fresh] = [connection(), connection()];
  const heard: number[] = [];
  const orchestrator = new ControlChannel(old.orchestrator, true, quiet);
  const agent = new ControlChannel(old.agent, true, { ...quiet, message: ({ clockMs }) => heard.push(clockMs) });
  orchestrator.send({ clockMs: 1 });
  old.deliver();
  agent.tick(500);
  orchestrator.send({ clockMs: 2 });
  old.deliver();
  orchestrator.send({ clockMs: 3 });

  fresh.orchestrator.listener = { ...quiet, message: (first) => orchestrator.resumeOn(fresh.orchestrator, first) };
  agent.resumeOn(fresh.agent);
  fresh.deliver();
  orchestrator.send({ clockMs: 4 });
  // The old connection may come back to life too.
  old.deliver();
  fresh.deliver();
  expect(heard).toEqual([1, 2, 3, 4]);
});
