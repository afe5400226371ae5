import type { Socket } from 'node:net';
import type { Sequencing } from '../wire/control.ts';
import type { Connection, ConnectionListener } from './connection.ts';

const ACK_EVERY_MS = 500;
const DEAF: ConnectionListener<unknown> = { message() {}, malformed() {}, closed() {} };

/** Control messages that arrive once and in order, even when one TCP connection has to be replaced by another. */
export class ControlChannel<In extends Sequencing, Out extends Sequencing> {
  /** For how long nothing has arrived, as far as `tick` has been called. */
  silentMs = 0;
  private unacknowledged: Uint8Array[] = [];
  private acknowledged = 0;
  private received = 0;
  /** How many messages came before the next one on this connection. After a `resume`, some come for the second time. */
  private position = 0;
  private sinceAckMs = 0;
  private replaced: Socket[] = [];

  /** Only a `resumable` one keeps what it has sent, and needs `tick`. */
  constructor(
    private connection: Connection<In, Out>,
    private readonly resumable: boolean,
    private readonly listener: ConnectionListener<In>,
  ) {
    this.listen();
  }

  get socket(): Socket {
    return this.connection.socket;
  }

  send(message: Out): void {
    const encoded = this.connection.outgoing.encode(message);
    if (this.resumable) this.unacknowledged.push(encoded);
    this.connection.write(encoded);
  }

  /** Sends a last message, and reads no more. */
  sendLast(message: Out): void {
    this.connection.sendLast(message);
  }

  tick(elapsedMs: number): void {
    this.silentMs += elapsedMs;
    if ((this.sinceAckMs += elapsedMs) < ACK_EVERY_MS) return;
    this.sinceAckMs = 0;
    this.connection.send({ ack: { received: this.received } } as Out);
  }

  /** Goes on over a new connection. `first` is the peer's `resume`, if that has come on it already. */
  resumeOn(connection: Connection<In, Out>, first?: In): void {
    // The old one stays open until the peer has switched too, since a connection that closes means a dead process.
    this.connection.listener = DEAF;
    this.replaced.push(this.socket);
    this.connection = connection;
    this.silentMs = 0;
    this.listen();
    connection.send({ resume: { skipped: this.acknowledged } } as Out);
    for (const encoded of this.unacknowledged) connection.write(encoded);
    if (first) this.receive(first);
  }

  destroy(): void {
    for (const socket of [...this.replaced.splice(0), this.socket]) socket.destroy();
  }

  private listen(): void {
    this.connection.listener = { ...this.listener, message: (message) => this.receive(message) };
  }

  private receive(message: In): void {
    this.silentMs = 0;
    if (message.ack) {
      this.unacknowledged = this.unacknowledged.slice(message.ack.received - this.acknowledged);
      this.acknowledged = message.ack.received;
    } else if (message.resume) {
      this.position = message.resume.skipped;
      for (const socket of this.replaced.splice(0)) socket.destroy();
    } else if (this.position++ === this.received) {
      this.received++;
      this.listener.message(message);
    }
  }
}
