// Scales, frames and the bar of colours.
import {labelTicks, roundTicks, TICK_FONT, toDigitOf} from '../web/ticks.js';

// In CSS pixels. On a narrow page the bar of colours lies above its plot, and not beside it.
const NARROW_PAGE = 640;
const [BAR_WIDTH, BAR_HEIGHT] = [76, 22];
const INK = '#1b1f24';

/** Maps values onto pixels and back. */
function scale([low, high], from, to, logarithmic) {
  const f = logarithmic ? (value) => Math.log(Math.max(value, low / 1e6)) : (value) => value;
  const slope = (to - from) / (f(high) - f(low));
  return {
    low,
    high,
    logarithmic,
    pixel: (value) => from + slope * (f(value) - f(low)),
    value: (pixel) => (logarithmic ? Math.exp : Number)(f(low) + (pixel - from) / slope),
  };
}

/** Returns round values, with labels in the given unit. */
function ticksOf(axis, unit) {
  if (axis.logarithmic && axis.high > 10 * axis.low) {
    const first = Math.floor(Math.log10(axis.low));
    const decades = Array.from({length: Math.floor(Math.log10(axis.high)) - first + 1}, (_, i) => 10 ** (first + i));
    const values = [1, 5, 2].flatMap((factor) => decades.map((decade) => factor * decade));
    return labelTicks(
        values.filter((value) => value >= axis.low && value <= axis.high), axis,
        (value) => String(Number((value / unit).toPrecision(1))));
  }
  return roundTicks(axis, (value, step) => toDigitOf(value / unit, step / unit));
}

/**
 * Clears a canvas, and returns its pen and the scales of its plot. A plot that has a `bar` of colours, or is `aligned`
 * with one that has, leaves room for it. A `lane` above the plot is so high.
 */
export function plot(canvas, xRange, yRange, {logX = false, logY = false, bar = false, aligned = bar, lane = 0} = {}) {
  const {clientWidth: width, clientHeight: height} = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext('2d');
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = TICK_FONT;
  const narrow = document.documentElement.clientWidth < NARROW_PAGE;
  const [left, top] = [narrow ? 56 : 72, 8 + lane + (bar && narrow ? BAR_HEIGHT : 0)];
  const right = 10 + (aligned && !narrow ? BAR_WIDTH : 0);
  const box = {x: left, y: top, width: Math.max(1, width - left - right), height: height - top - 40};
  const x = {...scale(xRange, box.x, box.x + box.width, logX), ends: [0, width]};
  const y = scale(yRange, box.y + box.height, box.y, logY);
  return {pen, box, x, y, narrow};
}

function upright(pen, text, x, y) {
  pen.save();
  pen.translate(x, y);
  pen.rotate(-Math.PI / 2);
  pen.textAlign = 'center';
  pen.fillText(text, 0, 0);
  pen.restore();
}

/** Draws the frame, with a title and the size of its unit for each axis. */
export function frame({pen, box, x, y}, [xTitle, xUnit], [yTitle, yUnit]) {
  const bottom = box.y + box.height;
  pen.fillStyle = pen.strokeStyle = INK;
  pen.lineWidth = 1;
  pen.strokeRect(box.x - 0.5, box.y - 0.5, box.width + 1, box.height + 1);
  pen.textBaseline = 'middle';
  pen.textAlign = 'center';
  for (const {value, label} of ticksOf(x, xUnit)) {
    pen.fillRect(x.pixel(value), bottom, 1, 5);
    pen.fillText(label, x.pixel(value), bottom + 14);
  }
  pen.fillText(xTitle, box.x + box.width / 2, bottom + 31);
  pen.textAlign = 'right';
  for (const {value, label} of ticksOf(y, yUnit)) {
    pen.fillRect(box.x - 5, y.pixel(value), 5, 1);
    pen.fillText(label, box.x - 7, y.pixel(value), box.x - 23);
  }
  upright(pen, yTitle, 8, box.y + box.height / 2);
}

/** Draws a bar of the colours, from the lowest to the highest, beside the plot or above it. */
export function colourBar(p, colours, rangeDb) {
  (p.narrow ? barAbove : barBeside)(p, colours, rangeDb);
}

function barAbove({pen, box}, colours, [lowDb, highDb]) {
  const [left, width] = [box.x + 44, box.width - 108];
  colours.forEach((colour, i) => {
    pen.fillStyle = `rgb(${colour})`;
    pen.fillRect(left + width * i / colours.length, 6, width / colours.length + 0.6, 12);
  });
  pen.fillStyle = INK;
  pen.textAlign = 'right';
  pen.fillText(lowDb.toFixed(1), left - 4, 12);
  pen.textAlign = 'left';
  pen.fillText(`${highDb.toFixed(1)} dB`, left + width + 4, 12);
}

function barBeside({pen, box}, colours, rangeDb) {
  const left = box.x + box.width + 10;
  const axis = scale(rangeDb, box.y + box.height, box.y, false);
  colours.forEach((colour, i) => {
    pen.fillStyle = `rgb(${colour})`;
    pen.fillRect(left, box.y + box.height * (1 - (i + 1) / colours.length), 14, box.height / colours.length + 0.6);
  });
  pen.fillStyle = INK;
  pen.textAlign = 'left';
  ticksOf(axis, 1).forEach(({value, label}) => pen.fillText(label, left + 18, axis.pixel(value)));
  upright(pen, 'Power / dB', left + 66, box.y + box.height / 2);
}

/** Runs a drawing that must stay inside the frame. */
export function inside({pen, box}, draw) {
  pen.save();
  pen.beginPath();
  pen.rect(box.x, box.y, box.width, box.height);
  pen.clip();
  draw();
  pen.restore();
}

export function frequencyUnit(range) {
  const most = Math.max(Math.abs(range[0]), Math.abs(range[1]));
  return most >= 1e6 ? ['Frequency / MHz', 1e6] : most >= 1e3 ? ['Frequency / kHz', 1e3] : ['Frequency / Hz', 1];
}
