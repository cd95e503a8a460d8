// Keeps what the user has chosen, polls the station, and has the parts of the page drawn.
import {showHealth, showSilence} from './health.js';
import {showHistory} from './history.js';
import {showFrame, showLines} from './lines.js';
import {Live} from './live.js';
import {Past} from './past.js';
import {showPeriod, watchPeriod} from './period.js';
import {watchPointer} from './pointer.js';
import {follow, lineAt, showReadout, spotOn} from './readout.js';
import {aroundPlace, IonSearch} from './search.js';
import {linesIn, SpectrumPlot} from './spectrum.js';
import {showStack} from './stack.js';
import {get} from './station.js';
import {byId} from './text.js';
import {Waterfall} from './waterfall.js';

const POLL_MS = 500;
const spectrum = new SpectrumPlot(byId('spectrum'));
const waterfall = new Waterfall(byId('waterfall'));
const search = new IonSearch(draw, goTo);
const live = new Live();
let scene = live;
// Null is the whole span.
let range = null;
// Spots, as readout.js describes them. The choice is the last line that the cursor was put on.
let cursor, marker, choice;
// Where the mouse is over the plots.
let hover;
// What was chosen before each of the last two picks, which may turn out to be a double click.
let beforePicks = [];
let stationTimeS;
let hurry = false;
let wake = () => {};

function draw() {
  const {list, view} = scene;
  byId('notice').textContent = scene.notice;
  document.body.classList.toggle('outdated', Boolean(scene.outdated));
  byId('drawn').hidden = !view;
  showFrame(list, view);
  if (!choice && list && list.lines.length > 0) {
    choose(list.lines.reduce((a, b) => b.power > a.power ? b : a));
  }
  const chosen = list && lineAt(choice, list);
  const places = view && search.update({...view, lines: view.list.lines}, scene.span(), range || scene.span());
  const passes = line => search.passes(line);
  showStack(scene.stack, passes, line => {
    goTo({hz: line.frequency_hz, reachHz: 0, line});
    byId('panel').scrollIntoView({block: 'nearest'});
  });
  showLines(list ? list.lines : [], passes, range, choice, chosen, line => {
    choose(line);
    refresh();
  });
  showHistory(choice && scene.historyOf(choice), choice, list && !chosen);
  if (view) {
    spectrum.show(view, range || scene.span(), chosen, places);
    // The plot lays itself out after this task.
    queueMicrotask(() => {
      const area = spectrum.area();
      Object.assign(byId('guides').style, {left: `${area.left}px`, width: `${area.width}px`});
      waterfall.show(scene.waterfall(), spectrum.range, area);
      drawReadout();
    });
  }
  const pressed = {
    live: scene === live && !live.paused,
    pause: scene === live && live.paused,
    journal: scene !== live,
    mark: Boolean(marker)
  };
  Object.entries(pressed).forEach(([id, on]) => byId(id).setAttribute('aria-pressed', on));
  // Nothing moves in the journal.
  byId('pause').disabled = scene !== live || !list;
  showPeriod(scene === live ? undefined : scene);
}

function drawReadout() {
  if (scene.view) {
    showReadout(hover ? spotAt(hover) : cursor, marker, scene.list, spectrum);
  }
}

// Draws at once with what is there, and then asks the station for what the new choice needs.
function refresh() {
  draw();
  hurry = true;
  wake();
}

function choose(line) {
  cursor = choice = spotOn(line, scene.list, scene.view && scene.view.bin_hz);
}

function goTo(place) {
  if (scene.list.lines.includes(place.line)) {
    choose(place.line);
  } else {
    cursor = {hz: place.hz, stepHz: place.reachHz || place.line?.frequency_sigma_hz || 1};
  }
  zoom(aroundPlace(place, scene.view?.bin_hz ?? 0));
}

function hertzAt(share) {
  return spectrum.range[0] + share * (spectrum.range[1] - spectrum.range[0]);
}

// In the spectrum, the strongest line within reach takes the spot. In the waterfall, it stays where it is put.
function spotAt({share, reach, clientY}) {
  const hz = hertzAt(share);
  const stepHz = (hertzAt(1) - hertzAt(0)) / spectrum.area().width;
  const row = waterfall.rowAt(clientY);
  if (row) {
    const [levelDb] = row.levels([hz - stepHz / 2, hz + stepHz / 2], 1);
    return {hz, stepHz, row, ...(scene === live && levelDb >= 0 ? {levelDb, level: `${levelDb.toFixed(1)} dB`} : {})};
  }
  const line = strongestNear(share, reach);
  return line ? spotOn(line, scene.list, scene.view.bin_hz) : {hz, stepHz};
}

function strongestNear(share, reach) {
  return linesIn(scene.list.lines, [hertzAt(share - reach), hertzAt(share + reach)])
      .sort((a, b) => b.power - a.power)[0];
}

function pick(place) {
  beforePicks = [...beforePicks.slice(-1), {cursor, choice, seq: scene.wantedSeq}];
  cursor = spotAt(place);
  choice = cursor.line ? cursor : choice;
  if (cursor.row && scene !== live) {
    scene.select(cursor.row.seq);
  }
  refresh();
}

// A double click shows the whole span, and does nothing else.
function undoPicks() {
  const [before] = beforePicks;
  if (before) {
    ({cursor, choice} = before);
    if (scene !== live && before.seq !== undefined && before.seq !== scene.wantedSeq) {
      scene.select(before.seq);
    }
  }
  zoom(null);
}

// Returns the range that is nearest to the wanted one within a scene's span.
function fitted([fromHz, toHz], within) {
  const [low, high] = within.span();
  const width = Math.max(within.narrowestHz(), toHz - fromHz);
  const from = Math.max(low, Math.min(high - width, (fromHz + toHz - width) / 2));
  return width < high - low ? [from, from + width] : null;
}

function zoom(wanted) {
  range = scene.view && wanted ? fitted(wanted, scene) : null;
  refresh();
}

// Zooming in goes towards the cursor, if that is in view.
function move(shift, factor) {
  if (scene.view) {
    const [low, high] = spectrum.range;
    const line = lineAt(cursor, scene.list);
    const cursorHz = line ? line.frequency_hz : cursor && cursor.hz;
    const middle = factor < 1 && cursorHz > low && cursorHz < high ? cursorHz : (low + high) / 2;
    zoom([-0.5, 0.5].map(side => middle + (shift + side * factor) * (high - low)));
  }
}

// A reload or a new recording may move the span. What lies outside it is let go.
function keepWithinSpan() {
  if (live.view) {
    const [low, high] = live.span();
    const fit = range && range[1] > low && range[0] < high ? fitted(range, live) : null;
    if (range && (!fit || fit.some((hz, end) => Math.abs(hz - range[end]) > live.view.bin_hz))) {
      range = fit;
      hurry = true;
    }
    [cursor, marker, choice] =
        [cursor, marker, choice].map(spot => spot && spot.hz >= low && spot.hz <= high ? spot : undefined);
  }
}

function showScene(next) {
  if (scene !== live) {
    scene.close();
  }
  scene = next;
  refresh();
}

function showLive(paused) {
  live.paused = paused;
  // It has not been kept up meanwhile.
  live.outdated = live.outdated || (scene !== live && Boolean(live.list));
  keepWithinSpan();
  showScene(live);
}

function showPast(fromS, list) {
  if (fromS >= 0) {
    byId('from').value = new Date(1000 * fromS).toISOString().slice(0, 16);
    const past = new Past(fromS, Number(byId('seconds').value), list, () => scene === past && draw());
    showScene(past);
    past.search();
  }
}

// The period ends just after the latest list, which a recording may date long ago.
function showLatestPeriod() {
  const endS = live.list && live.list.time ? Date.parse(live.list.time) / 1000 : stationTimeS ?? Date.now() / 1000;
  showPast(Math.max(0, 60 * (Math.floor(endS / 60) + 1) - byId('seconds').value));
}

async function update() {
  const health = await get('health');
  stationTimeS = Date.parse(health.time) / 1000;
  showHealth(health);
  if (scene === live) {
    const changes = live.changes;
    await live.update(health, range, byId('plots').clientWidth, choice);
    if (scene === live && live.changes !== changes) {
      [cursor, marker, choice].forEach(spot => live.list && follow(spot, live.list));
      keepWithinSpan();
      draw();
    }
  } else {
    scene.reach(health.last_seq);
    showPeriod(scene);
  }
}

async function poll() {
  for (;;) {
    hurry = false;
    if (!document.hidden) {
      const answered = await update().then(() => true, () => false);
      document.body.classList.toggle('old', !answered);
      if (!answered) {
        showSilence(stationTimeS);
      }
    }
    await new Promise(resolve => setTimeout(wake = resolve, hurry ? 0 : POLL_MS));
  }
}

const BUTTONS = {
  live: () => showLive(false),
  pause: () => showLive(!live.paused),
  journal: showLatestPeriod,
  left: () => move(-0.5, 1),
  right: () => move(0.5, 1),
  in : () => move(0, 0.25),
  out: () => move(0, 4),
  whole: () => zoom(null),
  mark: () => {
    marker = marker ? undefined : cursor;
    draw();
  },
};
Object.entries(BUTTONS).forEach(([id, action]) => byId(id).onclick = action);
watchPeriod(() => scene, showPast);
byId('panel').ondblclick = undoPicks;
watchPointer(byId('panel'), {
  hover: place => {
    hover = place;
    drawReadout();
  },
  pick,
  select: (from, to) => zoom([hertzAt(from), hertzAt(to)]),
});
addEventListener('resize', refresh);
draw();
poll();
