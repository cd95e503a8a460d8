// A list as text: its heading, and the table of its lines.
import {linesIn} from './spectrum.js';
import {byId, element, grouped, hertz, ionOf, joined, measured} from './text.js';

// A crowded ring fits. More would make a phone slow.
const MAX_ROWS = 500;
const MEANINGS = {
  misfit: 'no shape explains it',
  blend: 'it may be several lines',
  spur: 'the receiver may have made it',
  speckle: 'its errors may be far too small',
  sideband: 'a modulation of another line, and no ion',
};
// The table scrolls to the chosen line only when one of these changes, and is otherwise the user's.
let revealed = {};

const COLUMNS = [
  ['Frequency / Hz', line => grouped(measured(line.frequency_hz, line.frequency_sigma_hz))],
  ['Flags', line => line.flags && line.flags.join(' ')],
  ['Ion', ionOf],
  ['Harmonic', line => line.harmonic && line.harmonic + (line.harmonic_assumed ? '?' : '')],
  ['m/q', line => measured(line.mass_to_charge, line.mass_to_charge_sigma)],
  ['Amplitude', line => measured(line.amplitude, line.amplitude_sigma)],
  ['Decay / s⁻¹', line => measured(line.decay_per_s, line.decay_sigma_per_s)],
  ['Power', line => line.amplitude === undefined ? measured(line.power, line.power_sigma) : undefined],
  ['FWHM / Hz', line => line.fwhm_hz],
  ['Peak / Hz', line => line.peak_hz && grouped(line.peak_hz)],
  ['SNR / dB', line => line.snr_db.toFixed(1)],
  ['Track', line => line.track],
];

// Shows the strongest lines in a range. Rows are reused, so that a click or the focus outlives an update.
export function showLines(lines, range, choice, chosen, choose) {
  const inRange = linesIn(lines, range);
  const shown = inRange.sort((a, b) => (b === chosen) - (a === chosen) || b.power - a.power).slice(0, MAX_ROWS);
  shown.sort((a, b) => a.frequency_hz - b.frequency_hz);
  const columns = COLUMNS.filter(([, cell], i) => i === 0 || shown.some(line => cell(line) !== undefined));
  const table = byId('lines');
  const heading = element('tr', '');
  heading.append(...columns.map(([title]) => element('th', title)));
  table.tHead.replaceChildren(heading);
  const body = table.tBodies[0];
  while (body.rows.length > shown.length) {
    body.deleteRow(-1);
  }
  shown.forEach((line, i) => {
    const row = body.rows[i] || body.insertRow();
    row.tabIndex = 0;
    row.className = line === chosen ? 'chosen' : line.flags ? 'flagged' : '';
    row.onclick = () => choose(line);
    row.onkeydown = event => event.key === 'Enter' && choose(line);
    while (row.cells.length > columns.length) {
      row.deleteCell(-1);
    }
    columns.forEach(([, cell], c) => {
      (row.cells[c] || row.insertCell()).textContent = cell(line) === undefined ? '' : cell(line);
    });
  });
  const flagged = shown.filter(line => line.flags);
  byId('count').textContent = joined(
      shown.length < lines.length ? `${shown.length} of ${lines.length}` : String(lines.length),
      flagged.length > 0 && `${flagged.length} flagged`,
      shown.length < inRange.length && 'zoom in for the weaker ones');
  const flags = Object.keys(MEANINGS).filter(flag => flagged.some(line => line.flags.includes(flag)));
  byId('meanings').textContent = flags.map(flag => `${flag}: ${MEANINGS[flag]}.`).join(' ');
  if ((choice !== revealed.choice || range !== revealed.range) && shown.includes(chosen)) {
    revealed = {choice, range};
    reveal(body.rows[shown.indexOf(chosen)], table.parentElement);
  }
}

// Scrolls the table alone: scrollIntoView would also move the page away from the plot.
function reveal(row, box) {
  if (row.offsetTop < box.scrollTop + row.offsetHeight ||
      row.offsetTop + row.offsetHeight > box.scrollTop + box.clientHeight) {
    box.scrollTop = row.offsetTop - box.clientHeight / 2;
  }
}

// Only a periodogram is drawn bin by bin. The trap modes' curves may be finer than the bins of their shot.
function binWidth(list, view) {
  if (view && view.kind === 'periodogram') {
    return `bin width ${hertz(view.bin_hz)}`;
  }
  return view && view.bin_hz && `bin width ${hertz(1 / list.duration_s)}`;
}

export function showFrame(list, view) {
  const time = list && (list.time ? `${list.time.slice(0, 19).replace('T', ' ')} UTC` : `at ${list.start_s} s`);
  byId('frame').textContent = !list ? '' :
                                      joined(
                                          `${list.mode} list ${list.seq}`, time, binWidth(list, view),
                                          `${list.averages} ${list.averages === 1 ? 'average' : 'averages'}`,
                                          `${Number(list.duration_s.toPrecision(3))} s`);
  byId('flags').replaceChildren(...(list ? list.flags : []).map(flag => element('span', flag, 'badge')));
}
