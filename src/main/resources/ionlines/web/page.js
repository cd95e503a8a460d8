// Polls the station, and keeps what the user has chosen.
import {drawHistory, drawWaterfall, SpectrumPlot} from './plots.js';
import {ionOf, showFrame, showHealth, showLines, showState} from './tables.js';

const POLL_MS = 500;
const PATIENCE_MS = 8000;
const MIN_BINS = 8;
const byId = id => document.getElementById(id);
const spectrum = new SpectrumPlot(byId('spectrum'), zoom);
let view, list, history, choice;
let range = null;
let waterfall = {rows: []};
let paused = false;

// Returns undefined while the station has nothing to show. /health has a body when it reports a fault, too.
async function get(path, query) {
  const response = await fetch(`${path}?${new URLSearchParams(query)}`, {signal: AbortSignal.timeout(PATIENCE_MS)});
  return response.status === 204 ? undefined : response.json();
}

// A line without a track is followed by its frequency.
function chosenLine() {
  const fits = line => choice.track === undefined ? Math.abs(line.frequency_hz - choice.hz) <= choice.within :
                                                    line.track === choice.track;
  return choice && list.lines.find(fits);
}

function choose(line) {
  const within = Math.max(5 * line.frequency_sigma_hz, (line.fwhm_hz || 0) / 2, view ? view.bin_hz / 2 : 0);
  choice = {hz: line.frequency_hz, within, ...(line.track === undefined ? {} : {track: line.track})};
  const names =
      [ionOf(line), line.track === undefined ? '' : `track ${line.track}`, `offset from ${line.frequency_hz} Hz`];
  byId('chosen').textContent = names.filter(Boolean).join(', ');
}

function addRows(news) {
  news.rows.forEach(row => row.levels = Uint8Array.from(atob(row.levels), char => char.charCodeAt(0)));
  // After a restart without a journal, the numbers begin anew.
  const known = waterfall.rows.filter(row => row.seq <= news.latest);
  waterfall = {...news, rows: [...news.rows, ...known].slice(0, news.count)};
}

async function fetchHistory(of) {
  history = {of, ...await get('page/history', of)};
}

async function fetchLatest() {
  const columns = byId('spectrum').clientWidth;
  view = await get('page/view', range ? {from: range[0], to: range[1], columns} : {columns});
  const latest = await get('api/lines');
  // The table goes with the plot, unless the latest list is flagged otherwise: it may have no spectrum.
  list = view && latest.flags.join() === view.list.flags.join() ? view.list : latest;
  addRows(await get('page/waterfall', {after: waterfall.rows.length > 0 ? waterfall.rows[0].seq : -1}));
  if (!choice && list && list.lines.length > 0) {
    choose(list.lines.reduce((a, b) => b.power > a.power ? b : a));
  }
}

function draw() {
  if (list) {
    showFrame(list);
    showLines(list.lines, range, chosenLine(), line => {
      choose(line);
      draw();
    });
  }
  if (view) {
    spectrum.show(view, range, chosenLine());
    // The plot lays itself out after this task.
    queueMicrotask(() => drawWaterfall(byId('waterfall'), waterfall, spectrum.range, spectrum.span()));
  }
  if (history && history.of === choice) {
    drawHistory(byId('history'), history, choice.hz);
  }
}

function zoom(wanted) {
  if (view && wanted) {
    const [low, high] = [view.first_hz, view.first_hz + (view.bins - 1) * view.bin_hz];
    const width = Math.max(MIN_BINS * view.bin_hz, wanted[1] - wanted[0]);
    const from = Math.max(low, Math.min(high - width, (wanted[0] + wanted[1] - width) / 2));
    range = width < high - low ? [from, from + width] : null;
  } else {
    range = null;
  }
  draw();
}

// Zooming in goes towards the chosen line, if that is in view.
function move(shift, factor) {
  if (view) {
    const [low, high] = spectrum.range;
    const middle = factor < 1 && choice && choice.hz > low && choice.hz < high ? choice.hz : (low + high) / 2;
    zoom([-0.5, 0.5].map(side => middle + (shift + side * factor) * (high - low)));
  }
}

async function update() {
  showHealth(await get('health'));
  if (!paused) {
    await fetchLatest();
  }
  if (choice && !(paused && history && history.of === choice)) {
    await fetchHistory(choice);
  }
}

async function poll() {
  if (!document.hidden) {
    const answered = await update().then(() => true, () => false);
    document.body.classList.toggle('old', !answered);
    if (answered) {
      draw();
    } else {
      waterfall.rows = [];
      showState('no connection', 'bad');
    }
  }
  setTimeout(poll, POLL_MS);
}

byId('left').onclick = () => move(-0.5, 1);
byId('right').onclick = () => move(0.5, 1);
byId('in').onclick = () => move(0, 0.25);
byId('out').onclick = () => move(0, 4);
byId('whole').onclick = () => zoom(null);
byId('pause').onclick = () => byId('pause').setAttribute('aria-pressed', paused = !paused);
addEventListener('resize', draw);
poll();
