// Keeps what the reader has chosen, and has the parts of the page drawn.
import {flagMeanings, lineColumns} from '../web/columns.js';
import {aroundPlace, IonSearch} from '../web/search.js';
import {fillTable, revealChosen} from '../web/table.js';
import {byId} from '../web/text.js';

import {cell, entries, report, whole} from './data.js';
import {drawCourse} from './decay.js';
import {EVENT_COLUMNS, locate} from './events.js';
import {watchGestures} from './gestures.js';
import {describeDecay, describeList, describeReport} from './headings.js';
import {showMasses} from './masses.js';
import {drawSpectrogram} from './spectrogram.js';
import {drawSpectrum} from './spectrum.js';

const canvas = byId('spectrogram');
const search = new IonSearch(() => choose({}), (place) => goTo(place));
// Zooming ends at a few cells.
const least = {
  hz: 4 * cell.hz,
  s: cell.s
};
// What one looks for in a stack is faint beside the lasting lines. It also gets the chosen entry, line and event.
const view = {
  ...whole,
  contrast: report.stack ? 0.75 : 0,
  overlay: true,
  logTime: report.stack,
};
// What was chosen before each of the last two clicks, which may turn out to be a double click.
let beforePicks = [];
let drawn;

function draw() {
  const lines = view.entry?.list.lines ?? [];
  drawn = drawSpectrogram(canvas, report, view);
  const places =
      search.update({candidates: report.candidates, expected: view.entry?.expected, lines}, whole.hz, view.hz);
  drawSpectrum(byId('spectrum'), report, view, places);
  const course = report.courses.kept.find(({line}) => lines[line] === view.line);
  byId('decay').hidden = !course;
  if (course) {
    describeDecay(view.line);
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

/** Takes any of another entry, line and event, and the ranges to show with them. */
function choose(choice, ranges = {}) {
  const eventChanges = 'event' in choice && choice.event !== view.event;
  Object.assign(view, choice);
  show(ranges);
  if (view.entry) {
    const lines = view.entry.list.lines.filter((line) => search.passes(line));
    byId('choice').value = entries.indexOf(view.entry);
    byId('meanings').textContent = flagMeanings(lines);
    describeList(view.entry, lines.length);
    fillTable(byId('lines'), lineColumns(), lines, view.line, goToLine);
    revealChosen(byId('lines'));
  }
  if (eventChanges) showEvents();
}

function showEvents() {
  fillTable(byId('events'), EVENT_COLUMNS, report.events.kept, view.event, (event) => {
    const {entry, line, ranges} = locate(event);
    choose({entry, line, event}, ranges);
    canvas.scrollIntoView({block: 'nearest'});
  });
}

/** The times in view stay, unless the list lies outside them. */
function goTo(place) {
  const {start_s: startS, list} = view.entry;
  const shift = startS + list.duration_s / 2 - (view.s[0] + view.s[1]) / 2;
  const outside = startS >= view.s[1] || startS + list.duration_s <= view.s[0];
  choose({line: place.line}, {hz: aroundPlace(place, cell.hz), s: view.s.map((end) => end + (outside ? shift : 0))});
}

function goToLine(line) {
  goTo({hz: line.frequency_hz, reachHz: 0, line});
}

function pick({x: hz, y: seconds}) {
  beforePicks = [...beforePicks.slice(-1), {entry: view.entry, line: view.line}];
  const entry = entries.findLast(({start_s: startS}) => startS <= seconds) ?? entries[0];
  const away = (line) => Math.abs(line.frequency_hz - hz);
  const inView = entry?.list.lines.filter((line) => line.frequency_hz >= view.hz[0] && line.frequency_hz <= view.hz[1]);
  choose({entry, line: inView?.sort((a, b) => away(a) - away(b))[0]});
}

/** The chosen line stays chosen along its track. */
function slideTo(entry) {
  const track = entry.stream === view.entry.stream ? view.line?.track : undefined;
  choose({entry, line: entry.list.lines.find((line) => track !== undefined && line.track === track)});
}

function hover({x: hz, y: seconds}) {
  const {lines, box, x, y} = drawn;
  const db = lines[Math.floor(y.pixel(seconds) - box.y)]?.[Math.floor(x.pixel(hz) - box.x)];
  const level = Number.isNaN(db) ? 'no data' : `${db?.toFixed(1)} dB`;
  byId('readout').value = db === undefined ? '' : `${hz.toFixed(1)} Hz, ${Number(seconds.toPrecision(6))} s, ${level}`;
}

function zoomBy(axis, factor, about = (view[axis][0] + view[axis][1]) / 2) {
  show({[axis]: view[axis].map((end) => about + factor * (end - about))});
}

function listen() {
  watchGestures(canvas, () => drawn, {
    hover,
    pick,
    zoom: ({x = view.hz, y = view.s}) => show({hz: x, s: y}),
    reset: (picks) => choose(picks > 0 ? beforePicks.at(-picks) : {}, whole),
  });
  canvas.onwheel = (event) => {
    event.preventDefault();
    const factor = (event.deltaY || event.deltaX) > 0 ? 1.5 : 1 / 1.5;
    event.shiftKey ? zoomBy('s', factor, drawn.y.value(event.offsetY)) :
                     zoomBy('hz', factor, drawn.x.value(event.offsetX));
  };
  byId('reset').onclick = () => show(whole);
  byId('zoom-in').onclick = () => zoomBy(
      'hz', 0.5,
      view.line?.frequency_hz > view.hz[0] && view.line.frequency_hz < view.hz[1] ? view.line.frequency_hz : undefined);
  byId('zoom-out').onclick = () => zoomBy('hz', 2);
  byId('choice').oninput = ({target}) => slideTo(entries[target.value]);
  const redraws = (id, change) => (byId(id).oninput = ({target}) => {
    change(target);
    draw();
  });
  redraws('overlay', (box) => (view.overlay = box.checked));
  redraws('log-time', (box) => (view.logTime = box.checked));
  redraws('contrast', (slider) => (view.contrast = slider.value / 100));
  addEventListener('resize', draw);
}

function setUpControls() {
  byId('event-section').hidden = !report.events.count;
  byId('choice').max = entries.length - 1;
  byId('choice').hidden = byId('click-list').hidden = entries.length < 2;
  byId('contrast').value = 100 * view.contrast;
  byId('log-time').checked = view.logTime;
  byId('log-label').hidden = !report.stack;
  byId('legend').hidden = !report.events.count;
  byId('overlay').parentElement.hidden = report.stack;
}

/** A stack opens on the line that most surely decays fastest; if none decays, on the whole span and its strongest. */
function openStack({lines}) {
  const leastRate = (line) => line.decay_per_s - 2 * line.decay_sigma_per_s;
  const [fastest] = lines.filter((line) => line.half_life_s !== undefined).sort((a, b) => leastRate(b) - leastRate(a));
  fastest ? goToLine(fastest) : choose({line: [...lines].sort((a, b) => b.power - a.power)[0]});
}

describeReport();
setUpControls();
showMasses(report.ions);
showEvents();
listen();
view.entry = entries[0];
report.stack ? openStack(view.entry.list) : choose({});
