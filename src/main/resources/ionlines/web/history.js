// One line's frequency and power against time.
/* global uPlot */
import {CURVE, MODEL, valueAxis} from './spectrum.js';
import {byId, clock, grouped, ionOf} from './text.js';

const HEIGHT = 210;
const TICKS_S = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 43200, 86400, 604800];
let plot;

// Of its own accord, the plot would put years around a single point.
function timeRange({data: [timesS]}) {
  const lastS = timesS[timesS.length - 1];
  return [Math.min(timesS[0], lastS - 2), lastS];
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
      {
        label: 'time / UTC',
        labelSize: 16,
        size: 30,
        space: 70,
        incrs: TICKS_S,
        values: (plot, ticks) => ticks.map(timeS => clock(timeS))
      },
      valueAxis('offset / Hz, ± 1σ', {stroke: CURVE, size: 60}),
      valueAxis('power', {size: 58, stroke: MODEL, scale: 'power', side: 1, grid: {show: false}}),
    ],
    series: [{}, edge, edge, {stroke: CURVE}, {stroke: MODEL, scale: 'power'}],
    bands: [{series: [1, 2], fill: `${CURVE}33`}],
  };
  return new uPlot(options, data, box);
}

export function showHistory(history, choice) {
  const box = byId('history');
  byId('chosen').textContent = !choice ?
      'Choose a line.' :
      [ionOf(choice.line), `offset from ${grouped(choice.hz)} Hz`].filter(Boolean).join(', ');
  box.hidden = !history || history.time_s.length === 0;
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
