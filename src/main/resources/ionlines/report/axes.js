// Scales, ticks and frames.

const MARGIN = {
  left: 78,
  right: 86,
  top: 8,
  bottom: 40
};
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

/** Returns about so many round values, each with its label in the given unit. */
function ticks(axis, count, unit = 1) {
  const found = [];
  if (axis.logarithmic && axis.high > 10 * axis.low) {
    for (let decade = 10 ** Math.floor(Math.log10(axis.low)); decade <= axis.high; decade *= 10) {
      found.push(decade, 2 * decade, 5 * decade);
    }
    return found.filter((value) => value >= axis.low && value <= axis.high)
        .map((value) => [value, String(Number((value / unit).toPrecision(1)))]);
  }
  const rough = (axis.high - axis.low) / count;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * decade).find((size) => size >= rough);
  const decimals = Math.max(0, Math.min(20, Math.ceil(-Math.log10(step / unit) - 1e-9)));
  for (let n = Math.ceil(axis.low / step); n * step <= axis.high && found.length < 50; n++) {
    found.push([n * step, ((n * step) / unit).toFixed(decimals)]);
  }
  return found;
}

/** Clears a canvas, and returns its pen and the scales of its plot. */
export function plot(canvas, xRange, yRange, {logX = false, logY = false} = {}) {
  const {clientWidth: width, clientHeight: height} = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext('2d');
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = '12px system-ui, sans-serif';
  const box = {
    x: MARGIN.left,
    y: MARGIN.top,
    width: Math.max(1, width - MARGIN.left - MARGIN.right),
    height: height - MARGIN.top - MARGIN.bottom,
  };
  const x = scale(xRange, box.x, box.x + box.width, logX);
  const y = scale(yRange, box.y + box.height, box.y, logY);
  return {pen, box, x, y};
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
  for (const [value, label] of ticks(x, Math.max(2, box.width / 110), xUnit)) {
    pen.fillRect(x.pixel(value), bottom, 1, 5);
    pen.fillText(label, x.pixel(value), bottom + 14);
  }
  pen.fillText(xTitle, box.x + box.width / 2, bottom + 31);
  pen.textAlign = 'right';
  for (const [value, label] of ticks(y, box.height / 40, yUnit)) {
    pen.fillRect(box.x - 5, y.pixel(value), 5, 1);
    pen.fillText(label, box.x - 8, y.pixel(value));
  }
  upright(pen, yTitle, 10, box.y + box.height / 2);
}

/** Draws a bar of the colours, from the lowest to the highest, beside the plot. */
export function colourBar({pen, box}, colours, rangeDb) {
  const left = box.x + box.width + 10;
  const axis = scale(rangeDb, box.y + box.height, box.y, false);
  colours.forEach((colour, i) => {
    pen.fillStyle = `rgb(${colour})`;
    pen.fillRect(left, box.y + box.height * (1 - (i + 1) / colours.length), 14, box.height / colours.length + 0.6);
  });
  pen.fillStyle = INK;
  pen.textAlign = 'left';
  ticks(axis, 6).forEach(([value, label]) => pen.fillText(label, left + 18, axis.pixel(value)));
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
