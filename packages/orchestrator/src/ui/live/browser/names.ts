// The text of the selection box: names with commas between them. One that holds a comma or a quote is a JSON string.

export function readNames(text: string): string[] {
  return Array.from(text.matchAll(/"(?:[^"\\]|\\.)*"(?=\s*(?:,|$))|[^,\s][^,]*/gs), ([name]) => {
    try {
      return name.startsWith('"') ? (JSON.parse(name) as string) : name.trim();
    } catch {
      return name;
    }
  });
}

export function writeNames(names: string[]): string {
  return names.map((name) => (/[,"\p{Cc}]|^\s|\s$/u.test(name) ? JSON.stringify(name) : name)).join(', ');
}

/** The nodes to highlight. The server has the last word on what a name means, and explains one that is wrong. */
export function indexesOf(selection: string[], indexes: Map<string, number>): Set<number> {
  const chosen = selection.flatMap((name) => {
    const [, first, last] = /^(\d+)\s*-\s*(\d+)$/.exec(name) ?? [];
    if (indexes.has(name) || first === undefined) return indexes.get(name) ?? [];
    const inRange = (other: string): boolean =>
      /^\d+$/.test(other) && Number(other) >= Number(first) && Number(other) <= Number(last);
    return [...indexes].flatMap(([other, index]) => (inRange(other) ? index : []));
  });
  return new Set(chosen);
}
