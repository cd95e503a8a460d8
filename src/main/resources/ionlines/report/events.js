// The table of events, and what it takes to see one.
import {measured} from '../web/text.js';

import {cell, entries, fileName} from './data.js';

// So many lists are shown before and after an event.
const LISTS_AROUND = 4;

const timeOfEvent = (seconds, {at_sigma_s: sigma}) => (sigma > 0 ? measured(seconds, sigma) : seconds.toFixed(3));

export const EVENT_COLUMNS = [
  ['Time / s', (event) => timeOfEvent(event.at_s, event)],
  ['Event', (event) => event.type],
  ['Track', (event) => event.track],
  ['Daughter', (event) => event.daughter],
  ['Near / Hz', (event) => event.near_hz.toFixed(1)],
  ['Daughter / Hz', (event) => event.daughter_hz?.toFixed(1)],
  ['File', (event) => fileName(event.file)],
  ['In the file / s', (event) => event.file && timeOfEvent(event.in_file_s, event)],
];

/** Returns the list that is nearest to an event, of those with its line or its daughter's if there are any. */
export function locate(event) {
  const lineIn = ({list}) => [event.track, event.daughter]
                                 .map((id) => list.lines.find(({track}) => id !== undefined && track === id))
                                 .find(Boolean);
  const ofStream = entries.filter(({stream}) => stream === event.stream);
  const away = ({start_s: startS, list}) => Math.abs(startS + list.duration_s / 2 - event.at_s);
  const entry = [ofStream.filter(lineIn), ofStream, entries]
                    .find((some) => some.length > 0)
                    .reduce((a, b) => (away(b) < away(a) ? b : a));
  const line = entry.stream === event.stream ? lineIn(entry) : undefined;
  const places = [event.near_hz, event.daughter_hz ?? event.near_hz].sort((a, b) => a - b);
  const marginHz = Math.max(20 * cell.hz, 10 * (line?.fwhm_hz ?? 0), (places[1] - places[0]) / 2);
  const marginS = Math.max(LISTS_AROUND * entry.list.duration_s, 8 * cell.s, 3 * (event.at_sigma_s ?? 0));
  const ranges = {
    hz: [places[0] - marginHz, places[1] + marginHz],
    s: [event.at_s - marginS, Math.max(event.at_s + marginS, event.daughter_by_s ?? 0)],
  };
  return {entry, line, ranges};
}
