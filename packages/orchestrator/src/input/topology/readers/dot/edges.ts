import { MAX_LINKS, MAX_NODES } from '../../../../base/limits.ts';
import { type ParseState, tooManyEdges } from '../common/parse-state.ts';
import { hasReverseValues, type Values, reverseValues, forwardValues } from '../common/values.ts';

/** An entry that is there but undefined was set to "", which cancels a default. */
export type EdgeAttributes = Values & { dir?: string; key?: string };

interface Edge {
  tail: number;
  head: number;
  /** Shared between edges, so never changed in place. */
  attributes: EdgeAttributes;
  line: number | undefined;
}

/** Holds the edges until the graph ends, since a later statement can name an edge again and change its attributes. */
export class Edges {
  private readonly edges: Edge[] = [];
  private readonly byIdentity = new Map<number | string, Edge>();
  private written = 0;

  constructor(
    private readonly kind: { directed: boolean; strict: boolean },
    private readonly state: ParseState,
  ) {}

  /** `own` is what the statement sets, and `all` is that with the defaults, which only a new edge takes. */
  add(tail: number, head: number, own: EdgeAttributes, all: EdgeAttributes): void {
    if (++this.written > MAX_LINKS) throw tooManyEdges();
    const identity = this.identityOf(tail, head, own.key);
    const earlier = identity === undefined ? undefined : this.byIdentity.get(identity);
    if (!earlier) {
      const edge = { tail, head, attributes: all, line: this.state.line };
      this.edges.push(edge);
      if (identity !== undefined) this.byIdentity.set(identity, edge);
    } else if (Object.keys(own).length === 0 || (own.key !== undefined && own.key !== earlier.attributes.key)) {
      this.state.ignore('repeated link');
    } else earlier.attributes = { ...earlier.attributes, ...own };
  }

  finish(): void {
    const { state } = this;
    for (const { tail, head, attributes, line } of this.edges) {
      state.line = line;
      const dir = attributes.dir ?? (this.kind.directed && !hasReverseValues(attributes) ? 'forward' : 'both');
      const forth = forwardValues(attributes);
      if (dir === 'back') state.edge(head, tail, forth);
      else state.edge(tail, head, forth, dir === 'forward' ? undefined : reverseValues(attributes));
    }
  }

  /** A strict graph has one edge for a pair of nodes. In any other, only a key names an edge again. */
  private identityOf(tail: number, head: number, key: string | undefined): number | string | undefined {
    const pair = this.kind.directed || tail < head ? tail * MAX_NODES + head : head * MAX_NODES + tail;
    if (this.kind.strict) return pair;
    return key === undefined ? undefined : `${pair} ${key}`;
  }
}
