// The spectrogram with its overlay, the mean spectrum, and a line's decay.
import {colourBar, frame, frequencyUnit, inside, plot} from './axes.js';

// Dark to bright.
const STOPS = [[8, 6, 30], [62, 18, 110], [150, 44, 112], [226, 88, 62], [252, 170, 40], [250, 232, 90]];
const COLOURS = Array.from({length: 256}, (_, level) => {
  const at = (level / 256) * (STOPS.length - 1);
  const [low, high] = STOPS.slice(Math.floor(at));
  return low.map((part, i) => Math.round(part + (at % 1) * (high[i] - part)));
});
const SIGNS = {
  appeared: '▲',
  disappeared: '▼',
  jumped: '◆'
};

/** Averages rows over the columns in view, and returns each pixel's highest in dB, so that no narrow line is lost. */
function pixelsDb(rows, powers, {box, x}) {
  const pixels = new Float32Array(box.width).fill(NaN);
  for (const [first, ...others] of byTuning(rows)) {
    const column = (pixel) => (x.value(box.x + pixel) - first.first_hz) / first.step_hz + 0.5;
    const from = Math.max(0, Math.floor(column(0)));
    const sums = new Float64Array(Math.max(0, Math.min(first.levels.length, Math.ceil(column(box.width))) - from));
    let seconds = 0;
    for (const row of [first, ...others]) {
      const weight = row.end_s - row.start_s;
      seconds += weight;
      for (let k = 0; k < sums.length; k++) sums[k] += weight * powers[row.levels[from + k]];
    }
    for (let pixel = 0; pixel < box.width; pixel++) {
      const start = Math.floor(column(pixel)) - from;
      const end = Math.min(sums.length, Math.max(start + 1, Math.floor(column(pixel + 1)) - from));
      let most = 0;
      for (let k = Math.max(0, start); k < end; k++) most = Math.max(most, sums[k]);
      if (most > 0) pixels[pixel] = 10 * Math.log10(most / seconds);
    }
  }
  return pixels;
}

function byTuning(rows) {
  const groups = new Map();
  for (const row of rows) {
    const key = `${row.first_hz} ${row.step_hz} ${row.levels.length}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  return groups.values();
}

function rowsWithin(rows, fromS, toS) {
  return rows.filter((row) => row.end_s > fromS && row.start_s < toS);
}

/** Returns the values at two shares of the way through those that are numbers. */
function percentiles(arrays, low, high) {
  const sorted = Float32Array.from([...new Set(arrays)].flatMap((array) => [...array.filter(Number.isFinite)])).sort();
  const at = (share) => sorted[Math.floor(share * (sorted.length - 1))] ?? 0;
  return [at(low), Math.max(at(high), at(low) + 0.5)];
}

/** Returns the plot, with the decibels of its pixels. */
export function drawSpectrogram(canvas, report, view) {
  const p = plot(canvas, view.hz, view.s, {logY: view.logTime});
  const {pen, box, y} = p;
  const lines = [];
  let previous = [];
  for (let line = 0; line < box.height; line++) {
    const rows = rowsWithin(report.rows, y.value(box.y + line + 1), y.value(box.y + line));
    const same = line > 0 && rows.length === previous.length && rows[0] === previous[0];
    lines.push(same ? lines[line - 1] : pixelsDb(rows, report.powers, p));
    previous = rows;
  }
  const [low, top] = percentiles(lines, 0.05, 0.9995);
  const high = top - view.contrast * (top - low);
  const image = new ImageData(box.width, box.height);
  lines.forEach(
      (pixels, line) => pixels.forEach((db, pixel) => {
        const colour = COLOURS[Math.max(0, Math.min(255, Math.round((255 * (db - low)) / (high - low))))];
        const at = 4 * (line * box.width + pixel);
        image.data.set(colour ?? [150, 150, 150], at);
        image.data[at + 3] = 255;
      }),
  );
  const picture = new OffscreenCanvas(box.width, box.height);
  picture.getContext('2d').putImageData(image, 0, 0);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(picture, box.x, box.y);
  if (view.overlay && !report.stack) inside(p, () => drawOverlay(p, report, view));
  frame(p, frequencyUnit(view.hz), [report.stack ? 'Time since injection / s' : 'Time / s', 1]);
  colourBar(p, COLOURS, [low, high]);
  return {...p, lines};
}

function drawOverlay({pen, box, x, y}, report, view) {
  const shown = report.tracks.filter((track) => track.some(({hz}) => hz > view.hz[0] && hz < view.hz[1]));
  // A crowd of tracks would hide the spectrogram.
  pen.globalAlpha = Math.max(0.25, Math.min(0.9, box.width / (25 * shown.length)));
  for (const track of shown) {
    pen.beginPath();
    pen.moveTo(x.pixel(track[0].hz), y.pixel(track[0].startS));
    track.forEach((point) => pen.lineTo(x.pixel(point.hz), y.pixel((point.startS + point.endS) / 2)));
    pen.lineTo(x.pixel(track.at(-1).hz), y.pixel(track.at(-1).endS));
    // White and black by turns show on any colour.
    pen.setLineDash([]);
    pen.strokeStyle = '#000';
    pen.stroke();
    pen.setLineDash([5, 4]);
    pen.strokeStyle = '#fff';
    pen.stroke();
  }
  pen.globalAlpha = 1;
  pen.fillStyle = '#5ff0ff';
  pen.textAlign = 'center';
  pen.textBaseline = 'middle';
  report.events.kept.forEach(
      (event) => pen.fillText(SIGNS[event.type] ?? '●', x.pixel(event.near_hz), y.pixel(event.at_s)));
  if (view.entry) {
    const top = y.pixel(view.entry.start_s + view.entry.list.duration_s);
    pen.fillRect(box.x, top - 1, 5, y.pixel(view.entry.start_s) - top + 2);
  }
}

/** Draws the mean of the rows in view, and marks the lines of the chosen list. */
export function drawSpectrum(canvas, report, view) {
  const pixels = pixelsDb(rowsWithin(report.rows, ...view.s), report.powers, plot(canvas, view.hz, [0, 1]));
  const [low, high] = percentiles([pixels], 0.002, 1);
  const p = plot(canvas, view.hz, [low - 0.05 * (high - low), high + 0.3 * (high - low)]);
  const {pen, box, x, y} = p;
  inside(p, () => {
    pen.strokeStyle = '#1f5fbf';
    pen.beginPath();
    pixels.forEach((db, pixel) => pen.lineTo(box.x + pixel + 0.5, y.pixel(db)));
    pen.stroke();
    pen.fillStyle = '#c2410c';
    pen.textAlign = 'center';
    const taken = [];
    // The strongest are named first, and a name that would cover another is left out.
    for (const line of [...(view.entry?.list.lines ?? [])].sort((a, b) => b.power - a.power)) {
      const at = x.pixel(line.frequency_hz);
      const half = pen.measureText(line.ion ?? '').width / 2 + 3;
      pen.fillRect(at - 0.5, box.y + 17, 1, 8);
      if (line.ion && taken.every(([other, otherHalf]) => Math.abs(at - other) > half + otherHalf)) {
        taken.push([at, half]);
        pen.fillText(line.ion, at, box.y + 13);
      }
    }
  });
  frame(p, frequencyUnit(view.hz), ['Mean power / dB', 1]);
}

/** Draws a line's power in each slice of a stack, with the fitted decay. */
export function drawCourse(canvas, course, view) {
  const {times_s: times, powers, sigmas, fitted} = course;
  const top = Math.max(...powers.map((power, i) => power + sigmas[i]), ...fitted);
  const unit = 10 ** Math.floor(Math.log10(top));
  const bottom = Math.min(0, ...powers.map((power, i) => power - sigmas[i]));
  const p = plot(canvas, view.s, [bottom - 0.03 * top, 1.08 * top], {logX: view.logTime});
  const {pen, box, x, y} = p;
  inside(p, () => {
    pen.fillStyle = '#c8ced6';
    pen.fillRect(box.x, y.pixel(0), box.width, 1);
    pen.strokeStyle = '#c2410c';
    pen.lineWidth = 2;
    pen.beginPath();
    times.forEach((time, i) => pen.lineTo(x.pixel(time), y.pixel(fitted[i])));
    pen.stroke();
    pen.fillStyle = '#1f5fbf';
    times.forEach((time, i) => {
      const upper = y.pixel(powers[i] + sigmas[i]);
      pen.fillRect(x.pixel(time) - 0.5, upper, 1, y.pixel(powers[i] - sigmas[i]) - upper);
      pen.fillRect(x.pixel(time) - 2.5, y.pixel(powers[i]) - 2.5, 5, 5);
    });
  });
  frame(p, ['Time since injection / s', 1], [`Power / ${unit.toExponential(0)}`, unit]);
}
