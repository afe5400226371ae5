import type { MoteSetup, Report } from '../node/messages.ts';
import { createMote } from '../node/create-mote.ts';
import type { Mote } from '../node/mote.ts';
import type { Boot } from '../firmware/firmware.ts';
import type { Datagram } from '../wire/air.ts';
import type { AirSetup, Endpoint, FromAgent, Go, ToAgent } from '../wire/control.ts';
import { Transport } from './transport.ts';
import type { Driver, Output } from './driver.ts';
import { RealTimeDriver } from './real-time-driver.ts';
import { GrantDriver } from './grant-driver.ts';
import { AirInterface } from './air-interface.ts';
import { AirMonitor } from './air-monitor.ts';
import type { TrueNs } from '../base/time.ts';

/** Stands for the orchestrator as the sender of a beacon. */
export const SINK = 0xffff;

/** Seven of the largest fit the MTU of an overlay network. */
const ENVELOPES_PER_DATAGRAM = 7;
const INTERFACE_CHECK_MS = 250;
const NO_ENDPOINT: Endpoint = { host: '', port: 0 };

interface IncarnationHost {
  air: AirInterface;
  tell(message: FromAgent): void;
  clockMs(): number;
  failed(error: unknown, report: Report): void;
}

/** A node from one power-on to the next: a mote, its sockets, and what drives it. */
export class Incarnation {
  private readonly air: Transport;
  private readonly mote: Mote;
  private readonly output: Output;
  private readonly sources: Set<number>;
  private readonly awaitedBeacons: Set<number>;
  private readonly grants: GrantDriver | undefined;
  private driver: Driver | undefined;
  private monitor: AirMonitor | undefined;
  private endpoint = NO_ENDPOINT;
  private interfaceCheck: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    private readonly setup: { mote: MoteSetup; air: AirSetup },
    boot: Boot,
    private readonly host: IncarnationHost,
  ) {
    this.mote = createMote(setup.mote, boot);
    this.air = new Transport(setup.air, (datagram) => this.receive(datagram));
    this.sources = new Set(setup.air.sources);
    this.awaitedBeacons = new Set(host.air.isSeparate ? setup.air.sources : [SINK, ...setup.air.sources]);
    this.output = { publish: (report) => this.publish(report), failed: (error, report) => host.failed(error, report) };
    if (setup.air.lockstep) {
      this.driver = this.grants = new GrantDriver(this.mote, this.output, (indices) =>
        host.tell({ missing: { places: indices } }),
      );
    }
  }

  /** Opens the sockets, and says ready. */
  async open(): Promise<void> {
    await this.openOn(this.host.air.address());
    if (this.awaitedBeacons.size === 0) this.host.tell({ checked: true });
    if (this.host.air.canChange) this.followInterface();
  }

  /** In real time: how long ago the run should have ended, by the host's clock. */
  get overdueMs(): number {
    return this.driver instanceof RealTimeDriver ? this.driver.overdueMs : -Infinity;
  }

  handle(message: ToAgent): void {
    if (message.grant) return this.grants?.accept(message.grant);
    if (message.command) this.mote.apply(message.command);
    else if (message.peers) this.air.peers = message.peers.endpoints;
    else if (message.check) this.air.send({ beacon: { sender: this.setup.mote.address } });
    else if (message.go && this.driver instanceof RealTimeDriver) this.driver.setPace(message.go);
    else if (message.go) this.start(message.go);
    else if (message.repair) {
      this.mote.arm(message.repair.trigger);
      for (const envelope of message.repair.envelopes) this.driver?.receive(envelope);
    }
    this.driver?.wake();
  }

  close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.interfaceCheck);
    this.monitor?.stop();
    this.driver?.stop();
    return this.air.close();
  }

  private async openOn(address: string | undefined): Promise<void> {
    this.endpoint = NO_ENDPOINT;
    if (address !== undefined) this.endpoint = await this.air.open(address);
    if (this.isClosed) await this.air.close();
    else this.host.tell({ ready: { endpoint: this.endpoint, separateAir: this.host.air.isSeparate } });
  }

  /** Group memberships go with an interface, so the sockets are opened anew when it returns. */
  private followInterface(): void {
    const check = async (): Promise<void> => {
      const address = this.host.air.address();
      if (address === undefined) this.air.isStale = true;
      else if (address !== this.endpoint.host || this.air.isStale) {
        await this.air.close();
        // The interface may have gone again, or not be quite up. The next check tries again.
        await this.openOn(address).catch(() => this.air.close());
      }
      if (!this.isClosed) this.followInterface();
    };
    this.interfaceCheck = setTimeout(() => void check(), INTERFACE_CHECK_MS);
  }

  private start(go: Go): void {
    const driver = (this.driver = new RealTimeDriver(this.mote, this.output, go, () => this.host.clockMs()));
    if (go.beaconMs === 0) return;
    this.monitor = new AirMonitor(go.beaconMs, {
      nowNs: () => driver.nowNs,
      sendBeacon: (atNs) => this.air.send({ beacon: { sender: this.setup.mote.address, atNs } }),
      tell: (airStatus) => this.host.tell({ airStatus }),
    });
  }

  /** Frames that a dead link kept away belong to that fault, and are no drops of the host. */
  private arrived(sender: number, sentNs: TrueNs): void {
    if (this.sources.has(sender) && this.monitor?.arrived(sender, sentNs))
      (this.driver as RealTimeDriver).forget(sender);
  }

  private receive({ envelopes = [], trigger, beacon }: Datagram): void {
    if (envelopes[0]) this.arrived(envelopes[0].sender, envelopes[0].sfdNs);
    else if (beacon?.atNs) this.arrived(beacon.sender, beacon.atNs);
    // Group membership only saves work: other nodes' datagrams can arrive too.
    for (const envelope of envelopes) if (this.sources.has(envelope.sender)) this.driver?.receive(envelope);
    if (trigger) {
      this.mote.arm(trigger);
      this.driver?.wake();
    } else if (beacon && this.awaitedBeacons.delete(beacon.sender) && this.awaitedBeacons.size === 0) {
      this.host.tell({ checked: true });
    }
  }

  /** In virtual time the report goes first, so that the orchestrator works on it while the frames go out. */
  private publish(report: Report): void {
    const { lockstep } = this.setup.air;
    report.foreign = this.air.takeForeign();
    if (lockstep) this.host.tell({ report });
    for (let first = 0; first < report.frames.length; first += ENVELOPES_PER_DATAGRAM) {
      this.air.send({ envelopes: report.frames.slice(first, first + ENVELOPES_PER_DATAGRAM) });
    }
    if (!lockstep) this.host.tell({ report });
  }
}
