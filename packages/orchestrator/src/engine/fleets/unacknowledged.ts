import { readFileSync } from 'node:fs';
import type { Socket } from 'node:net';

/**
 * Of these sockets, those that hold data which the other machine has not acknowledged. The kernel of a stopped process
 * still acknowledges, so this tells a dead network from a pause. Only Linux shows it, and elsewhere the list is empty.
 */
export function withUnacknowledgedData(sockets: Socket[]): Socket[] {
  if (sockets.length === 0 || process.platform !== 'linux') return [];
  const waiting = new Set<string>();
  for (const line of readTable().split('\n').slice(1)) {
    const [, local = '', remote = '', , queues = ''] = line.trim().split(/\s+/);
    if (Number.parseInt(queues, 16) > 0) waiting.add(`${local.slice(-4)} ${remote}`);
  }
  return sockets.filter(({ localPort = 0, remoteAddress = '', remotePort = 0 }) => {
    // The table has the address as a number in the machine's own byte order.
    const [address = 0] = new Uint32Array(
      Uint8Array.from({ length: 4 }, (_, byte) => Number(remoteAddress.split('.')[byte])).buffer,
    );
    return waiting.has(`${hex(localPort, 4)} ${hex(address, 8)}:${hex(remotePort, 4)}`);
  });
}

function readTable(): string {
  try {
    return readFileSync('/proc/net/tcp', 'utf8');
  } catch {
    return '';
  }
}

function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}
