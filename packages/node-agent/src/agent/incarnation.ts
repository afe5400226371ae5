import type { MoteSetup, Report } from '../node/messages.ts';
import { createMote } from '../node/create-mote.ts';
import type { Mote } from '../node/mote.ts';
import type { Boot } from '../firmware/firmware.ts';
import type { Datagram } from '../wire/air.ts';
import type { AirSetup, FromAgent, ToAgent } from '../wire/control.ts';
import { Transport } from './transport.ts';
import type { Driver, Output } from './driver.ts';
import { RealTimeDriver } from './real-time-driver.ts';
import { GrantDriver } from './grant-driver.ts';

/** Stands for the orchestrator as the sender of a beacon. */
export const SINK = 0xffff;

/** Seven of the largest fit the MTU of an overlay network. */
const ENVELOPES_PER_DATAGRAM = 7;

interface IncarnationHost {
  /** The address of the interface that leads to the orchestrator. */
  address: string;
  tell(message: FromAgent): void;
  clockMs(): number;
  failed(error: unknown, report: Report): void;
}

/** A node from one power-on to the next: a mote, its sockets, and what drives it. */
export class Incarnation {
  readonly air: Transport;
  private readonly mote: Mote;
  private readonly output: Output;
  private readonly sources: Set<number>;
  private readonly awaitedBeacons: Set<number>;
  private readonly grants: GrantDriver | undefined;
  private driver: Driver | undefined;

  constructor(
    private readonly setup: { mote: MoteSetup; air: AirSetup },
    boot: Boot,
    private readonly host: IncarnationHost,
  ) {
    this.mote = createMote(setup.mote, boot);
    this.air = new Transport(setup.air, host.address, (datagram) => this.receive(datagram));
    this.sources = new Set(setup.air.sources);
    this.awaitedBeacons = new Set([SINK, ...setup.air.sources]);
    this.output = { publish: (report) => this.publish(report), failed: (error, report) => host.failed(error, report) };
    if (setup.air.lockstep) {
      this.driver = this.grants = new GrantDriver(this.mote, this.output, (indices) =>
        host.tell({ missing: { places: indices } }),
      );
    }
  }

  handle(message: ToAgent): void {
    if (message.grant) return this.grants?.accept(message.grant);
    if (message.command) this.mote.apply(message.command);
    else if (message.peers) this.air.peers = message.peers.endpoints;
    else if (message.check) this.air.send({ beacon: { sender: this.setup.mote.address } });
    else if (message.go && this.driver instanceof RealTimeDriver) this.driver.setPace(message.go);
    else if (message.go)
      this.driver = new RealTimeDriver(this.mote, this.output, message.go, () => this.host.clockMs());
    else if (message.repair) {
      this.mote.arm(message.repair.trigger);
      for (const envelope of message.repair.envelopes) this.driver?.receive(envelope);
    }
    this.driver?.wake();
  }

  close(): Promise<void> {
    this.driver?.stop();
    return this.air.close();
  }

  private receive({ envelopes = [], trigger, beacon }: Datagram): void {
    // Group membership only saves work: other nodes' datagrams can arrive too.
    for (const envelope of envelopes) if (this.sources.has(envelope.sender)) this.driver?.receive(envelope);
    if (trigger) {
      this.mote.arm(trigger);
      this.driver?.wake();
    } else if (beacon && this.awaitedBeacons.delete(beacon.sender) && this.awaitedBeacons.size === 0) {
      this.host.tell({ checked: true });
    }
  }

  private publish(report: Report): void {
    for (let first = 0; first < report.frames.length; first += ENVELOPES_PER_DATAGRAM) {
      this.air.send({ envelopes: report.frames.slice(first, first + ENVELOPES_PER_DATAGRAM) });
    }
    report.foreign = this.air.takeForeign();
    this.host.tell({ report });
  }
}
