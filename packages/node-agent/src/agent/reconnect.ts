import type { Socket } from 'node:net';
import { type FromAgent, fromAgent, type Hello, type ToAgent, toAgent } from '../wire/control.ts';
import { Connection } from './connection.ts';
import type { ControlChannel } from './control-channel.ts';

/** What an attached agent needs to outlive its network. */
export interface Reconnecting {
  connect(): Socket;
  /** How long to go on without the orchestrator. */
  timeoutS: number;
  say(message: string): void;
}

/** Time is counted in ticks, so that an agent that was stopped does not find its timeouts expired. */
const TICK_MS = 250;
const SILENT_MS = 2000;
const ATTEMPT_MS = 1000;

/** Watches an attached agent's control channel, and gives it a new connection when the old one has gone silent. */
export class Reconnector {
  private readonly timer = setInterval(() => this.tick(), TICK_MS);
  private attempt: Socket | undefined;
  private isLost = false;

  constructor(
    private readonly channel: ControlChannel<ToAgent, FromAgent>,
    private readonly hello: Hello,
    private readonly options: Reconnecting,
    private readonly agent: { isPastTheEnd(): boolean; giveUp(reason: string): void },
  ) {}

  /** A connection that closes after a silence was ended by the network. Otherwise the orchestrator has gone. */
  get expectsClose(): boolean {
    return this.channel.silentMs >= SILENT_MS;
  }

  stop(): void {
    clearInterval(this.timer);
    this.attempt?.destroy();
  }

  private tick(): void {
    const { channel, options } = this;
    channel.tick(TICK_MS);
    if (channel.silentMs < SILENT_MS) {
      if (this.isLost) options.say('In contact with the orchestrator again.');
      this.isLost = false;
      return;
    }
    if (!this.isLost)
      options.say(`The orchestrator does not answer. Running on, and trying for ${options.timeoutS} s.`);
    this.isLost = true;
    if (channel.silentMs >= options.timeoutS * 1000)
      this.agent.giveUp(`it did not come back within ${options.timeoutS} s`);
    else if (this.agent.isPastTheEnd()) this.agent.giveUp('it did not come back in time');
    else this.attempt ??= this.connect();
  }

  private connect(): Socket {
    const socket = this.options.connect();
    // The system would wait ever longer between its own tries. Once connected, a busy orchestrator gets more time.
    socket.setTimeout(ATTEMPT_MS, () => socket.destroy());
    socket.once('connect', () => socket.setTimeout(10 * ATTEMPT_MS));
    const connection: Connection<ToAgent, FromAgent> = new Connection(socket, toAgent, fromAgent, {
      message: ({ welcomeBack, refusal }) => {
        if (!welcomeBack) return this.agent.giveUp(refusal?.reason ?? 'something else answers there now');
        this.attempt = undefined;
        socket.setTimeout(0);
        this.channel.resumeOn(connection);
      },
      malformed: () => socket.destroy(),
      closed: () => {
        this.attempt = undefined;
        // A firewall can refuse too, but then the old connection stays open.
        const isRefused = (socket.errored as NodeJS.ErrnoException | null)?.code === 'ECONNREFUSED';
        if (isRefused && this.channel.socket.destroyed) this.agent.giveUp('nothing listens there any more');
      },
    });
    connection.send({ hello: { ...this.hello, reconnects: true } });
    return socket;
  }
}
