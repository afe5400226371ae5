import { type PackedInput, packInput } from './executor/input-files.ts';
import { digestOfPacked } from './settings.ts';

interface Taken {
  key: string;
  packed: PackedInput;
  digest: string;
}

/** A study's input files, each as it was when it was first asked for. Its digests and its runs both come from here. */
export class Snapshot {
  /** By path. Undefined for what is not a plain file. */
  private readonly taken = new Map<string, Taken | undefined>();

  readonly digest = (key: string, path: string): string | undefined => this.take(key, path)?.digest;

  take(key: string, path: string): Taken | undefined {
    if (!this.taken.has(path)) {
      const packed = packInput(key, path);
      this.taken.set(path, packed && { key, packed, digest: digestOfPacked(packed) });
    }
    return this.taken.get(path);
  }

  /** The key and the path of each input so far. */
  get inputs(): [key: string, path: string][] {
    return [...this.taken].flatMap(([path, taken]) => (taken ? [[taken.key, path]] : []));
  }
}
