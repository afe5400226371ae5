const QUERIES = 16;
const REFRESH_MS = 10_000;

/** This host's monotonic clock. Unlike performance.now(), it reads the same in every process. */
export function monotonicMs(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e3 + nanoseconds / 1e6;
}

/** The orchestrator's clock as an agent knows it, from the quickest of several round trips. */
export class SharedClock {
  private offsetMs = 0;
  private sentMs = 0;
  private samples: { tripMs: number; offsetMs: number }[] = [];
  private refresh: NodeJS.Timeout | undefined;
  private learnt: (() => void) | undefined;

  constructor(private readonly query: () => void) {}

  nowMs(): number {
    return monotonicMs() + this.offsetMs;
  }

  learn(): Promise<void> {
    return new Promise((resolve) => {
      this.learnt = resolve;
      this.ask();
    });
  }

  answered(clockMs: number): void {
    const nowMs = monotonicMs();
    this.samples.push({ tripMs: nowMs - this.sentMs, offsetMs: clockMs - (nowMs + this.sentMs) / 2 });
    if (this.samples.length < QUERIES) {
      this.ask();
      return;
    }
    const best = this.samples.reduce((a, b) => (b.tripMs < a.tripMs ? b : a));
    this.samples = [];
    // If an offset of 0 fits the round trip, the two share a clock, and the estimate would only add noise.
    this.offsetMs = Math.abs(best.offsetMs) <= best.tripMs / 2 ? 0 : best.offsetMs;
    // Two hosts' clocks drift apart.
    if (this.offsetMs !== 0) this.refresh = setTimeout(() => this.ask(), REFRESH_MS);
    this.learnt?.();
  }

  stop(): void {
    clearTimeout(this.refresh);
  }

  private ask(): void {
    this.sentMs = monotonicMs();
    this.query();
  }
}
