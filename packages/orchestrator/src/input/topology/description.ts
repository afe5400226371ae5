/** A scenario's `topology` section. */
export type Topology =
  | { line: number }
  | { ring: number }
  | { star: number }
  | { grid: string }
  | { tree: { nodes: number; fanout: number } }
  | { random: { nodes: number; side: number; range?: number; seed?: number } }
  | { edges: string[][] }
  | { file: string; range?: number; channel?: number; columns?: string[]; directed?: boolean };
