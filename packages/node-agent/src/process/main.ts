// What the process fleet starts for each node: agent.cjs PORT NAME. It lives as long as its connection does.
import { connect } from 'node:net';
import { serveNode } from './agent.ts';

const [port, node = ''] = process.argv.slice(2);

// On Windows Ctrl-C reaches every process of the console, and the orchestrator decides what happens next.
process.on('SIGINT', () => {});

void serveNode(connect(Number(port), '127.0.0.1'), node, process.env.FLOODLAB_TOKEN ?? '').then(({ how }) =>
  process.exit(how === 'failed' || how === 'refused' ? 1 : 0),
);
