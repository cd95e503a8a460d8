// The mean of the rows in view, with the lines of the chosen list and the candidates' places.
import {drawPlaces, LANE} from '../web/overlay.js';
import {ionOf} from '../web/text.js';

import {frame, frequencyUnit, inside, plot} from './axes.js';
import {percentiles, pixelsDb, rowsWithin} from './levels.js';

/** With `places`, even none, there is a lane for the candidates' names. */
export function drawSpectrum(canvas, report, view, places) {
  canvas.classList.toggle('laned', Boolean(places));
  const layout = {aligned: true, lane: places ? LANE : 0};
  const pixels = pixelsDb(rowsWithin(report.rows, ...view.s), report.powers, plot(canvas, view.hz, [0, 1], layout));
  const [low, high] = percentiles([pixels], 0.002, 1);
  const p = plot(canvas, view.hz, [low - 0.05 * (high - low), high + 0.3 * (high - low)], layout);
  inside(p, () => drawMean(p, pixels));
  drawPlaces(p.pen, p.box, p.x.pixel, places ?? []);
  inside(p, () => markLines(p, view, !places));
  frame(p, frequencyUnit(view.hz), ['Mean power / dB', 1]);
}

/** The curve breaks off where there are no data. */
function drawMean({pen, box, y}, pixels) {
  pen.strokeStyle = '#1f5fbf';
  pen.fillStyle = '#e6e8eb';
  pen.beginPath();
  pixels.forEach((db, pixel) => {
    if (Number.isNaN(db)) {
      pen.fillRect(box.x + pixel, box.y, 1, box.height);
    } else {
      if (!Number.isFinite(pixels[pixel - 1])) pen.moveTo(box.x + pixel - 0.5, y.pixel(db));
      pen.lineTo(box.x + pixel + 0.5, y.pixel(db));
    }
  });
  pen.stroke();
}

/** The chosen line is named first, and then the strongest. A name that would cover another is left out. */
function markLines({pen, box, x}, view, namesAll) {
  const lines = (view.entry?.list.lines ?? []).filter(({frequency_hz: hz}) => hz >= x.low && hz <= x.high);
  const taken = [];
  pen.textAlign = 'center';
  for (const line of lines.sort((a, b) => (b === view.line) - (a === view.line) || b.power - a.power)) {
    const chosen = line === view.line;
    const name = chosen ? ionOf(line) : namesAll && line.ion;
    const at = x.pixel(line.frequency_hz);
    pen.fillStyle = chosen ? '#007785' : '#c2410c';
    pen.font = `${chosen ? 'bold' : ''} 12px system-ui, sans-serif`;
    pen.fillRect(at - (chosen ? 1.5 : 0.5), box.y + 17, chosen ? 3 : 1, chosen ? 11 : 8);
    const half = Math.min(box.width / 2, pen.measureText(name || '').width / 2 + 3);
    const middle = Math.max(box.x + half, Math.min(box.x + box.width - half, at));
    if (name && taken.every((other) => Math.abs(middle - other.middle) > half + other.half)) {
      taken.push({middle, half});
      pen.fillText(name, middle, box.y + 13, box.width);
    }
  }
}
