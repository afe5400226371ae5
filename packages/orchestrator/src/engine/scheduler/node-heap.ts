/** An indexed binary min-heap of all nodes. Library heaps lack the index that changing a node's key needs. */
export class NodeHeap {
  readonly keys: Float64Array;
  /** The nodes in heap order: the first has the least key, and the early ones have small keys. */
  readonly order: Int32Array;
  private readonly indices: Int32Array;

  constructor(nodes: number) {
    this.keys = new Float64Array(nodes).fill(Infinity);
    this.order = Int32Array.from({ length: nodes }, (_, node) => node);
    this.indices = this.order.slice();
  }

  get least(): number {
    return this.keyAt(0);
  }

  leastBesides(node: number): number {
    return this.order[0] === node ? Math.min(this.keyAt(1), this.keyAt(2)) : this.keyAt(0);
  }

  set(node: number, key: number): void {
    let index = this.indices[node]!;
    this.keys[node] = key;
    while (index > 0 && this.keyAt((index - 1) >> 1) > key) index = this.fill(index, (index - 1) >> 1);
    for (;;) {
      const left = 2 * index + 1;
      const child = this.keyAt(left + 1) < this.keyAt(left) ? left + 1 : left;
      if (this.keyAt(child) >= key) break;
      index = this.fill(index, child);
    }
    this.order[index] = node;
    this.indices[node] = index;
  }

  private keyAt(index: number): number {
    return index < this.order.length ? this.keys[this.order[index]!]! : Infinity;
  }

  /** Moves the node at `from` into the hole, and returns the new hole. */
  private fill(hole: number, from: number): number {
    const node = this.order[from]!;
    this.order[hole] = node;
    this.indices[node] = hole;
    return from;
  }
}
