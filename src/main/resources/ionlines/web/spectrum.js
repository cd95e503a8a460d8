// The spectrum with its lines. A list from the journal has no spectrum, and is drawn as a stick for each line.
/* global uPlot */
import {levelAxis, valueAxis} from './axis.js';
import {drawPlaces, LANE} from './overlay.js';
import {byId, decibels, element, ionOf, short, unitOf} from './text.js';
import {toDigitOf} from './ticks.js';

export const [CURVE, MODEL] = ['#4477aa', '#ee7733'];
const [LINES, FLAGGED] = ['#aa3377', '#8a6100'];
const TITLES = {
  periodogram: ['power density / dB', 'spectrum', 'baseline'],
  transient: ['amplitude', 'FFT magnitude', 'absorption'],
  comb: ['pulse height', 'comb spectrum'],
  stored: ['line power / dB', 'stored lines'],
};
// More than these would hide the spectrum.
const PIXELS_PER_MARKER = 3;
const PIXELS_PER_LABEL = 60;

export function linesIn(lines, range) {
  return lines.filter(line => !range || (line.frequency_hz >= range[0] && line.frequency_hz <= range[1]));
}

// Returns the frequencies, the curve and the model.
function curves(view, range) {
  if (view.kind === 'stored') {
    const lines = linesIn(view.list.lines, range).filter(line => line.power > 0);
    return [lines.map(line => line.frequency_hz), lines.map(line => decibels(line.power)), lines.map(() => null)];
  }
  const scaled = value => view.kind !== 'periodogram' ? value : value > 0 ? decibels(value) : null;
  return [
    view.shown.map(bin => view.first_hz + bin * view.bin_hz),
    view.curve.map(scaled),
    view.shown.map((bin, i) => view.model.length > 0 ? scaled(view.model[i]) : null),
  ];
}

// The highest line's marker and label need room.
function withHeadroom(low, high) {
  return [low, high + 0.2 * (high - low || 5)];
}

export class SpectrumPlot {
  constructor(box) {
    this.box = box;
  }

  // With `places`, even none, there is a lane for the candidates' names.
  show(view, range, chosen, places) {
    Object.assign(this, {view, range, chosen, places});
    this.unit = unitOf(Math.max(...range.map(Math.abs)));
    const data = curves(view, range);
    const shape = [view.kind, this.box.clientWidth, this.unit, Boolean(places)].join();
    if (shape !== this.shape) {
      this.shape = shape;
      this.build(data);
    }
    this.plot.setData(data);
  }

  build(data) {
    const [quantity, ...names] = TITLES[this.view.kind];
    const entries = [
      ...names.map((name, i) => [`━\u00a0${name}`, [CURVE, MODEL][i]]), ['▼\u00a0line', LINES],
      ['▽\u00a0flagged', FLAGGED]
    ];
    byId('key').replaceChildren(
        ...entries.map(([text, colour]) => {
          const entry = element('span', `${text}\u2002 `);
          entry.style.color = colour;
          return entry;
        }),
        'drag\u00a0to\u00a0zoom');
    if (this.plot) {
      this.plot.destroy();
    }
    const [unitHz, unit] = this.unit;
    const sticks = this.view.kind === 'stored';
    const options = {
      width: this.box.clientWidth,
      height: this.box.clientWidth < 600 ? 230 + (this.places ? LANE - 8 : 0) : 320 + (this.places ? LANE / 2 : 0),
      legend: {show: false},
      padding: [this.places ? LANE : 8, 16, 0, 0],
      cursor: {show: false},
      scales: {
        x: {time: false, range: () => this.range},
        y: {range: (plot, low, high) => low === null ? [0, 1] : withHeadroom(low - (sticks ? 3 : 0), high)},
      },
      axes: [
        levelAxis(`frequency / ${unit}`, (hz, step) => toDigitOf(hz / unitHz, step / unitHz)),
        // The waterfall's times need this width.
        valueAxis(quantity, 44),
      ],
      series: [
        {},
        {stroke: CURVE, points: {show: false}, ...(sticks ? {paths: plot => this.sticks(plot)} : {})},
        {stroke: MODEL, width: 1.5, points: {show: false}},
      ],
      hooks: {draw: [plot => this.overlay(plot), plot => this.mark(plot)]},
    };
    this.plot = new uPlot(options, data, this.box);
  }

  sticks(plot) {
    const stroke = new Path2D();
    plot.data[0].forEach((hz, i) => {
      const x = Math.round(plot.valToPos(hz, 'x', true));
      stroke.moveTo(x, plot.bbox.top + plot.bbox.height);
      stroke.lineTo(x, plot.valToPos(plot.data[1][i], 'y', true));
    });
    return {stroke};
  }

  overlay(plot) {
    const px = devicePixelRatio;
    const {left, top, width, height} = plot.bbox;
    const box = {x: left / px, y: top / px, width: width / px, height: height / px};
    plot.ctx.save();
    plot.ctx.scale(px, px);
    drawPlaces(plot.ctx, box, hz => plot.valToPos(hz, 'x', true) / px, this.places || []);
    plot.ctx.restore();
  }

  // The chosen line comes first, then the strongest for a marker and the highest for a label.
  // A label that would cover another is left out.
  mark(plot) {
    const pen = plot.ctx;
    const px = devicePixelRatio;
    const width = plot.bbox.width / px;
    const isChosen = line => Boolean(this.chosen) && line.frequency_hz === this.chosen.frequency_hz;
    const lines = linesIn(this.view.list.lines, this.range)
                      .sort((a, b) => isChosen(b) - isChosen(a) || b.power - a.power)
                      .slice(0, width / PIXELS_PER_MARKER);
    const size = (lines.length > width / 20 ? 2.5 : 4) * px;
    const marks = lines.map(line => ({
                              line,
                              x: plot.valToPos(line.frequency_hz, 'x', true),
                              y: plot.valToPos(this.top(line), 'y', true) - 4 * px
                            }));
    pen.save();
    Object.assign(
        pen, {strokeStyle: FLAGGED, lineWidth: px, lineJoin: 'round', textAlign: 'center', textBaseline: 'alphabetic'});
    for (const {line, x, y} of marks) {
      const triangle = new Path2D(`M${x} ${y}l${- size} ${- 1.75 * size}h${2 * size}z`);
      pen.fillStyle = line.flags ? '#ffe9a8' : LINES;
      pen.fill(triangle);
      if (line.flags) {
        pen.stroke(triangle);
      }
    }
    Object.assign(pen, {strokeStyle: '#fff', lineWidth: 3 * px});
    const taken = [];
    for (const {line, x, y} of marks.sort((a, b) => isChosen(b.line) - isChosen(a.line) || a.y - b.y)
             .slice(0, Math.max(8, width / PIXELS_PER_LABEL))) {
      const label = this.label(line);
      pen.font = `${isChosen(line) ? 'bold' : ''} ${12 * px}px system-ui`;
      const half = pen.measureText(label).width / 2 + 2 * px;
      const middle = Math.max(plot.bbox.left + half, Math.min(plot.bbox.left + plot.bbox.width - half, x));
      if (!taken.some(
              other => Math.abs(other.middle - middle) < other.half + half && other.y < y + 14 * px &&
                  y - other.y < 40 * px)) {
        pen.fillStyle = line.flags ? FLAGGED : LINES;
        pen.strokeText(label, middle, y - 10 * px);
        pen.fillText(label, middle, y - 10 * px);
        taken.push({middle, half, y});
      }
    }
    pen.restore();
  }

  // Returns the height at which a line is marked.
  top(line) {
    if (this.view.kind === 'stored') {
      return decibels(line.power);
    }
    const near = this.plot.valToIdx(line.frequency_hz);
    const around = [1, 2].flatMap(series => this.plot.data[series].slice(Math.max(0, near - 1), near + 2));
    return Math.max(...around.filter(y => y !== null));
  }

  label(line) {
    const [prefix, value] =
        line.mass_to_charge ? ['m/q ', line.mass_to_charge] : ['', line.frequency_hz / this.unit[0]];
    const name = ionOf(line) || prefix + short(Number(value.toPrecision(7)));
    return line.flags ? `${name} (${line.flags.join(', ')})` : name;
  }

  // Returns the curve and the model at the point that is nearest to a frequency, or at the highest within a pixel.
  valuesAt(hz) {
    const [frequencies, curve, model] = this.plot.data;
    if (this.view.kind === 'stored' || hz < this.range[0] || hz > this.range[1] || frequencies.length === 0) {
      return undefined;
    }
    const reachHz = Math.max(this.view.bin_hz / 2, (this.range[1] - this.range[0]) / this.area().width);
    const near = [...frequencies.keys()].filter(i => Math.abs(frequencies[i] - hz) <= reachHz && curve[i] !== null);
    const highest = near.sort((a, b) => curve[b] - curve[a])[0];
    return highest === undefined ? undefined : {curve: curve[highest], model: model[highest]};
  }

  // Returns where the frequency axis lies, in CSS pixels.
  area() {
    return {left: this.plot.bbox.left / devicePixelRatio, width: this.plot.bbox.width / devicePixelRatio};
  }
}
