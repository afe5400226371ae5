import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../../../../test/support/cli.ts';
import { readTraceFile } from './read-trace.ts';

const readAll = (text, source = {}) => readTraceFile(join(scratch({ 't.csv': text }), 't.csv'), source);
/** The readings, and warnings only if there are any. */
async function read(text, source = {}) {
  const { columns: _, warnings, ...series } = await readAll(text, source);
  return Object({ ...series, ...(warnings.length > 0 && { warnings }) });
}
const trace = (seconds, celsius) => ({ afterNs: seconds.map((each) => each * 1e9), celsius });
/** 20 °C, and 22.5 °C half an hour later. */
const RISE = { shared: trace([0, 1800], [20, 22.5]) };

test.for([
  ['plain', 'time,celsius\n0,20\n1800,22.5'],
  ['semicolons and decimal commas', 'Zeit [min];Temperatur [°C]\n0;20,0\n30,0;22,500\n'],
  ['tabs and hours', 'T (°C)\tt (h)\n20\t0\n22.5\t0.5\n'],
  ['spaces under a commented header', '# time and temperature in the lab\n# time_s temp_c\n0   20\n1.8e3  22.5\n'],
  ['quoted decimal commas', 'time,celsius\n0,"20,0"\n1800,"22,5"\n'],
  ['grouped thousands', 'time,celsius\n0,20\n"1,800",22.5\n'],
  ['thousands grouped by points', 'time;celsius\n0;20\n1.800;22,5\n'],
  ['units in the cells', 'time,temperature\n0s,68 °F\n30 min,22.5℃\n'],
  ['fahrenheit', 'seconds,tempF\n0,68\n1800,72.5\n'],
  ['kelvin', 'millis,Temperature (K)\n0,293.15\n1800000,295.65\n'],
  ['a row of units', 'TIMESTAMP,RECORD,Air_Temp\nTS,RN,Deg F\n,,Avg\n2024-03-01 12:00,0,68\n2024-03-01 12:30,1,72.5\n'],
  ['a column of units', 'Is "on: yes\n\nDate/Time,Unit,Value\n3/1/24 11:45:00 AM,F,68\n3/1/24 12:15:00 PM,F,72.5\n'],
  [
    'a title, row numbers and events',
    'Plot Title: lab\n"#","Date Time, GMT+01:00","Temp, °C (LGR S/N: 1)","Dew Point, °C",Stopped\n' +
      '1,03/13/24 11:45:00 PM,20,5\n2,03/14/24 12:15:00 AM,22.5,5\n3,03/14/24 12:16:00 AM,,,Logged\n',
  ],
  [
    'a preamble that names both',
    'Start time;Temperature range\nLogger;A\nSite;B\nBy;C\ntime;celsius\n0;20\n1800;22,5\n',
  ],
  ['a date and a time apart', 'Datum;Uhrzeit;Temp °C\n01.03.2024;23:45;20\n02.03.2024;00:15;22,5\n'],
  ['a leap day', 'date,celsius\n28 Feb 2024 23:45,20\n29 Feb 2024 00:15,22.5\n'],
  ['month names first', 'date,celsius\n"Sun, Dec 31, 2023 11:45 PM",20\n"Mon, Jan 1, 2024 12:15 AM",22.5\n'],
  ['a change of offset', 'time,celsius\n2024-03-31T01:45:00+01:00,20\n2024-03-31T03:15:00.000+02:00,22.5\n'],
  ['compact dates', 'time,celsius\n20240301234500,20\n20240302001500,22.5\n'],
  ['a day over 12', 'time,celsius\n12/03/2024 23:45,20\n13/03/2024 00:15,22.5\n'],
  ['one day, in either order', 'time,celsius\n01/03/2024 12:00,20\n01/03/2024 12:30,22.5\n'],
  ['the order in the header', 'date (mm/dd/yyyy),celsius\n03/01/2024 23:45,20\n03/02/2024 00:15,22.5\n'],
  ['a short year first', 'time,celsius\n24/03/01 23:45,20\n24/03/02 00:15,22.5\n'],
  ['times of day over midnight', 'time,celsius\n23:45,20\n00:15,22.5\n'],
  ['a stopwatch', 'time (mm:ss),celsius\n00:00,20\n30:00,22.5\n'],
  ['epoch seconds', 'timestamp,celsius\n1709294400,20\n1709296200,22.5\n'],
  ['epoch milliseconds', 'timestamp,celsius\n1709294400000,20\n1709296200000,22.5\n'],
  ['gaps', 'time,celsius\n0,20\n60,\n\n120,NaN\n180,#N/A\n240,--\n1800,22.5\n'],
  ['the newest first', 'time,celsius\n2024-03-01 12:30,22.5\n2024-03-01 12:00,20\n'],
  ['repeats and a footer', 'time,celsius\n0,20\ntime,celsius\n0,20\n1800,22.5\nAverage,21.25\nEnd of data\n'],
  ['points with the month first, as stated', 'date (mm/dd/yy),celsius\n05.07.23 23:45,20\n05.08.23 00:15,22.5\n'],
  ['points with a day over 12 second', 'date,celsius\n05.12.23 23:45,20\n05.13.23 00:15,22.5\n'],
  ['a stated clock without colons', 'Time (hhmm),celsius\n945,20\n1015,22.5\n'],
  ['the same with seconds', 'hhmmss,celsius\n234510,20\n001510,22.5\n'],
  ['the same beside a date', 'Date,Time,celsius\n2023-05-07,2345,20\n2023-05-08,0015,22.5\n'],
  ['padded seconds that no clock shows', 'time,celsius\n0000,20\n0090,\n1800,22.5\n'],
  ['a date in parts', 'YY MM DD hh mm temp_c\n23 12 31 23 35 20\n24 1 1 0 5 22.5\n'],
  ['parts and a time of day', 'Day,Month,Year,Time,celsius\n31,5,2023,23:45,20\n1,6,2023,00:15,22.5\n'],
  [
    'parts beside the whole',
    'Time,Year,Month,Day,celsius\n2023-05-07 09:45,2023,5,7,20\n2023-05-07 10:15,2023,5,7,22.5',
  ],
  ['a date, an hour and a minute', 'Date,Hour,Minute,celsius\n2023-05-07,9,45,20\n2023-05-07,10,15,22.5\n'],
  ['only a unit for a name', 'time,p (hPa),T (degC),Tdew (degC)\n0,1001,20,4\n1800,1002,22.5,5\n'],
  ['degrees in the cells alone', 'Time,Barn,Damp\n0,68 °F,40%\n1800,72.5 °F,41%\n'],
  ['the same, beside dates with a T', 'Time,Barn\n2023-05-07T09:45:00,20 °C\n2023-05-07T10:15:00,22.5 °C\n'],
  ['a date in parts beside a unit', 'Year,Month,Day,Hour,Min,T (degC)\n2023.0,5.0,7,9,45,20\n2023,5,7,10,15,22.5\n'],
  ['R’s row names and a gap', 'time,celsius\n1,7 May 2023 09:45,20\n2,7 May 2023 10:00,\n3,7 May 2023 10:15,22.5\n'],
  ['R’s row names', '"time","celsius"\n"1",0,20\n"2",1800,22.5\n'],
  ['R’s row names of a subset', 'time,celsius\n7,2023-05-07 09:45,20\n9,2023-05-07 10:15,22.5\n'],
  ['a sensor that is away', 'time,celsius\n0,20\n60,unavailable\n120,unknown\n1800,22.5\n'],
  ['one logger’s name', 'device,time,celsius\nTH-1,0,20\nTH-1,1800,22.5\n'],
])('reads %s', async ([, text]) => expect(await read(text)).toEqual(RISE));

test('elapsed times count from the event, and not from the first row', async () => {
  expect(await read('time,celsius\n60,−5\n90.5,-4\n')).toEqual({ shared: trace([60, 90.5], [-5, -4]) });
});

test('a spreadsheet’s day numbers count from the first', async () => {
  expect(await read('time (d),celsius\n45352.5,20\n45352.75,21\n')).toEqual({ shared: trace([0, 21_600], [20, 21]) });
});

test('all nodes count from the file’s earliest time', async () => {
  const { byName } = await read('Node ID,time,celsius\na,23:50,20\na,00:10,21\nb,00:05,30\nb,00:20,31\nc,23:40,5\n');
  expect(Object.fromEntries(byName)).toEqual({
    a: trace([600, 1800], [20, 21]),
    b: trace([1500, 2400], [30, 31]),
    c: trace([0], [5]),
  });
});

test.for([
  ['', ':1: found no header'],
  ['0,20\n60,21\n', ':1: found no header'],
  ['time,celsius\n0945,20\n1015,21\n', ':2: "0945" could be a time of day or elapsed seconds'],
  ['time,celsius\n900,20\n930,21\n1000,22\n1030,23\n', ':2: "900" could be a time of day'],
  ['Date,Time (s),celsius\n2023-05-07,10,20\n', ':2: "2023-05-07 10" is not a time'],
  ['Year,Month,Day,Time,celsius\n2023,5,7,0,20\n', ':2: "2023-5-7 0" is not a time'],
  ['Month,Day,celsius\n5,7,20\n5,8,21\n', ':1: beside "Month", the column "Day" could be part of a date'],
  ['Year,Day,celsius\n2023,127,20\n2023,128,21\n', ':1: beside "Year"'],
  ['"time","celsius"\n"0",20,5\n"60",21,5\n', ':2: the row has 3 cells'],
  ['time,celsius\n0,\n', ':1: there is no temperature'],
  ['time,temperature\n0,40\n', ':2: "40" could be °C or °F'],
  ['time,celsius\n0,68 F\n', ':2: "68 F" is in another unit'],
  ['time,celsius\n0,20\n60,-999\n', ':3: "-999" in °C is outside'],
  ['time,celsius\n0,20\n60,2o\n', ':3: "2o" is not a temperature'],
  ['lab\ntime,in °C,out °C\n0,20,5\n', ':2: each of "in °C", "out °C" could be the temperature'],
  ['time,celsius\n0,20,5\n', ':2: the row has 3 cells, and the header 2. A decimal comma'],
  ['time,celsius\n0,20\n60;21\n', ':3: "60;21" is not a time'],
  ['time,celsius\n0,20\n,21\n', ':3: the row has no time'],
  ['time,celsius,node\n0,20,1\n60,21\n', ':3: the row has no node'],
  ['time,celsius\n-5,20\n', ':2: the time "-5" is negative'],
  ['time,celsius\n0,20\n0,21\n', ':3: line 2 has another temperature'],
  ['time,celsius\n0,20\n60,21\n30,22\n', ':4: "30" is out of order after "60" on line 3'],
  ['time,celsius\n12:30,20\n12:45,21\n01:00,22\n', ':4: "01:00" is out of order'],
  ['time,celsius\n12:45,21\n01:00,22\n', ':3: "01:00" is out of order'],
  ['time,celsius\n01/03/2024 23:45,20\n02/03/2024 00:15,21\n', ':3: "02/03/2024" could be dd/mm/yy or mm/dd/yy'],
  ['time,celsius\n13/03/2024 12:00,20\n03/14/2024 12:00,21\n', ':3: there is no day "03/14/2024"'],
  ['time,celsius\n2023-02-29 12:00,20\n', ':2: there is no day'],
  ['time,celsius\n2024-03-01 12:61,20\n', ':2: "2024-03-01 12:61" is no time of day'],
  [
    'time,celsius\n2024-03-31 01:45 CET,20\n2024-03-31 03:15 CEST,21\n',
    ':3: "2024-03-31 03:15 CEST" is in another zone',
  ],
  ['time,celsius\n00:00,20\n00:30,21\n', ':2: "00:00" could be hours and minutes'],
  ['time;celsius\n0;20\n1,800;21\n', ':3: "1,800" could have decimals or thousands'],
  ['time,celsius\n45352.5,20\n45352.75,21\n', ':2: "45352.5" could be seconds or a spreadsheet'],
  ['time,celsius\n2024030112,20\n2024030113,21\n', ':2: "2024030112" could be seconds since 1970'],
  ['time,celsius\n0,20\n1709294400,21\n', ':3: "1709294400" does not count from the same start'],
  ['time (ticks),celsius\n0,20\n32768,21\n', ':2: the column "time (ticks)" has a unit that is unknown'],
])('refuses %j', ([text, message]) => expect(read(text)).rejects.toThrow(`t.csv${message}`));

const HISTORY = 'entity,state,changed\nbarn,68,2023-05-07T09:45:00Z\nbarn,72.5,2023-05-07T10:15:00Z\n';
const DOTTED = 'date,celsius\n05.07.23 23:45,20\n05.08.23 00:15,22.5\n';

test.for([
  [HISTORY, { columns: { time: 'changed', fahrenheit: 'State' } }],
  [DOTTED, { dates: 'mdy' }],
  ['date (mm/dd/yy),celsius\n07/05/23 23:45,20\n08/05/23 00:15,22.5\n', { dates: 'dmy' }],
  ['time,celsius\n2023-05-07 23:45,20\n2023-05-08 00:15,22.5\n', { dates: 'dmy' }],
  ['time,in °C,out °C\n0,5,20\n1800,6,22.5\n', { columns: { celsius: 'out °C' } }],
  ['a,b,c\n2023-05-07,23:45,293.15\n2023-05-08,00:15,295.65\n', { columns: { time: ['a', 'b'], kelvin: 'c' } }],
  ['time,sensor,celsius\n0,old,20\n1800,new,22.5\n', { columns: { node: 'none' } }],
] as const)('reads %j with %j', async ([text, source]) => expect(await read(text, source)).toEqual(RISE));

test.for([
  [HISTORY, {}, 'write columns: { time: changed, celsius: state }'],
  [
    HISTORY,
    { columns: { time: 'changed', celsius: 'stat' } },
    ':1: there is no column "stat". The header has "entity"',
  ],
  [HISTORY, { columns: { time: 'state', celsius: 'state' } }, 'would be read as two things'],
  [DOTTED, {}, 'write dates: dmy or dates: mdy'],
  ['date,celsius\n05/13/2023,20\n', { dates: 'dmy' }, 'there is no day "05/13/2023", as dd/mm/yy'],
  ['time,in °F,out °F\n0,50,60\n', {}, 'columns: { fahrenheit: "in °F" }'],
  ['time,Temp\n0,40\n', {}, 'columns: { celsius: Temp }'],
  ['time,T (°F)\n0,40\n', { columns: { celsius: 'T (°F)' } }, 'is in fahrenheit, but columns says celsius'],
] as const)('%j with %j says what to write', ([text, source, advice]) =>
  expect(read(text, source)).rejects.toThrow(advice),
);

test('says which columns it read', async () => {
  const { columns } = await readAll('Year,Month,Day,mote,Air (°F)\n2023,5,7,a,50\n');
  expect(columns).toEqual({ time: ['Year', 'Month', 'Day'], fahrenheit: 'Air (°F)', node: 'mote' });
});

/** Twelve rows, each given as its time, its cell in the column, and its temperature. */
const withColumn = (heading, row) =>
  `time,${heading},celsius\n${Array.from({ length: 12 }, (_, index) => row(index).join(',')).join('\n')}`;
const inTurns = (row) => [60 * row, 1 + (row % 2), row % 2 ? 5 : 40];

test.for([
  ['station', inTurns],
  ['devEUI', inTurns],
  ['Messstelle', inTurns],
  ['id', (row) => [60 * row, row % 5 ? 'A' : 'B', row % 5 ? 5 : 40]],
  ['depth', (row) => [60 * row, row % 2 ? 0.5 : 1.5, row % 2 ? 5 : 40]],
  ['at_once', (row) => [60 * (row >> 1), row % 2, 20 + (row % 2)]],
  ['in_blocks', (row) => [60 * (row % 6), row < 6 ? 'A' : 'B', 20]],
] as const)('refuses to join the loggers that the column %s tells apart', ([heading, row]) =>
  expect(read(withColumn(heading, row))).rejects.toThrow(`write columns: { node: ${heading} }`),
);

test.for([
  ['alike', (row) => [60 * row, row % 2, 20 + row]],
  ['serial', (row) => [60 * row, row < 6 ? 'A' : 'B', 20 + row]],
] as const)('warns that the column %s may tell loggers apart', async ([heading, row]) => {
  const { shared, warnings } = await read(withColumn(heading, row));
  expect([shared.celsius.length, warnings]).toEqual([12, [expect.stringContaining(`"${heading}" may split`)]]);
});

test.for([
  ['id', (row) => [60 * row, row, 20 + (row % 2)]],
  ['heater', (row) => [60 * row, row % 6 < 3 ? 'on' : 'off', 20 + (row % 3)]],
  ['humidity', inTurns],
] as const)('passes over the column %s of one logger', async ([heading, row]) => {
  expect(Object.keys(await read(withColumn(heading, row)))).toEqual(['shared']);
});

test('columns.node parts the loggers, or joins them', async () => {
  const text = withColumn('station', inTurns);
  const { byName } = await read(text, { columns: { node: 'station' } });
  expect(byName.get('2')).toEqual(trace([60, 180, 300, 420, 540, 660], [5, 5, 5, 5, 5, 5]));
  expect((await read(text, { columns: { node: 'none' } })).shared.celsius).toHaveLength(12);
});

test('warns of seconds that could be a clock’s', async () => {
  expect((await read('time,celsius\n1200,20\n1300,21\n')).warnings).toEqual([expect.stringContaining('time of day')]);
});

test('refuses more readings than a node can be sent', async () => {
  const rows = Array.from({ length: 500_001 }, (_, second) => `${second},20\n`).join('');
  await expect(read(`time,celsius\n${rows}`)).rejects.toThrow(
    "t.csv:500002: a node's trace is over the limit of 500,000",
  );
});
