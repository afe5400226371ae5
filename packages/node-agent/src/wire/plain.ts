type Message = Record<string, unknown>;

const fieldsByPrototype = new Map<Message, string[]>();

/**
 * A decoded message as plain data, at every depth. The decoder leaves each zero, false and empty text on the prototype,
 * where a spread or `Object.keys` misses it, and gives null for a message or an optional value that is absent.
 */
export function plain<T>(decoded: object): T {
  const data: Message = {};
  for (const field of fieldsOf(Object.getPrototypeOf(decoded))) {
    const value = (decoded as Message)[field];
    if (value === null) continue;
    data[field] = Array.isArray(value) ? value.map(plainValue) : plainValue(value);
  }
  return data as T;
}

function plainValue(value: unknown): unknown {
  return typeof value === 'object' && value !== null && !(value instanceof Uint8Array) ? plain(value) : value;
}

function fieldsOf(prototype: Message): string[] {
  let fields = fieldsByPrototype.get(prototype);
  if (!fields) fieldsByPrototype.set(prototype, (fields = Object.keys(prototype)));
  return fields;
}
