import type { Socket } from 'node:net';
import type { Codec } from '../wire/control.ts';

export interface ConnectionListener<In> {
  message(message: In): void;
  /** The peer sent something that is no message. Nothing more is read. */
  malformed(reason: string): void;
  closed(): void;
}

/** A setup can have a million waypoints, of 32 bytes each. */
const MAX_MESSAGE_BYTES = 64 * 2 ** 20;
const MAX_LENGTH_BYTES = 5;

/** One end of a control connection: protobuf messages, each after its length. */
export class Connection<In, Out> {
  maxBytes = MAX_MESSAGE_BYTES;
  private partial: Buffer | undefined;
  private reading = true;

  constructor(
    readonly socket: Socket,
    private readonly incoming: Codec<In>,
    readonly outgoing: Codec<Out>,
    public listener: ConnectionListener<In>,
  ) {
    socket.setNoDelay(true);
    socket.on('data', (chunk: Buffer) => this.read(chunk));
    // Every error is followed by 'close', which is all that either end acts on.
    socket.on('error', () => {});
    socket.on('close', () => this.listener.closed());
  }

  send(message: Out): void {
    this.write(this.outgoing.encode(message));
  }

  write(encoded: Uint8Array): void {
    if (this.socket.writable) this.socket.write(encoded);
  }

  /** Sends a last message, and reads no more. */
  sendLast(message: Out): void {
    this.reading = false;
    this.send(message);
  }

  /** The same, and closes this end. */
  end(message: Out): void {
    this.sendLast(message);
    this.socket.end();
  }

  private read(chunk: Buffer): void {
    if (!this.reading) return;
    const bytes = this.partial ? Buffer.concat([this.partial, chunk]) : chunk;
    let offset = 0;
    while (this.reading && offset < bytes.length) {
      const next = this.readMessage(bytes, offset);
      if (next === offset) break;
      offset = next;
    }
    this.partial = offset < bytes.length ? bytes.subarray(offset) : undefined;
  }

  /** Returns the offset after the message, or the same offset if it is not whole yet. */
  private readMessage(bytes: Buffer, offset: number): number {
    let length = 0;
    let start = offset;
    for (let more = true; more; start++) {
      if (start - offset === MAX_LENGTH_BYTES) return this.reject('a control message has no valid length', offset);
      if (start === bytes.length) return offset;
      length += (bytes[start]! & 0x7f) * 128 ** (start - offset);
      more = bytes[start]! >= 0x80;
    }
    if (length > this.maxBytes) {
      return this.reject(`a control message of ${length} bytes is over the limit of ${this.maxBytes}`, offset);
    }
    if (start + length > bytes.length) return offset;
    let message: In;
    try {
      message = this.incoming.decode(bytes.subarray(start, start + length));
    } catch {
      return this.reject('a control message could not be decoded', offset);
    }
    this.listener.message(message);
    return start + length;
  }

  private reject(reason: string, offset: number): number {
    this.reading = false;
    this.listener.malformed(reason);
    return offset;
  }
}
