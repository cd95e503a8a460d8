// What the report says in words. Users' text is only ever set as text.
import {byId, ionOf, measured} from '../web/text.js';

import {fileName, report} from './data.js';

const counted = (count, what) => `${count} ${what}${count === 1 ? '' : 's'}`;

export function describeReport() {
  document.title = byId('title').textContent = report.title;
  const thinned = ({stride}, what) => stride > 1 && `To stay small, this page holds one in ${stride} of the ${what}.`;
  const flags = Object.entries(report.flagged).map(([flag, count]) => (report.stack ? flag : `${count} ${flag}`));
  byId('summary').textContent = [
    report.stack ? report.facts.stack :
                   `${counted(report.lists.count, 'list')} and ${counted(report.events.count, 'event')}.`,
    report.streams.count > 1 && `${report.streams.count} recordings are shown end to end, with white lines between.`,
    flags.length && `Flagged: ${flags.join(', ')}.`,
    thinned(report.lists, 'lists'),
    thinned(report.events, 'events'),
    thinned(report.courses, 'decay curves'),
    thinned(report.streams, 'white lines'),
  ].filter(Boolean).join(' ');
  for (const fact of Object.entries(report.facts)) {
    const row = byId('facts').insertRow();
    fact.forEach((text) => (row.insertCell().textContent = text));
  }
  byId('settings').textContent = report.settings;
}

/** The table shows so many of its lines. */
export function describeList({list, start_s: startS}, shown) {
  const seconds = (value) => `${Number(value.toPrecision(7))} s`;
  byId('list-title').textContent = [
    report.stack ? `${list.injections} injections` : `List ${list.seq}, at ${seconds(startS)}`,
    list.file && `${seconds(list.start_s)} into ${fileName(list.file)}`,
    list.time && `${list.time.slice(0, 23).replace('T', ' ')} UTC`,
    (shown < list.lines.length ? `${shown} of ` : '') + counted(list.lines.length, 'line'),
    list.flags.length && `flagged ${list.flags.join(', ')}`,
  ].filter(Boolean).join(' · ');
}

export function describeDecay(line) {
  const halfLife = measured(line.half_life_s, line.half_life_sigma_s);
  byId('decay-title').textContent = `${ionOf(line) ?? 'The line'} at ${line.frequency_hz} Hz: ` +
      (halfLife ? `half-life ${halfLife} s in the laboratory` : 'no significant decay');
}
