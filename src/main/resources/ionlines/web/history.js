// One line's frequency and power against time.
/* global uPlot */
import {levelAxis, valueAxis} from './axis.js';
import {CURVE, MODEL} from './spectrum.js';
import {byId, clock, grouped, ionOf} from './text.js';

const HEIGHT = 210;
const TICKS_S = [604800, 86400, 43200, 21600, 7200, 3600, 1800, 600, 300, 120, 60, 30, 10, 5, 2, 1];
let plot;
let reloadsS = [];

// Of its own accord, the plot would put years around a single point.
function timeRange({data: [timesS]}) {
  const lastS = timesS[timesS.length - 1];
  return [Math.min(timesS[0], lastS - 3), lastS];
}

function markReloads({ctx: pen, bbox, valToPos, scales}) {
  pen.save();
  Object.assign(pen, {strokeStyle: '#566173', lineWidth: devicePixelRatio});
  pen.setLineDash([4 * devicePixelRatio]);
  for (const timeS of reloadsS.filter(timeS => timeS <= scales.x.max)) {
    pen.stroke(new Path2D(`M${valToPos(timeS, 'x', true)} ${bbox.top}v${bbox.height}`));
  }
  pen.restore();
}

function build(box, data) {
  const edge = {stroke: 'transparent', points: {show: false}};
  const options = {
    width: box.clientWidth,
    height: HEIGHT,
    legend: {show: false},
    cursor: {show: false},
    scales: {
      x: {time: false, range: timeRange},
      power: {range: (plot, low, high) => [0, 1.1 * high || 1]},
    },
    axes: [
      levelAxis('time / UTC', timeS => clock(timeS), TICKS_S),
      valueAxis('offset / Hz, ± 1σ', 34, {stroke: CURVE}),
      valueAxis('power', 34, {stroke: MODEL, scale: 'power', side: 1, grid: {show: false}}),
    ],
    series: [{}, edge, edge, {stroke: CURVE}, {stroke: MODEL, scale: 'power'}],
    bands: [{series: [1, 2], fill: `${CURVE}33`}],
    hooks: {draw: [markReloads]},
  };
  return new uPlot(options, data, box);
}

// `lost` says that the list which is shown lacks the line.
export function showHistory(history, choice, lost) {
  const box = byId('history');
  box.hidden = !history || history.time_s.length === 0;
  reloadsS = box.hidden ? [] : (history.reloads_s || []).filter(timeS => timeS > history.time_s[0]);
  byId('chosen').textContent = !choice ? 'Choose a line.' : [
    ionOf(choice.line),
    `offset from ${grouped(choice.hz)} Hz`,
    reloadsS.length > 0 && `settings changed at ${clock(reloadsS[reloadsS.length - 1])}`,
    lost && 'not in this list',
  ].filter(Boolean).join(', ');
  if (box.hidden) {
    return;
  }
  const offsets = sigmas =>
      history.frequency_hz.map((hz, i) => hz - choice.hz + sigmas * history.frequency_sigma_hz[i]);
  const data = [history.time_s, offsets(1), offsets(-1), offsets(0), history.power];
  plot = plot || build(box, data);
  plot.setData(data);
  plot.setSize({width: box.clientWidth, height: HEIGHT});
}
