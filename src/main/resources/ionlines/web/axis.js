// The axes of the spectrum and the history, as uPlot takes them.
import {short} from './text.js';
import {labelWidth, roundTicks, TICK_FONT} from './ticks.js';

function ticked(level, write, steps) {
  let ticks = [];
  return {
    font: TICK_FONT,
    labelSize: 16,
    splits: (plot, index, low, high) => {
      const [start, length] =
          (level ? [plot.bbox.left, plot.bbox.width] : [0, plot.bbox.height]).map(size => size / devicePixelRatio);
      const pixel = value => start + length * (value - low) / (high - low);
      ticks = roundTicks({low, high, pixel, ends: level && [0, plot.width]}, write, steps);
      return ticks.map(({value}) => value);
    },
    values: () => ticks.map(({label}) => label),
  };
}

export function levelAxis(label, write, steps) {
  return {label, size: 30, ...ticked(true, write, steps)};
}

// It is as wide as its labels need.
export function valueAxis(label, leastWidth, more) {
  const size = (plot, labels) => Math.ceil(Math.max(leastWidth, ...(labels || []).map(text => labelWidth(text) + 12)));
  return {label, size, gap: 3, ticks: {size: 5}, ...ticked(false, short), ...more};
}
