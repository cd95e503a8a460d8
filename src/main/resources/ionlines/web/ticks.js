// Round values along an axis, with labels that do not collide. The report has the same.

// In CSS pixels.
const LABEL_HEIGHT = 13;
const LABEL_GAP = 14;
const MAX_TICKS = 50;
const RULER = new OffscreenCanvas(1, 1).getContext('2d');
export const TICK_FONT = RULER.font = '12px system-ui, sans-serif';

export function labelWidth(label) {
  return RULER.measureText(label).width;
}

// Writes a value to the digit of a step.
export function toDigitOf(value, step) {
  return value.toFixed(Math.max(0, Math.min(20, Math.ceil(-Math.log10(step) - 1e-9))));
}

// Gives labels to as many ticks as have room, in their order. A level axis has `ends`, which no label may pass.
export function labelTicks(values, {pixel, ends}, write) {
  const taken = [];
  return values.map(value => {
    const [label, at] = [write(value), pixel(value)];
    const half = (ends ? labelWidth(label) : LABEL_HEIGHT) / 2;
    const fits = (!ends || (at - half >= ends[0] && at + half <= ends[1])) &&
        taken.every(other => Math.abs(other.at - at) >= other.half + half + LABEL_GAP);
    if (fits) {
      taken.push({at, half});
    }
    return {value, label: fits ? label : ''};
  });
}

// Takes ever finer steps until labels stand close, and at least two of them. `write` gets a value and the step.
export function roundTicks(axis, write, steps) {
  const {low, high, pixel, ends} = axis;
  const decade = 10 ** Math.floor(Math.log10(high - low));
  let ticks = [];
  for (const step of steps || [5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02].map(factor => factor * decade)) {
    const first = Math.ceil(low / step);
    const count = Math.floor(high / step) - first + 1;
    if (!(count <= MAX_TICKS)) {
      break;
    }
    const values = Array.from({length: count}, (unused, i) => (first + i) * step);
    ticks = labelTicks(values, axis, value => write(value, step));
    const labels = ticks.map(({label}) => label).filter(Boolean);
    const pitch = (ends ? Math.max(40, ...labels.map(labelWidth)) : LABEL_HEIGHT) + LABEL_GAP;
    if (labels.length >= 2 && Math.abs(pixel(high) - pixel(low)) * step / (high - low) < 2.5 * pitch) {
      break;
    }
  }
  return ticks;
}
