// The page's text. Whatever comes from the station is set as text, never as markup.

const MAX_ROWS = 200;

export function element(tag, text, className) {
  return Object.assign(document.createElement(tag), {textContent: text, className: className || ''});
}

// Writes a value and its error, both to the error's second digit.
function measured(value, sigma) {
  if (value === undefined || !(sigma > 0)) {
    return value;
  }
  const place = Math.floor(Math.log10(sigma)) - 1;
  if (Math.abs(value) >= 0.01 && place >= -12) {
    return `${value.toFixed(Math.max(0, -place))} ± ${sigma.toFixed(Math.max(0, -place))}`;
  }
  const exponent = Math.floor(Math.log10(Math.max(Math.abs(value), sigma)));
  const [mantissa, error] = [value, sigma].map(x => (x / 10 ** exponent).toFixed(Math.min(15, exponent - place)));
  return `(${mantissa} ± ${error})e${exponent}`;
}

export function ionOf(line) {
  return line.ion || (line.alternatives && line.alternatives.map(other => other.ion).join(' or '));
}

const COLUMNS = [
  ['Frequency / Hz', line => measured(line.frequency_hz, line.frequency_sigma_hz)],
  ['Flags', line => line.flags && line.flags.join(' ')],
  ['Ion', ionOf],
  ['Harmonic', line => line.harmonic && line.harmonic + (line.harmonic_assumed ? '?' : '')],
  ['m/q', line => measured(line.mass_to_charge, line.mass_to_charge_sigma)],
  ['Amplitude', line => measured(line.amplitude, line.amplitude_sigma)],
  ['Decay / s⁻¹', line => measured(line.decay_per_s, line.decay_sigma_per_s)],
  ['Power', line => line.amplitude === undefined ? measured(line.power, line.power_sigma) : undefined],
  ['FWHM / Hz', line => line.fwhm_hz],
  ['Peak / Hz', line => line.peak_hz],
  ['SNR / dB', line => line.snr_db.toFixed(1)],
  ['Track', line => line.track],
];

// Shows the strongest lines in a range. Rows are reused, so that a click or the focus outlives an update.
export function showLines(lines, range, chosen, choose) {
  const inRange = lines.filter(line => !range || (line.frequency_hz >= range[0] && line.frequency_hz <= range[1]));
  const shown = inRange.sort((a, b) => b.power - a.power).slice(0, MAX_ROWS);
  shown.sort((a, b) => a.frequency_hz - b.frequency_hz);
  const columns = COLUMNS.filter(([, cell], i) => i === 0 || shown.some(line => cell(line) !== undefined));
  const table = document.getElementById('lines');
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
    row.className = line === chosen ? 'chosen' : '';
    row.onclick = () => choose(line);
    row.onkeydown = event => event.key === 'Enter' && choose(line);
    while (row.cells.length > columns.length) {
      row.deleteCell(-1);
    }
    columns.forEach(([, cell], c) => {
      (row.cells[c] || row.insertCell()).textContent = cell(line) === undefined ? '' : cell(line);
    });
  });
  const count = shown.length < lines.length ? `${shown.length} of ${lines.length}` : lines.length;
  document.getElementById('count').textContent = count;
}

export function showFrame(list) {
  const time = list.time ? `${list.time.slice(0, 19).replace('T', ' ')} UTC` : `at ${list.start_s} s`;
  document.getElementById('frame').textContent = `${list.mode} · list ${list.seq} · ${time}`;
  document.getElementById('flags').replaceChildren(...list.flags.map(flag => element('span', flag, 'badge')));
}

export function showState(text, className) {
  Object.assign(document.getElementById('state'), {textContent: text, className: `badge ${className}`});
}

function percent(share) {
  return `${Math.round(100 * share)}%`;
}

export function showHealth(health) {
  document.title = `${health.station} · ionlines`;
  document.getElementById('station').textContent = health.station;
  showState(health.state, !health.healthy ? 'bad' : health.state === 'running' ? 'good' : '');
  const troubled = ['reconnecting', 'stalled'].includes(health.source_state);
  const backlog =
      Object.entries(health.backlog).map(([sink, lists]) => `${sink} ${lists === null ? '(unknown)' : lists}`);
  const rows = [
    ['Source', [health.source, health.source_state].filter(Boolean).join(': '), troubled],
    ['Lock', health.locked ? 'no fault reported' : 'unlocked', !health.locked],
    ['Load', `${percent(health.load)}, buffer ${percent(health.buffer_fill)} full`, false],
    ['Duty cycle', percent(health.duty_cycle), health.duty_cycle < 0.995],
    ['Lists waiting', backlog.join(', '), Object.values(health.backlog).some(lists => lists > 100)],
  ];
  if ('sample_rate_hz' in health) rows.push(['Sample clock', `${health.sample_rate_error_ppm} ppm off`, false]);
  if (health.stalled_sinks.length > 0) rows.push(['Taking no lists', health.stalled_sinks.join(', '), true]);
  for (const name of Object.keys(health).filter(name => /_(samples|lists|snapshots|files)$/.test(name))) {
    rows.push([name[0].toUpperCase() + name.slice(1).replace('_', ' '), health[name], health[name] > 0]);
  }
  const cells = rows.flatMap(([name, text, bad]) => [element('dt', name), element('dd', text, bad ? 'bad' : '')]);
  document.getElementById('health').replaceChildren(...cells);
}
