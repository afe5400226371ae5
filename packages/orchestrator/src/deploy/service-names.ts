/** Swarm allows 63 characters for a service's name together with its stack's. */
const MAX_SLUG = 30;

/** Text cut down to what may stand in a host name, an image's name and a file's. */
export function slugOf(text: string): string {
  const words = text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  return (words ?? []).join('-').slice(0, MAX_SLUG).replace(/-$/, '');
}

/** Each node's service name. A name that is already a valid slug is kept, even if an earlier one reduces to it. */
export function nodeServices(names: readonly string[]): string[] {
  const taken = new Set(names.filter((name) => name === slugOf(name)));
  return names.map((name) => {
    if (name && name === slugOf(name)) return `node-${name}`;
    const stem = slugOf(name) || 'x';
    let slug = stem;
    for (let count = 2; taken.has(slug); count++) slug = `${stem}-${count}`;
    taken.add(slug);
    return `node-${slug}`;
  });
}
