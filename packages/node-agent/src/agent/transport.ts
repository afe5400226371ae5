import { DgramAsPromised, type SocketAsPromised } from 'dgram-as-promised';
import { type Datagram, decodeDatagram, encodeDatagram } from '../wire/air.ts';
import type { AirSetup, Endpoint } from '../wire/control.ts';

/** The default of 208 kB overflows in silence. The kernel may grant less, and drops are counted either way. */
const RECEIVE_BUFFER_BYTES = 2 ** 21;

/** A process's UDP sockets: one to send from, and one for each multicast group that it listens to. */
export class Transport {
  /** Where unicast datagrams go. */
  peers: Endpoint[] = [];
  /** A multicast send has failed as it does when the interface has been replaced, even by one with the same address. */
  isStale = false;
  private foreign = 0;
  private readonly sockets: SocketAsPromised[] = [];
  private sender: SocketAsPromised | undefined;

  constructor(
    private readonly setup: Omit<AirSetup, 'sources' | 'lockstep'>,
    private readonly receive: (datagram: Datagram) => void,
  ) {}

  /** `host` is the address of the interface to use. Returns where unicast datagrams reach this process. */
  async open(host: string): Promise<Endpoint> {
    const { multicast, port, listenGroups } = this.setup;
    const sender = this.createSocket(false);
    const own = await sender.bind(0, host);
    if (multicast) {
      sender.setMulticastInterface(host).setMulticastTTL(host.startsWith('127.') ? 0 : 1);
      for (const group of listenGroups) {
        const socket = this.createSocket(true);
        // Bound to the group, a socket wakes for that group alone. Windows cannot do that.
        await socket.bind(port, process.platform === 'win32' ? undefined : group);
        socket.addMembership(group, host);
      }
    }
    this.sender = sender;
    this.isStale = false;
    return { host, port: own.port };
  }

  send(body: Omit<Datagram, 'run'>): void {
    const { multicast, port, sendGroup, run } = this.setup;
    const bytes = encodeDatagram({ envelopes: body.envelopes, trigger: body.trigger, beacon: body.beacon, run });
    if (multicast) this.sender?.send(bytes, port, sendGroup).catch((error) => this.noteFailure(error));
    else for (const peer of this.peers) this.sender?.send(bytes, peer.port, peer.host).catch(countedAsDrop);
  }

  /** How many datagrams since the last call were not of this run. */
  takeForeign(): number {
    const { foreign } = this;
    this.foreign = 0;
    return foreign;
  }

  async close(): Promise<void> {
    this.sender = undefined;
    await Promise.allSettled(this.sockets.splice(0).map((socket) => socket.close()));
  }

  private noteFailure({ code }: NodeJS.ErrnoException): void {
    this.isStale ||= code === 'ENODEV' || code === 'ENETUNREACH' || code === 'EINVAL';
  }

  private createSocket(reuseAddr: boolean): SocketAsPromised {
    // The callback, because recv() loses what arrives between calls.
    const socket = DgramAsPromised.createSocket(
      {
        type: 'udp4',
        reuseAddr,
        recvBufferSize: process.platform === 'linux' ? RECEIVE_BUFFER_BYTES : undefined,
        // Every address here is numeric, and the usual look-up would hold each send back by a tick.
        lookup: (address, _options, found) => found(null, address, 4),
      },
      (bytes) => {
        const datagram = decodeDatagram(bytes, this.setup.run);
        if (datagram) this.receive(datagram);
        else this.foreign++;
      },
    );
    this.sockets.push(socket);
    return socket;
  }
}

/** A send that fails is a host drop, and its receivers notice and count it. */
function countedAsDrop(): void {}
