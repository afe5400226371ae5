import { isIPv4 } from 'node:net';
import { ipv4Interfaces } from '@floodlab/node-agent/agent';
import type { Command } from 'commander';
import { parseEndpoint } from '../base/endpoint.ts';
import { joinRun } from '../deploy/join.ts';
import { InputError } from '../base/errors.ts';
import { parseDuration } from '../base/units.ts';
import { EXIT, examples, flagValue } from './program.ts';
import { listed, quote } from '../base/words.ts';

interface Flags {
  join: string;
  node: string;
  joinTimeout?: number;
  reconnectTimeout?: number;
  air?: string;
}

const RECONNECT_TIMEOUT_S = 600;

export function addAgent(program: Command): void {
  program
    .command('agent')
    .description('join a run with --fleet attach as one node; the token comes from FLOODLAB_TOKEN')
    .requiredOption('--join <host:port>', 'where the orchestrator listens')
    .requiredOption('--node <name>', "the node's name in the scenario")
    .option(
      '--join-timeout <duration>',
      'how long to wait for the orchestrator (default: no limit)',
      flagValue('--join-timeout', (text) => parseDuration(text) / 1e9),
    )
    .option(
      '--reconnect-timeout <duration>',
      'how long to run on without the orchestrator when the network fails (default: 10m)',
      flagValue('--reconnect-timeout', (text) => parseDuration(text) / 1e9),
    )
    .option(
      '--air <address>',
      'the IPv4 address of the interface for frames, or "auto" for the one that is not for control (default: that for control)',
      flagValue('--air', airAddress),
    )
    .addHelpText('after', examples('FLOODLAB_TOKEN=… floodlab agent --join 127.0.0.1:7400 --node 3'))
    .action(agent);
}

function airAddress(text: string): string {
  const addresses = ipv4Interfaces().map(({ address }) => address);
  const known = addresses.length > 0 ? `This machine has ${listed(addresses)}` : 'This machine has only loopback';
  if (text === 'auto' && addresses.length > 2) throw new InputError(`"auto" cannot choose. ${known}`);
  if (text === 'auto' || addresses.includes(text) || (isIPv4(text) && text.startsWith('127.'))) return text;
  throw new InputError(`${quote(text)} is not the IPv4 address of an interface that is up. ${known}`);
}

async function agent(flags: Flags): Promise<void> {
  const orchestrator = parseEndpoint(flags.join, '--join', 1);
  const token = process.env.FLOODLAB_TOKEN;
  if (!token) throw new InputError("FLOODLAB_TOKEN is not set. Set it to the orchestrator's token");
  // The first process of a container ignores every signal that it has no handler for.
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => process.exit(EXIT.interrupted));
  await joinRun({
    orchestrator,
    node: flags.node,
    token,
    timeoutS: flags.joinTimeout ?? Infinity,
    reconnectTimeoutS: flags.reconnectTimeout ?? RECONNECT_TIMEOUT_S,
    air: flags.air,
    say: (message) => process.stderr.write(`${message}\n`),
  });
}
