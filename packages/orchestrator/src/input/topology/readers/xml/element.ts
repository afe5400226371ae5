/** An element while it is open. No tree is kept, so memory does not grow with the file. */
export interface Element {
  /** Without its namespace prefix. */
  name: string;
  attributes: Record<string, string | undefined>;
  parent: Element | undefined;
  /** Its own text so far, not that of its children. Complete and trimmed once it closes. */
  text: string;
  line: number;
}

export interface ElementReader {
  open(element: Element): void;
  close(element: Element): void;
  finish(): void;
}
