import { InputError } from '../../base/errors.ts';
import { counted } from '../../base/words.ts';

/** The line that a reader has reached in a file, and what it has skipped on the way. */
export class Cursor {
  /** Undefined means the file as a whole. */
  line: number | undefined;
  private readonly ignoredCounts = new Map<string, { count: number; firstLine: number | undefined }>();

  /** Puts the path and the current line before the message of an InputError. */
  locate(path: string, error: unknown): unknown {
    if (!(error instanceof InputError)) return error;
    return new InputError(`${path}${this.line === undefined ? '' : `:${this.line}`}: ${error.message}`);
  }

  ignore(noun: string): void {
    const entry = this.ignoredCounts.get(noun);
    if (entry) entry.count++;
    else this.ignoredCounts.set(noun, { count: 1, firstLine: this.line });
  }

  /** Phrases such as "2 comments (the first on line 1)". */
  ignored(): string[] {
    return [...this.ignoredCounts].map(([noun, { count, firstLine }]) => {
      const location = firstLine === undefined ? '' : ` (${count > 1 ? 'the first on ' : ''}line ${firstLine})`;
      return counted(count, noun) + location;
    });
  }
}
