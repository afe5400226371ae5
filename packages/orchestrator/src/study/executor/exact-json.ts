// JSON that keeps Infinity, NaN and -0. Plain JSON makes the first two null, which means "not measured".

export function exactJson(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) => {
    if (Object.is(item, -0)) return { $number: '-0' };
    return typeof item === 'number' && !Number.isFinite(item) ? { $number: String(item) } : item;
  });
}

export function parseExactJson(text: string): unknown {
  return JSON.parse(text, (_, item) => (typeof item?.$number === 'string' ? Number(item.$number) : item));
}
