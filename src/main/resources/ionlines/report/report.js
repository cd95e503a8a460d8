// Reads the page's data, fills its tables, and lets the reader zoom. Users' text is only ever set as text.
import {flagMeanings, lineColumns} from '../web/columns.js';
import {fillTable} from '../web/table.js';
import {byId, measured} from '../web/text.js';

import {showMasses} from './masses.js';
import {drawCourse, drawSpectrogram, drawSpectrum} from './plots.js';

const report = JSON.parse(byId('data').textContent);
const entries = report.lists.kept;
const canvas = byId('spectrogram');

for (const row of report.rows) row.levels = Uint8Array.from(atob(row.levels), (char) => char.charCodeAt(0));
report.powers =
    Float64Array.from({length: 256}, (_, level) => 10 ** ((report.top_db - (255 - level) * report.step_db) / 10));
report.stack = entries[0]?.list.mode === 'stack';
report.tracks = tracks();

const whole = {
  hz: extent((row) => [row.first_hz - row.step_hz / 2, row.first_hz + row.step_hz * (row.levels.length - 0.5)]),
  s: extent((row) => [row.start_s, row.end_s]),
};
// Zooming ends at a few cells.
const least = {
  hz: 4 * (report.rows[0]?.step_hz ?? 1),
  s: report.rows[0] ? report.rows[0].end_s - report.rows[0].start_s : 1
};
// What one looks for in a stack is faint beside the lasting lines.
const view = {
  ...whole,
  contrast: report.stack ? 0.75 : 0,
  overlay: true,
  logTime: report.stack,
  entry: entries[0],
  line: 0
};
let drawn;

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

function draw() {
  drawn = drawSpectrogram(canvas, report, view);
  drawSpectrum(byId('spectrum'), report, view);
  const course = report.courses.kept.find(({line}) => line === view.line);
  byId('decay').hidden = !course;
  if (course) {
    const line = view.entry.list.lines[view.line];
    const halfLife = measured(line.half_life_s, line.half_life_sigma_s);
    byId('decay-title').textContent = `${line.ion ?? 'The line'} at ${line.frequency_hz} Hz: ` +
        (halfLife ? `half-life ${halfLife} s in the laboratory` : 'no significant decay');
    drawCourse(byId('course'), course, view);
  }
}

/** Shows these ranges, as far as the data reach. */
function show(ranges) {
  for (const [axis, [low, high]] of Object.entries(ranges)) {
    const width = Math.min(whole[axis][1] - whole[axis][0], Math.max(least[axis], high - low));
    const start = Math.max(whole[axis][0], Math.min(whole[axis][1] - width, (low + high - width) / 2));
    view[axis] = [start, start + width];
  }
  draw();
}

function zoomed(range, about, factor) {
  return range.map((end) => about + factor * (end - about));
}

const EVENT_COLUMNS = [
  ['Time / s', (event) => event.at_s.toFixed(3)],
  ['Event', (event) => event.type],
  ['Track', (event) => event.track],
  ['Near / Hz', (event) => event.near_hz.toFixed(1)],
];

function around(hz, widthHz) {
  const reach = Math.max(10 * widthHz, 10 * least.hz);
  return [hz - reach, hz + reach];
}

function choose(index) {
  view.entry = entries[index];
  const {list} = view.entry;
  byId('choice').value = index;
  byId('list-title').textContent = [
    report.stack ? `${list.injections} injections` :
                   `List ${list.seq}, at ${Number(view.entry.start_s.toPrecision(7))} s`,
    list.time,
    `${list.lines.length} ${list.lines.length === 1 ? 'line' : 'lines'}`,
    list.flags.length && `flagged ${list.flags.join(', ')}`,
  ].filter(Boolean).join(' · ');
  showLines();
}

function showLines(chosen) {
  const {lines} = view.entry.list;
  byId('meanings').textContent = flagMeanings(lines);
  fillTable(byId('lines'), lineColumns(), lines, chosen, (line) => {
    view.line = lines.indexOf(line);
    showLines(line);
    show({hz: around(line.frequency_hz, line.fwhm_hz ?? 0)});
  });
}

function describe() {
  document.title = byId('title').textContent = report.title;
  const thinned = ({stride}, what) => stride > 1 && `To stay small, this page holds one in ${stride} of the ${what}.`;
  const flags = Object.entries(report.flagged).map(([flag, count]) => (report.stack ? flag : `${count} ${flag}`));
  byId('summary').textContent = [
    report.stack ?
        report.facts.stack :
        `${report.lists.count} ${report.lists.count === 1 ? 'list' : 'lists'} and ${report.events.count} events.`,
    report.streams > 1 && `${report.streams} streams are shown end to end.`,
    flags.length && `Flagged: ${flags.join(', ')}.`,
    thinned(report.lists, 'lists'),
    thinned(report.events, 'events'),
    thinned(report.courses, 'decay curves'),
  ].filter(Boolean).join(' ');
  for (const fact of Object.entries(report.facts)) {
    const row = byId('facts').insertRow();
    fact.forEach((text) => (row.insertCell().textContent = text));
  }
  byId('settings').textContent = report.settings;
  byId('event-section').hidden = !report.events.count;
  fillTable(
      byId('events'), EVENT_COLUMNS, report.events.kept, undefined, (event) => show({hz: around(event.near_hz, 0)}));
  byId('choice').max = entries.length - 1;
  byId('choice').hidden = entries.length < 2;
  byId('contrast').value = 100 * view.contrast;
  byId('log-time').checked = view.logTime;
  byId('log-label').hidden = !report.stack;
  byId('legend').hidden = byId('overlay').parentElement.hidden = report.stack;
}

function listen() {
  let press;
  const at = (event) => ({hz: drawn.x.value(event.offsetX), s: drawn.y.value(event.offsetY)});
  canvas.onpointerdown = (event) => {
    press = {event, picture: drawn.pen.getImageData(0, 0, canvas.width, canvas.height)};
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointercancel = () => (press = undefined);
  canvas.onpointermove = (event) => {
    const {offsetX: x, offsetY: y} = event;
    const db = drawn.lines[Math.floor(y - drawn.box.y)]?.[Math.floor(x - drawn.box.x)];
    const {hz, s} = at(event);
    byId('readout').value =
        Number.isFinite(db) ? `${hz.toFixed(1)} Hz, ${s.toPrecision(4)} s, ${db.toFixed(1)} dB` : '';
    if (press) {
      drawn.pen.putImageData(press.picture, 0, 0);
      drawn.pen.strokeStyle = '#5ff0ff';
      drawn.pen.strokeRect(x, y, press.event.offsetX - x, press.event.offsetY - y);
    }
  };
  canvas.onpointerup = (event) => {
    if (!press) return;
    const [from, to] = [at(press.event), at(event)];
    const ranges = {};
    const sorted = (axis) => [from[axis], to[axis]].sort((a, b) => a - b);
    // A drag along one axis leaves the other as it is.
    if (Math.abs(event.offsetX - press.event.offsetX) > 8) ranges.hz = sorted('hz');
    if (Math.abs(event.offsetY - press.event.offsetY) > 8) ranges.s = sorted('s');
    if (!ranges.hz && !ranges.s && !report.stack)
      choose(Math.max(0, entries.findLastIndex((entry) => entry.start_s <= to.s)));
    press = undefined;
    show(ranges);
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    const axis = event.shiftKey ? 's' : 'hz';
    show({[axis]: zoomed(view[axis], at(event)[axis], (event.deltaY || event.deltaX) > 0 ? 1.5 : 1 / 1.5)});
  };
  canvas.ondblclick = byId('reset').onclick = () => show(whole);
  byId('zoom-in').onclick = () => show({hz: zoomed(view.hz, (view.hz[0] + view.hz[1]) / 2, 0.5)});
  byId('zoom-out').onclick = () => show({hz: zoomed(view.hz, (view.hz[0] + view.hz[1]) / 2, 2)});
  const redraws = (id, change) => (byId(id).oninput = ({target}) => {
    change(target);
    draw();
  });
  redraws('overlay', (box) => (view.overlay = box.checked));
  redraws('log-time', (box) => (view.logTime = box.checked));
  redraws('contrast', (slider) => (view.contrast = slider.value / 100));
  redraws('choice', (slider) => choose(Number(slider.value)));
  window.onresize = draw;
}

describe();
showMasses(report.ions);
if (entries.length) choose(0);
// A stack opens on its shortest-lived line.
const halfLives = (view.entry?.list.lines ?? []).map((line) => line.half_life_s ?? Infinity);
view.line = Math.max(0, halfLives.indexOf(Math.min(...halfLives)));
listen();
draw();
