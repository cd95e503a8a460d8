// From the rows of the spectrogram to decibels on the screen.

/**
 * Averages rows over the columns in view, and returns each pixel's highest in dB, so that no narrow line is lost. A
 * pixel without data is NaN.
 */
export function pixelsDb(rows, powers, {box, x}) {
  const [energies, seconds] = [new Float64Array(box.width), new Float64Array(box.width)];
  for (const alike of byTuning(rows)) {
    const [{first_hz: firstHz, step_hz: stepHz, levels: {length}}] = alike;
    const column = (pixel) => (x.value(box.x + pixel) - firstHz) / stepHz + 0.5;
    const from = Math.max(0, Math.floor(column(0)));
    const sums = new Float64Array(Math.max(0, Math.min(length, Math.ceil(column(box.width))) - from));
    const weights = new Float64Array(sums.length);
    for (const {levels, start_s: startS, end_s: endS} of alike) {
      for (let k = 0; k < sums.length; k++) {
        // Level zero means that there are no data.
        const weight = levels[from + k] > 0 ? endS - startS : 0;
        sums[k] += weight * powers[levels[from + k]];
        weights[k] += weight;
      }
    }
    for (let pixel = 0; pixel < box.width; pixel++) {
      const start = Math.floor(column(pixel)) - from;
      const end = Math.min(sums.length, Math.max(start + 1, Math.floor(column(pixel + 1)) - from));
      let [sum, weight] = [0, 0];
      for (let k = Math.max(0, start); k < end; k++) {
        if (weights[k] > 0 && sums[k] * weight >= sum * weights[k]) [sum, weight] = [sums[k], weights[k]];
      }
      energies[pixel] += sum;
      seconds[pixel] += weight;
    }
  }
  return Float32Array.from(energies, (energy, pixel) => 10 * Math.log10(energy / seconds[pixel]));
}

function byTuning(rows) {
  const groups = new Map();
  for (const row of rows) {
    const key = `${row.first_hz} ${row.step_hz} ${row.levels.length}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  return groups.values();
}

export function rowsWithin(rows, fromS, toS) {
  return rows.filter((row) => row.end_s > fromS && row.start_s < toS);
}

/** Returns the values at two shares of the way through those that are numbers. */
export function percentiles(arrays, low, high) {
  const sorted = Float32Array.from([...new Set(arrays)].flatMap((array) => [...array.filter(Number.isFinite)])).sort();
  const at = (share) => sorted[Math.floor(share * (sorted.length - 1))] ?? 0;
  return [at(low), Math.max(at(high), at(low) + 0.5)];
}
