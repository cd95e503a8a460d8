// The cursor, the marker, and the difference between them.
//
// Each is a spot: a frequency, with the line that it follows or the waterfall's row that it lies in, if any.
import {byId, decibels, element, grouped, ionOf, joined, measured, short, toStep} from './text.js';
import {timeOf, troubles} from './waterfall.js';

function reachOf(line) {
  return Math.max(5 * line.frequency_sigma_hz, (line.fwhm_hz || 0) / 2);
}

// Where a line was last seen, and which tracks stood beside it.
function sighting(line, {seq, run, file, lines}) {
  const beside = new Set(lines.map(({track}) => track).filter(track => track !== undefined));
  return {line, seq, run, file, beside};
}

export function spotOn(line, list, binHz = 0) {
  return {hz: line.frequency_hz, withinHz: Math.max(reachOf(line), binHz / 2), ...sighting(line, list)};
}

// Returns a spot's line in a list: by its track or, where a reload has ended that, by its frequency.
export function lineAt(spot, list) {
  if (!spot || !spot.line) {
    return undefined;
  }
  // Track ids begin anew with each run, and with each recording.
  const alike = spot.line.track !== undefined && spot.run === list.run && spot.file === list.file;
  const away = line => Math.abs(line.frequency_hz - spot.line.frequency_hz);
  return (alike && list.lines.find(line => line.track === spot.line.track)) ||
      list.lines
          .filter(
              line => away(line) <= Math.max(spot.withinHz, reachOf(line)) && !(alike && spot.beside.has(line.track)))
          .sort((a, b) => away(a) - away(b))[0];
}

// Lets a spot go on from its line in a later list. Its `hz` stays where it was set.
export function follow(spot, list) {
  const line = lineAt(spot, list);
  if (line) {
    Object.assign(spot, sighting(line, list));
  }
}

// Returns what there is at a spot. Its step is what the place where it was set can resolve.
function read(spot, list, spectrum) {
  const line = lineAt(spot, list);
  if (line) {
    return {hz: line.frequency_hz, sigmaHz: line.frequency_sigma_hz, line};
  }
  const reading = {
    hz: spot.line?.frequency_hz ?? spot.hz,
    stepHz: spot.stepHz || spot.withinHz,
    row: spot.row,
    lost: Boolean(spot.line)
  };
  const values = !spot.row && spectrum.valuesAt(reading.hz);
  if (values && spectrum.view.kind === 'periodogram') {
    const over = values.model === null ? '' : `, ${(values.curve - values.model).toFixed(1)} dB over the baseline`;
    return {...reading, levelDb: values.curve, level: `${values.curve.toFixed(1)} dB${over}`};
  }
  if (values) {
    return {
      ...reading,
      levelDb: decibels(values.curve ** 2),
      level: `height ${short(Number(values.curve.toPrecision(3)))}`
    };
  }
  return {...reading, levelDb: spot.levelDb, level: spot.level};
}

function describe({hz, sigmaHz, stepHz, line, row, level, lost}) {
  if (line) {
    return joined(
        `${grouped(measured(hz, sigmaHz))} Hz`, ionOf(line), `SNR ${line.snr_db.toFixed(1)} dB`,
        line.flags && `flagged ${line.flags.join(', ')}`);
  }
  return joined(
      `${grouped(toStep(hz, stepHz))} Hz`, level, lost && 'the line is not in this list', row && timeOf(row, 2),
      row && troubles(row).length > 0 && `list flagged ${troubles(row).join(', ')}`);
}

function signed(text) {
  return /^[(]?-/.test(text) ? text : `+${text}`;
}

// Between two lines, the errors are taken as independent, and the dB are those of their powers.
function difference(to, from) {
  const hz = to.hz - from.hz;
  const lines = to.line && from.line;
  if (lines && to.line === from.line) {
    return 'Move the cursor to another place.';
  }
  const stepHz = lines ? Math.hypot(to.sigmaHz, from.sigmaHz) : Math.max(to.stepHz || 0, from.stepHz || 0);
  const scaled = factor =>
      signed(grouped(lines ? measured(factor * hz, factor * stepHz) : toStep(factor * hz, factor * stepHz)));
  const db = lines          ? decibels(to.line.power / from.line.power) :
      !to.row === !from.row ? to.levelDb - from.levelDb :
                              NaN;
  const seconds = to.row && from.row &&
      (to.row.timeS === undefined ? to.row.startS - from.row.startS : to.row.timeS - from.row.timeS);
  return joined(
      `${scaled(1)} Hz`, from.hz > 0 && `${scaled(1e6 / from.hz)} ppm`,
      Number.isFinite(db) && `${signed(db.toFixed(1))} dB`,
      Number.isFinite(seconds) && `${signed(seconds.toFixed(2))} s`);
}

export function showReadout(cursor, marker, list, spectrum) {
  const [low, high] = spectrum.range;
  const rows = [];
  const [to, from] = [['cursor', cursor], ['marker', marker]].map(([name, spot]) => {
    const reading = spot && read(spot, list, spectrum);
    byId(`${name}-guide`).hidden = !reading;
    if (reading) {
      byId(`${name}-guide`).style.left = `${100 * (reading.hz - low) / (high - low)}%`;
      rows.push(element('dt', name, name), element('dd', describe(reading)));
    }
    return reading;
  });
  if (to && from) {
    rows.push(element('dt', 'Δ'), element('dd', difference(to, from)));
  }
  byId('readout').replaceChildren(...rows);
}
