// The single ions of all lists: a histogram of their masses, and their charge against mass to charge.
import {byId, grouped} from '../web/text.js';

import {frame, inside, plot} from './axes.js';
import {watchGestures} from './gestures.js';

const [TRUSTED_ION, FLAGGED_ION] = ['#1f5fbf', '#e08a00'];
const ION_BYTES = 9;
const NARROWEST_BAR = 2;

function unpackIons(text) {
  const bytes = new DataView(Uint8Array.from(atob(text), (char) => char.charCodeAt(0)).buffer);
  return Array
      .from(
          {length: bytes.byteLength / ION_BYTES},
          (_, i) => {
            const [mass, charge] = [0, 4].map((offset) => bytes.getFloat32(i * ION_BYTES + offset));
            return {mass, charge, ratio: mass / charge, flagged: bytes.getUint8(i * ION_BYTES + 8) > 0};
          })
      .filter(({ratio}) => Number.isFinite(ratio));
}

/** Returns a range that holds a field of all these ions. */
function rangeOf(ions, field) {
  const [low, high] = [Math.min, Math.max].map((end) => ions.reduce((a, ion) => end(a, ion[field]), ions[0][field]));
  const margin = 0.05 * (high - low) || 0.01 * Math.abs(high) || 1;
  return [low - margin, high + margin];
}

function unitOfMass([, high]) {
  return high >= 1e6 ? ['MDa', 1e6] : high >= 1e4 ? ['kDa', 1e3] : ['Da', 1];
}

function drawHistogram(trusted, [low, high]) {
  const canvas = byId('mass-histogram');
  const masses = trusted.map(({mass}) => mass).filter((mass) => mass >= low && mass <= high);
  // Narrower than the usual rules make them, since the peaks fill a small part of the range.
  const rough = (high - low) / Math.min(canvas.clientWidth / NARROWEST_BAR, 20 + 5 * Math.sqrt(masses.length));
  const step =
      [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  const first = Math.floor(low / step);
  const counts = new Uint32Array(Math.floor(high / step) - first + 1);
  masses.forEach((mass) => counts[Math.floor(mass / step) - first]++);
  const p = plot(canvas, [low, high], [0, 1.08 * Math.max(5, ...counts)]);
  const {pen, x, y} = p;
  inside(p, () => {
    pen.fillStyle = TRUSTED_ION;
    counts.forEach((count, bin) => {
      const [left, right] = [bin, bin + 1].map((edge) => Math.round(x.pixel((first + edge) * step)));
      // One ion stays visible beside thousands.
      if (count > 0) pen.fillRect(left, y.pixel(0), right - left, Math.min(-1.5, y.pixel(count) - y.pixel(0)));
    });
  });
  const [unit, unitU] = unitOfMass([low, high]);
  frame(p, [`Mass / ${unit}`, unitU], [`Ions in ${Number((step / unitU).toPrecision(1))} ${unit}`, 1]);
  byId('mass-figures').textContent = describeMasses(masses, unit, unitU);
  return p;
}

function describeMasses(masses, unit, unitU) {
  const count = `${grouped(masses.length)} trusted ${masses.length === 1 ? 'ion' : 'ions'} in view`;
  const mean = masses.reduce((sum, mass) => sum + mass, 0) / masses.length;
  const spread = Math.sqrt(masses.reduce((sum, mass) => sum + (mass - mean) ** 2, 0) / (masses.length - 1));
  if (!(spread > 0)) return `${count}.`;
  const decimals = Math.max(0, Math.min(9, 2 - Math.floor(Math.log10(spread / unitU))));
  const inUnit = (mass) => `${(mass / unitU).toFixed(decimals)} ${unit}`;
  return `${count}: mean ${inUnit(mean)}, standard deviation ${inUnit(spread)}.`;
}

function drawCharges(ions, ranges) {
  const p = plot(byId('mass-scatter'), ranges.x, ranges.y);
  const {pen, x, y} = p;
  const within = (value, [low, high]) => value >= low && value <= high;
  const shown = ions.filter(({ratio, charge}) => within(ratio, ranges.x) && within(charge, ranges.y));
  const half = shown.length > 2000 ? 1 : 2;
  inside(p, () => {
    // A crowd shows its density.
    pen.globalAlpha = Math.max(0.2, Math.min(0.9, 40 / Math.sqrt(shown.length)));
    pen.fillStyle = FLAGGED_ION;
    for (const {ratio, charge} of shown.filter(({flagged}) => flagged)) {
      pen.fillRect(x.pixel(ratio) - 2 * half, y.pixel(charge) - 0.5, 4 * half, 1);
      pen.fillRect(x.pixel(ratio) - 0.5, y.pixel(charge) - 2 * half, 1, 4 * half);
    }
    pen.fillStyle = TRUSTED_ION;
    for (const {ratio, charge} of shown.filter(({flagged}) => !flagged)) {
      pen.fillRect(x.pixel(ratio) - half, y.pixel(charge) - half, 2 * half, 2 * half);
    }
  });
  frame(p, ['Mass to charge / u/e', 1], ['Charge / e', 1]);
  byId('charge-figures').textContent =
      shown.length < ions.length ? `${grouped(ions.length - shown.length)} lie outside the view.` : '';
  return p;
}

/** Draws a plot in its `first` ranges, and again whenever they change. */
function zoomable(id, first, whole, draw) {
  let ranges, drawn;
  const zoom = (wanted) => {
    // The ions' figures have seven digits.
    const resolved = Object.entries(wanted).filter(([, [low, high]]) => high - low > 1e-6 * Math.abs(high));
    ranges = {...ranges, ...Object.fromEntries(resolved)};
    drawn = draw(ranges);
  };
  watchGestures(byId(id), () => drawn, {zoom, reset: () => zoom(whole)});
  byId('mass-reset').addEventListener('click', () => zoom(whole));
  addEventListener('resize', () => zoom({}));
  zoom(first);
}

export function showMasses({count, flagged, kept}) {
  const ions = unpackIons(kept);
  byId('masses').hidden = ions.length === 0;
  if (ions.length === 0) return;
  byId('mass-summary').textContent = [
    `${grouped(count)} ${count === 1 ? 'ion' : 'ions'} in all lists.`,
    flagged > 0 && `Flagged, and left out of the histogram: ${grouped(flagged)}.`,
    ions.length < count && `To stay small, this page holds a random ${grouped(ions.length)} of all.`,
  ].filter(Boolean).join(' ');
  const trusted = ions.filter((ion) => !ion.flagged);
  const framed = trusted.length > 0 ? trusted : ions;
  const masses = {x: rangeOf(framed, 'mass')};
  zoomable('mass-histogram', masses, masses, ({x}) => drawHistogram(trusted, x));
  // A flagged line's figures may be wild, so at first the plot reaches no further than twice the others'.
  const rangesOf = (some) => ({x: rangeOf(some, 'ratio'), y: rangeOf(some, 'charge')});
  const {x: ratios, y: charges} = rangesOf(framed);
  const tame = ions.filter(
      ({ratio, charge}) => [[ratio, ratios], [charge, charges]].every(
          ([value, [low, high]]) => value >= low - Math.abs(low) / 2 && value <= high + Math.abs(high)));
  zoomable('mass-scatter', rangesOf(tame), rangesOf(ions), (ranges) => drawCharges(ions, ranges));
}
