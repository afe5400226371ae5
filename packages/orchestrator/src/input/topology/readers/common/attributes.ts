import { describeField, fieldOf, type Role } from './fields.ts';
import type { ParseState } from './parse-state.ts';
import { isGiven, parseValue, memoized, type Values } from './values.ts';

const TWINS: Partial<Record<Role, Role>> = { loss: 'pdr', pdr: 'loss', lossBack: 'pdrBack', pdrBack: 'lossBack' };

/** Gives the function that reads a named attribute of an edge or a node into `values`, or lists it as ignored. */
export function attributeReader(
  owner: 'edge' | 'node',
  roles: readonly Role[],
  state: ParseState,
): (name: string, text: string, values: Values) => void {
  const readerOf = memoized((name): ((text: string, values: Values) => void) => {
    const field = fieldOf(name);
    if (!field || !roles.includes(field.role)) {
      state.ignoreNamed(`${owner} attribute`, name);
      return () => {};
    }
    if (!state.columns.includes(describeField(field))) state.columns.push(describeField(field));
    const twin = TWINS[field.role];
    const parse = memoized((text) => parseValue(field, text, (better) => `name the attribute ${better}`));
    return (text, values) => {
      const given = isGiven(text);
      // An edge's own delivery ratio replaces a default loss, and the other way round.
      if (twin && given) values[twin] = undefined;
      values[field.role] = given ? parse(text) : undefined;
    };
  });
  return (name, text, values) => readerOf(name)(text.trim(), values);
}
