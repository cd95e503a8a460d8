// The spectrum, the waterfall and a line's history.
/* global uPlot */
import {element, ionOf} from './tables.js';

const [CURVE, MODEL, LINES] = ['#4477aa', '#ee7733', '#aa3377'];
const TITLES = {
  periodogram: ['power density / dB', 'spectrum', 'baseline'],
  transient: ['amplitude', 'FFT magnitude', 'absorption'],
  comb: ['pulse height', 'comb spectrum'],
};
const MAX_MARKERS = 100;
const PALETTE = [[13, 8, 60], [84, 39, 143], [204, 71, 120], [248, 149, 64], [252, 253, 191]];

function short(value) {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? Number(value.toPrecision(3)).toExponential() :
                                                      String(Number(value.toPrecision(12)));
}

function unitOf(hertz) {
  return hertz >= 1e6 ? [1e6, 'MHz'] : hertz >= 1e3 ? [1e3, 'kHz'] : [1, 'Hz'];
}

function valueAxis(label, more) {
  return {label, labelSize: 16, size: 52, values: (plot, ticks) => ticks.map(short), ...more};
}

export class SpectrumPlot {
  constructor(box, zoom) {
    this.box = box;
    this.zoom = zoom;
  }

  // A range of null is the whole span.
  show(view, range, chosen) {
    Object.assign(this, {view, chosen});
    this.range = range || [view.first_hz, view.first_hz + (view.bins - 1) * view.bin_hz];
    this.unit = unitOf(Math.max(...this.range.map(Math.abs)));
    const scaled = value => view.kind !== 'periodogram' ? value : value > 0 ? 10 * Math.log10(value) : null;
    const data = [
      view.shown.map(bin => view.first_hz + bin * view.bin_hz),
      view.curve.map(scaled),
      view.shown.map((bin, i) => view.model.length > 0 ? scaled(view.model[i]) : null),
    ];
    const shape = [view.kind, this.box.clientWidth, this.unit].join();
    if (shape !== this.shape) {
      this.shape = shape;
      this.build(data);
    }
    this.plot.setData(data);
  }

  build(data) {
    const [quantity, ...names] = TITLES[this.view.kind];
    const key = [...names.map(name => `━ ${name} `), '▼ lines '].map((text, i) => {
      const entry = element('span', text);
      entry.style.color = i === names.length ? LINES : [CURVE, MODEL][i];
      return entry;
    });
    document.getElementById('key').replaceChildren(...key, '· drag to zoom');
    if (this.plot) {
      this.plot.destroy();
    }
    const [unitHz, unit] = this.unit;
    const options = {
      width: this.box.clientWidth,
      height: this.box.clientWidth < 600 ? 260 : 320,
      legend: {show: false},
      padding: [4, 16, 0, 0],
      cursor: {drag: {setScale: false}, points: {show: false}},
      scales: {
        x: {time: false, range: () => this.range},
        y: {range: (plot, low, high) => low === null ? [0, 1] : [low, high + 0.2 * (high - low || 1)]},
      },
      axes: [
        {
          label: `frequency / ${unit}`,
          labelSize: 16,
          size: 30,
          space: 90,
          values: (plot, ticks) => ticks.map(hz => short(hz / unitHz))
        },
        valueAxis(quantity),
      ],
      series: [{}, {stroke: CURVE, points: {show: false}}, {stroke: MODEL, width: 1.5, points: {show: false}}],
      hooks: {draw: [plot => this.mark(plot)], setSelect: [plot => this.select(plot)]},
    };
    this.plot = new uPlot(options, data, this.box);
    this.plot.over.ondblclick = () => this.zoom(null);
  }

  select(plot) {
    const {left, width} = plot.select;
    if (width > 3) {
      plot.setSelect({width: 0, height: 0}, false);
      this.zoom([plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x')]);
    }
  }

  // The strongest lines get their labels first; one that would cover another is left out.
  mark(plot) {
    const pen = plot.ctx;
    const px = devicePixelRatio;
    const taken = [];
    const lines =
        this.view.list.lines.filter(line => line.frequency_hz >= this.range[0] && line.frequency_hz <= this.range[1]);
    pen.save();
    Object.assign(
        pen,
        {strokeStyle: '#fff', lineWidth: 3 * px, fillStyle: LINES, textAlign: 'center', textBaseline: 'alphabetic'});
    for (const line of lines.sort((a, b) => b.power - a.power).slice(0, MAX_MARKERS)) {
      const near = plot.valToIdx(line.frequency_hz);
      const height =
          Math.max(...[1, 2].flatMap(s => plot.data[s].slice(Math.max(0, near - 1), near + 2)).filter(y => y !== null));
      const x = plot.valToPos(line.frequency_hz, 'x', true);
      const y = plot.valToPos(height, 'y', true) - 4 * px;
      pen.fill(new Path2D(`M${x} ${y}l${- 4 * px} ${- 7 * px}h${8 * px}z`));
      const [prefix, value] =
          line.mass_to_charge ? ['m/q ', line.mass_to_charge] : ['', line.frequency_hz / this.unit[0]];
      const label = ionOf(line) || prefix + short(Number(value.toPrecision(7)));
      pen.font =
          `${this.chosen && line.frequency_hz === this.chosen.frequency_hz ? 'bold' : ''} ${12 * px}px system-ui`;
      const half = pen.measureText(label).width / 2 + 2 * px;
      const middle = Math.max(plot.bbox.left + half, Math.min(plot.bbox.left + plot.bbox.width - half, x));
      if (!taken.some(
              other => Math.abs(other.middle - middle) < other.half + half && other.y < y + 14 * px &&
                  y - other.y < 40 * px)) {
        pen.strokeText(label, middle, y - 10 * px);
        pen.fillText(label, middle, y - 10 * px);
        taken.push({middle, half, y});
      }
    }
    pen.restore();
  }

  // Returns where the frequency axis lies, in CSS pixels.
  span() {
    return [this.plot.bbox.left / devicePixelRatio, this.plot.bbox.width / devicePixelRatio];
  }
}

function colour(share) {
  const place = Math.min(0.999, share) * (PALETTE.length - 1);
  const [below, above] = PALETTE.slice(Math.floor(place));
  return [...below.map((part, i) => part + (above[i] - part) * (place % 1)), 255];
}

// Each pixel shows the highest column under it.
export function drawWaterfall(canvas, waterfall, range, [left, width]) {
  const rows = waterfall.rows;
  Object.assign(canvas.style, {marginLeft: `${left}px`, width: `${width}px`, imageRendering: 'pixelated'});
  Object.assign(canvas, {width: Math.max(1, Math.round(width)), height: Math.max(1, rows.length)});
  const top = Math.max(24, ...rows.map(row => Math.max(...row.levels)));
  const colours = Array.from({length: top + 1}, (unused, level) => colour(level / top));
  const image = new ImageData(canvas.width, canvas.height);
  const stepHz = (range[1] - range[0]) / canvas.width;
  rows.forEach((row, y) => {
    const column = x => (range[0] + x * stepHz - row.low_hz) / (row.high_hz - row.low_hz) * row.levels.length;
    for (let x = 0; x < canvas.width; x++) {
      let level = 0;
      for (let c = Math.max(0, Math.floor(column(x))); c < Math.min(row.levels.length, column(x + 1)); c++) {
        level = Math.max(level, row.levels[c]);
      }
      image.data.set(colours[level], 4 * (y * canvas.width + x));
    }
  });
  canvas.getContext('2d').putImageData(image, 0, 0);
  document.getElementById('depth').textContent =
      `The last ${rows.length} spectra, newest at the top. Dark to bright: 0 to ${
          Math.round(top / waterfall.steps_per_db)} dB over the median.`;
}

let historyPlot;

export function drawHistory(box, history, referenceHz) {
  const now = history.time_s[history.time_s.length - 1];
  const offsets = sigmas =>
      history.frequency_hz.map((hz, i) => hz - referenceHz + sigmas * history.frequency_sigma_hz[i]);
  const data = [history.time_s.map(time => time - now), offsets(1), offsets(-1), offsets(0), history.power];
  if (historyPlot) {
    historyPlot.setData(data);
    historyPlot.setSize({width: box.clientWidth, height: 210});
    return;
  }
  const edge = {stroke: 'transparent', points: {show: false}};
  const options = {
    width: box.clientWidth,
    height: 210,
    legend: {show: false},
    cursor: {show: false},
    scales: {x: {time: false}, power: {range: (plot, low, high) => [0, 1.1 * high || 1]}},
    axes: [
      {label: 'time / s', labelSize: 16, size: 30},
      valueAxis('offset / Hz, ± 1σ', {stroke: CURVE}),
      valueAxis('power', {stroke: MODEL, scale: 'power', side: 1, grid: {show: false}}),
    ],
    series: [{}, edge, edge, {stroke: CURVE}, {stroke: MODEL, scale: 'power'}],
    bands: [{series: [1, 2], fill: `${CURVE}33`}],
  };
  historyPlot = new uPlot(options, data, box);
}
