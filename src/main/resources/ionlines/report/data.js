// The page's data, unpacked.
import {byId} from '../web/text.js';

export const report = JSON.parse(byId('data').textContent);
export const entries = report.lists.kept;

for (const row of report.rows) row.levels = Uint8Array.from(atob(row.levels), (char) => char.charCodeAt(0));
report.powers =
    Float64Array.from({length: 256}, (_, level) => 10 ** ((report.top_db - (255 - level) * report.step_db) / 10));
report.stack = entries[0]?.list.mode === 'stack';
report.tracks = tracks();

const sharedFolder = report.streams.kept.reduce((folder, {name}) => {
  while (!name.startsWith(folder)) folder = folder.replace(/[^/]*\/$/, '');
  return folder;
}, report.streams.kept[0]?.name.replace(/[^/]*$/, '') ?? '');
for (const stream of report.streams.kept) stream.name = fileName(stream.name);

/** Leaves out the folder that all recordings share. */
export function fileName(path) {
  return path?.startsWith(sharedFolder) ? path.slice(sharedFolder.length) : path;
}

export const whole = {
  hz: extent((row) => [row.first_hz - row.step_hz / 2, row.first_hz + row.step_hz * (row.levels.length - 0.5)]),
  s: extent((row) => [row.start_s, row.end_s]),
};
export const cell = {
  hz: report.rows[0]?.step_hz ?? 1,
  s: report.rows[0] ? report.rows[0].end_s - report.rows[0].start_s : 1
};

function extent(ends) {
  const all = report.rows.flatMap(ends);
  return all.length ? [Math.min(...all), Math.max(...all)] : [0, 1];
}

/** A line without a track, as in a trap, is a track of one point. */
function tracks() {
  const found = new Map();
  for (const {stream, start_s: startS, list} of entries) {
    for (const line of list.lines) {
      const key = line.track === undefined ? line : `${stream} ${line.track}`;
      if (!found.has(key)) found.set(key, []);
      found.get(key).push({hz: line.frequency_hz, startS, endS: startS + list.duration_s});
    }
  }
  return [...found.values()];
}
