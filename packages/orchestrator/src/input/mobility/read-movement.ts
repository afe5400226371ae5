import { InputError } from '../../base/errors.ts';
import { readText } from '../../base/text.ts';
import { listed, quote } from '../../base/words.ts';
import { readBonnMotion } from './bonnmotion.ts';
import { readCooja } from './cooja.ts';
import { formatOf } from './detect.ts';
import { type Movement, MovementBuilder } from './movement.ts';
import { readNs2 } from './ns2.ts';
import { readWaypointTable } from './table.ts';

/** docs/files.md describes the formats. */
export async function readMovementFile(path: string): Promise<Movement> {
  return readMovement(path, await readText(path));
}

export function readMovement(path: string, text: string): Movement {
  if (!/\S/.test(text)) throw new InputError(`${path} is empty`);
  const builder = new MovementBuilder();
  try {
    const { format, isNamed } = formatOf(path, text);
    if (format === 'BonnMotion') readBonnMotion(text, builder, isNamed);
    else if (format === 'Cooja') readCooja(text, builder, isNamed);
    else if (format === 'ns-2') readNs2(text, builder);
    const unused = format === 'table' ? readWaypointTable(text, builder) : [];
    const movement = builder.finish(format);
    if (unused.length > 0) movement.ignored.push(`column${unused.length > 1 ? 's' : ''} ${listed(unused.map(quote))}`);
    return movement;
  } catch (error) {
    throw builder.locate(path, error);
  }
}
