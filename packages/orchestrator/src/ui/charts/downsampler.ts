/** A `y` of null breaks the line. */
export type Point = [x: number, y: number | null];

type Value = [x: number, y: number];

interface Bucket {
  least?: Value;
  most?: Value;
  gap?: Point;
}

/** A series of any length in bounded memory. Each bucket keeps its highest and lowest value, and a gap if it has one. */
export class Downsampler {
  private buckets: Bucket[] = [];
  private perBucket = 1;
  private count = 0;

  /** `maxBuckets` is even. */
  constructor(private readonly maxBuckets = 1000) {}

  /** In order of `x`. */
  add(x: number, y: number | null): void {
    if (this.count === this.maxBuckets * this.perBucket) this.halve();
    const index = Math.floor(this.count++ / this.perBucket);
    this.buckets[index] = merge(
      this.buckets[index] ?? {},
      y === null ? { gap: [x, y] } : { least: [x, y], most: [x, y] },
    );
  }

  /** Every point is one that was added: none is averaged. */
  points(): Point[] {
    return this.buckets.flatMap(({ least, most, gap }) =>
      [least, most, gap]
        .filter((point) => point !== undefined)
        .sort((a, b) => a[0] - b[0])
        .filter((point, index, all) => point[0] !== all[index - 1]?.[0]),
    );
  }

  private halve(): void {
    const { buckets } = this;
    this.buckets = Array.from({ length: buckets.length / 2 }, (_, pair) =>
      merge(buckets[2 * pair]!, buckets[2 * pair + 1]!),
    );
    this.perBucket *= 2;
  }
}

function merge(early: Bucket, late: Bucket): Bucket {
  return {
    least: !early.least || (late.least && late.least[1] < early.least[1]) ? late.least : early.least,
    most: !early.most || (late.most && late.most[1] > early.most[1]) ? late.most : early.most,
    gap: early.gap ?? late.gap,
  };
}
