/** Each node's greatest absolute error in each stretch of triggers. When the stretches are used up, they double. */
export class ErrorHistory {
  triggersPerStretch = 1;
  /** By stretch, then by node. -1 stands for none. */
  private stretches: Float64Array[] = [];
  private triggers = 0;
  private readonly maxStretches: number;

  constructor(private readonly nodes: number) {
    this.maxStretches = nodes <= 1000 ? 512 : 64;
  }

  /** NaN for a node that has no error. */
  add(errors: ArrayLike<number>): void {
    if (this.triggers === this.maxStretches * this.triggersPerStretch) this.halve();
    const index = Math.floor(this.triggers++ / this.triggersPerStretch);
    const stretch = (this.stretches[index] ??= new Float64Array(this.nodes).fill(-1));
    for (let node = 0; node < this.nodes; node++) {
      const error = Math.abs(errors[node]!);
      if (error > stretch[node]!) stretch[node] = error;
    }
  }

  of(node: number): (number | null)[] {
    return this.stretches.map((stretch) => (stretch[node]! < 0 ? null : stretch[node]!));
  }

  private halve(): void {
    const { stretches } = this;
    this.stretches = Array.from({ length: stretches.length / 2 }, (_, pair) =>
      stretches[2 * pair]!.map((early, node) => Math.max(early, stretches[2 * pair + 1]![node]!)),
    );
    this.triggersPerStretch *= 2;
  }
}
