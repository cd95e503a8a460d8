// The spectrogram, with the tracks, the events, the ends of the recordings and the chosen line over it.
import {ionOf} from '../web/text.js';

import {colourBar, frame, frequencyUnit, inside, plot} from './axes.js';
import {percentiles, pixelsDb, rowsWithin} from './levels.js';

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
const POINTER = '#5ff0ff';

/** Returns the plot, with the decibels of its pixels. */
export function drawSpectrogram(canvas, report, view) {
  const p = plot(canvas, view.hz, view.s, {logY: view.logTime, bar: true});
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
  inside(p, () => drawBoundaries(p, report.streams.kept));
  if (view.line) inside(p, () => pointAt(p, view.line));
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
  pen.fillStyle = POINTER;
  pen.textAlign = 'center';
  pen.textBaseline = 'middle';
  report.events.kept.forEach(
      (event) => pen.fillText(SIGNS[event.type] ?? '●', x.pixel(event.near_hz), y.pixel(event.at_s)));
  if (view.event) {
    const {near_hz: parentHz, daughter_hz: daughterHz = parentHz, at_s: atS} = view.event;
    pen.setLineDash([]);
    pen.strokeStyle = POINTER;
    pen.stroke(new Path2D(`M${x.pixel(parentHz)} ${y.pixel(atS)}H${x.pixel(daughterHz)}`));
    pen.beginPath();
    pen.arc(x.pixel(parentHz), y.pixel(atS), 11, 0, 2 * Math.PI);
    pen.stroke();
  }
  if (view.entry) {
    const top = y.pixel(view.entry.start_s + view.entry.list.duration_s);
    pen.fillRect(box.x, top - 1, 5, y.pixel(view.entry.start_s) - top + 2);
  }
}

/** Writes text that shows on any colour. */
function backed(pen, text, x, y, maxWidth) {
  const ink = pen.fillStyle;
  Object.assign(pen, {fillStyle: '#000a', textAlign: 'left', textBaseline: 'middle'});
  pen.fillRect(x - 2, y - 7, Math.min(maxWidth, pen.measureText(text).width) + 4, 14);
  pen.fillStyle = ink;
  pen.fillText(text, x, y, maxWidth);
}

/** Draws where each recording begins, and names those that have room. */
function drawBoundaries({pen, box, y}, streams) {
  pen.fillStyle = '#fff';
  // A crowd of them would hide the spectrogram, and gets ticks.
  const crowded = streams.filter(({start_s: startS}) => startS > y.low && startS < y.high).length > box.height / 8;
  streams.forEach(({name, start_s: startS}, i) => {
    if (i > 0) pen.fillRect(box.x, Math.round(y.pixel(startS)) - 1, crowded ? 12 : box.width, crowded ? 1 : 2);
    const bottom = Math.min(y.pixel(startS), box.y + box.height);
    const top = Math.max(box.y, y.pixel(streams[i + 1]?.start_s ?? y.high));
    if (streams.length > 1 && bottom - top > 17) backed(pen, name, box.x + 10, bottom - 9, box.width / 2 - 10);
  });
}

function pointAt({pen, box, x}, line) {
  const at = x.pixel(line.frequency_hz);
  if (at < box.x || at > box.x + box.width) return;
  const name = ionOf(line) ?? '';
  const width = Math.min(pen.measureText(name).width, box.width / 2 - 10);
  pen.fillStyle = '#000';
  pen.fillRect(at - 3, box.y, 6, 19);
  pen.fillStyle = POINTER;
  pen.fillRect(at - 2, box.y, 4, 18);
  if (name) backed(pen, name, at + 10 + width < box.x + box.width ? at + 10 : at - 10 - width, box.y + 10, width);
}
