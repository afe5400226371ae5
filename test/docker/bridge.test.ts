// The bridge is not `internal`, so something else must keep the cluster's traffic on it.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, needs } from '../support/cli.ts';
import { COMPOSES, cluster, DOCKER_TEST, docker } from '../support/docker.ts';

const GROUP = '239.255.77.1';

/** Says its first argument to each HOST:PORT that follows, with a TTL that a router would pass on. */
const SENDER = `
  const [text, ...targets] = process.argv.slice(1);
  const socket = require('node:dgram').createSocket('udp4');
  socket.bind(async () => {
    socket.setMulticastTTL(8);
    for (const [host, port] of targets.map((target) => target.split(':'))) {
      await new Promise((sent) => socket.send(text, Number(port), host, sent));
    }
    socket.close();
  });`;

async function listen(address) {
  const socket = createSocket('udp4').bind(0, address);
  onTestFinished(() => void socket.close());
  await once(socket, 'listening');
  const heard = [];
  socket.on('message', (bytes) => heard.push(String(bytes)));
  return { socket, heard, target: `${address}:${socket.address().port}` };
}

test.for(COMPOSES)(
  'datagrams stay on the bridge and no port is published, with $title',
  DOCKER_TEST,
  async (tool, context) => {
    const files = { 's.yaml': '{ topology: { line: 2 }, duration: 3h }' };
    const { compose, containers } = await cluster(context, tool, files, 's.yaml', '--time', 'real');
    const { exitCode, all } = await compose('up', '--detach');
    expect(exitCode, all).toBe(0);
    const running = await containers();
    for (const { State, HostConfig, NetworkSettings } of Object.values(running)) {
      expect(State.Running).toBe(true);
      expect(HostConfig.PublishAllPorts).toBe(false);
      expect(Object.values(NetworkSettings.Ports).filter(Boolean)).toEqual([]);
      for (const network of Object.keys(NetworkSettings.Networks)) expect(network).toMatch(/_(control|air)$/);
    }

    const { Id, Image } = running['node-0'];
    needs(context, existsSync('/proc/sys/net/ipv4/conf/docker0'), "the engine's bridges on this machine");
    // Every way out leads through the host, so the test listens there, on Docker's default bridge.
    const subnet = await docker('network', 'inspect', 'bridge', '--format', '{{(index .IPAM.Config 0).Subnet}}');
    const host = subnet.replace(/\d+\/\d+$/, '1');
    const listeners = [await listen(host), await listen(GROUP)];
    listeners[1].socket.addMembership(GROUP, host);
    const targets = listeners.map(({ target }) => target);
    await docker('exec', Id, 'node', '-e', SENDER, 'from the cluster', ...targets);
    // This one must arrive, and after anything that got out.
    await docker('run', '--rm', '--entrypoint', 'node', Image, '-e', SENDER, 'from outside', ...targets);
    await eventually(() => listeners.every(({ heard }) => heard.includes('from outside')));
    for (const { heard } of listeners) expect(heard).toEqual(['from outside']);
  },
);
