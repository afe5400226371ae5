import { messageOf } from '../../base/errors.ts';

/** Draws report.html from the files in a results folder, and gives its path. */
export async function writeReport(folder: string): Promise<string> {
  // The charts take a while to load, and most commands never draw.
  const { drawReport } = await import('./draw.ts');
  return drawReport(folder);
}

/** For results that have just been written. A page that cannot be drawn must not change the exit status. */
export async function writeReportOrWarn(folder: string): Promise<void> {
  try {
    await writeReport(folder);
  } catch (error) {
    process.stderr.write(`warning: report.html was not drawn: ${messageOf(error)}\n`);
  }
}
