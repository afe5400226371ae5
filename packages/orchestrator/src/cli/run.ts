import { type Command, Option } from 'commander';
import { consoleEcho } from '../events/console-echo.ts';
import { claimFolder } from '../results/folder.ts';
import { checkJunit, startJunit, writeJunit } from '../results/junit.ts';
import { runSuite } from '../ui/text/junit-suites.ts';
import type { LiveServer } from '../ui/live/server.ts';
import { Progress } from '../ui/terminal/progress.ts';
import { showProgress } from '../ui/terminal/run-log.ts';
import { summaryText } from '../ui/terminal/summary-text.ts';
import { Timeline } from '../ui/terminal/timeline.ts';
import { chooseMode } from '../engine/fleets/mode.ts';
import { commandLine } from '../base/command.ts';
import { readInteger } from '../base/fields.ts';
import { DEFAULT_SCENARIO, load } from '../scenario/files/load.ts';
import { describeMobility } from '../scenario/plan/mobility.ts';
import { traceText } from '../scenario/plan/traces.ts';
import { parseDuration } from '../base/units.ts';
import {
  choiceOption,
  interruption,
  junitOption,
  modeOptions,
  overridesOf,
  printJson,
  SCENARIO_HELP,
  seedOption,
  setOption,
} from './common.ts';
import { writeReportOrWarn } from '../ui/report/index.ts';
import type { ModeOptions } from '../engine/fleets/options.ts';
import { runPlan } from '../run/run.ts';
import { examples, EXIT, flagValue } from './program.ts';

interface Flags extends ModeOptions {
  set?: string[];
  seed?: string;
  out?: string;
  json?: boolean;
  junit?: string;
  pcap?: boolean;
  live?: boolean;
  livePort?: number;
  joinTimeout?: number;
}

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('run a scenario and measure its sync error')
    .argument('[scenario]', SCENARIO_HELP, DEFAULT_SCENARIO)
    .addOption(setOption())
    .addOption(seedOption())
    .option('--out <dir>', 'the folder for the results (default: a new one under runs/)')
    .option('--json', 'print the summary as JSON, and nothing else')
    .addOption(junitOption())
    .option('--pcap', 'write every frame to air.pcap, with settings for Wireshark')
    .option('--live', 'serve a page that shows the run and takes faults; in real time unless --time is given')
    .addOption(
      new Option('--live-port <n>', 'the port of that page on loopback (default: a free one)')
        .argParser(flagValue('--live-port', (text) => readInteger(text, 1, 65_535)))
        .implies({ live: true }),
    );
  for (const option of modeOptions()) command.addOption(option);
  command
    .addOption(
      choiceOption('fleet', 'a process for each node (the default), all in this one, or agents that you start'),
    )
    .option('--listen <host:port>', 'where attached agents join (default: a free port on loopback)')
    .option(
      '--join-timeout <duration>',
      'how long to wait for the next attached agent (default: 2m)',
      flagValue('--join-timeout', (text) => parseDuration(text) / 1e9),
    )
    .addHelpText(
      'after',
      examples(
        'floodlab run',
        'floodlab run grid --set links.loss=10% --seed 7',
        'floodlab run root-failover --time real --speed 20',
        'floodlab run --live --speed 10',
        'floodlab run site.csv --fleet inline --json',
      ),
    )
    .action(runCommand);
}

async function runCommand(source: string, flags: Flags): Promise<void> {
  const { plan } = await load(source, overridesOf(flags));
  const time = flags.time ?? (flags.live ? 'real' : undefined);
  const mode = chooseMode({ ...flags, time, joinTimeoutS: flags.joinTimeout }, plan);
  checkJunit(flags.junit);
  // Before the folder is made, so that a port which is taken leaves nothing behind.
  const live = flags.live ? await openLive(flags.livePort) : undefined;
  const signal = interruption();
  const folder = claimFolder(flags.out, plan.name);
  await startJunit(flags.junit, plan.name);
  const progress = new Progress();
  for (const phrase of plan.fileInfo?.ignored ?? []) progress.say(`Ignored in the topology file: ${phrase}`);
  if (plan.mobility) progress.say(`Movement: ${describeMobility(plan.mobility)}`);
  for (const phrase of plan.mobility?.ignored ?? []) progress.say(`Ignored in the movement file: ${phrase}`);
  for (const trace of plan.traceInfo) progress.say(`Temperatures from ${traceText(trace)}`);
  let timeline!: Timeline;
  const { summary, error } = await runPlan(plan, {
    mode: { ...mode, holdAgents: true },
    folder,
    pcap: flags.pcap,
    signal,
    onErrors: live && ((errorsNs) => live.setErrors(errorsNs)),
    prepare(session) {
      timeline = new Timeline(session.world);
      session.attach(timeline);
      session.attach(consoleEcho(plan.network.names, (line) => progress.say(line)));
      session.attach(showProgress(session, progress, folder));
      if (live) progress.say(`Live page: ${live.show(session, { title: plan.name, folder })}`);
    },
  }).finally(() => {
    progress.clear();
    live?.close();
  });
  if (summary) await writeReportOrWarn(folder);
  if (summary && flags.json) printJson(summary);
  else if (summary) {
    const text = summaryText(summary, plan.name, timeline.lines(summary.failovers, plan.periodNs));
    process.stdout.write(`${text}\nResults are in ${folder}\n`);
  }
  await writeJunit(flags.junit, [runSuite(plan.name, folder, summary, error)]);
  const isUnmet = summary?.complete && summary.expectations.some(({ met }) => !met);
  if (summary && (error || isUnmet)) (flags.json ? process.stderr : process.stdout).write(explainHint(folder));
  if (error) throw error;
  if (!summary?.complete) process.exitCode = EXIT.interrupted;
  else if (isUnmet) process.exitCode = EXIT.unmet;
}

function explainHint(folder: string): string {
  // A folder that begins with a dash would be taken for a flag.
  return `To see why, run: ${commandLine(['floodlab', 'explain', folder.replace(/^-/, './-')])}\n`;
}

async function openLive(port = 0): Promise<LiveServer> {
  const live = new (await import('../ui/live/server.ts')).LiveServer();
  await live.listen(port);
  return live;
}
