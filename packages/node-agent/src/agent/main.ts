// What the process fleet starts for each node: agent.cjs PORT NAME. It lives as long as its connection does.
import { connect } from 'node:net';
import { setFlagsFromString } from 'node:v8';
import { serveNode } from './agent.ts';
import { GrantSignal } from './grant-signal.ts';

// On the command line, any of these would make Node compile its own modules anew, which slows start-up by a quarter.
setFlagsFromString(
  [
    // Hundreds of agents share the host, so each keeps a small heap.
    '--semi-space-growth-factor=1',
    // An agent runs so little that the optimising compiler would cost more than it saves.
    '--no-opt',
    // The baseline compiler costs little, and its code is faster than the interpreter from the first call.
    '--always-sparkplug',
    // This would stall all agents at once, 8 s in.
    '--no-memory-reducer-for-small-heaps',
  ].join(' '),
);

const [port, node = ''] = process.argv.slice(2);
const { FLOODLAB_TOKEN = '', FLOODLAB_GRANT_SIGNAL } = process.env;

// On Windows Ctrl-C reaches every process of the console, and the orchestrator decides what happens next.
process.on('SIGINT', () => {});

const socket = connect(Number(port), '127.0.0.1');
const grantSignal = FLOODLAB_GRANT_SIGNAL === 'true' ? new GrantSignal(socket) : undefined;
void serveNode(socket, { node, token: FLOODLAB_TOKEN, reported: () => grantSignal?.awaitNext() }).then(({ how }) =>
  process.exit(how === 'failed' || how === 'refused' ? 1 : 0),
);
