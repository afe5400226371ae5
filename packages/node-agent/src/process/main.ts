// What the process fleet starts for each node: agent.cjs PORT NAME. It lives as long as its connection does.
import { connect } from 'node:net';
import { serveNode } from './agent.ts';
import { Doorbell } from './doorbell.ts';

const [port, node = ''] = process.argv.slice(2);
const { FLOODLAB_TOKEN = '', FLOODLAB_DOORBELL } = process.env;

// On Windows Ctrl-C reaches every process of the console, and the orchestrator decides what happens next.
process.on('SIGINT', () => {});

const socket = connect(Number(port), '127.0.0.1');
const doorbell = FLOODLAB_DOORBELL === 'true' ? new Doorbell(socket) : undefined;
void serveNode(socket, node, FLOODLAB_TOKEN, () => doorbell?.awaitNext()).then(({ how }) =>
  process.exit(how === 'failed' || how === 'refused' ? 1 : 0),
);
