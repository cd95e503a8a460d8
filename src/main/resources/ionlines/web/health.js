// How the station is doing: in one line at the top, and in full at the bottom.
import {byId, dateAndTime, element, grouped} from './text.js';

// The sinks are expected to lag by a few lists.
const LONG_BACKLOG = 100;

function showState(text, className) {
  Object.assign(byId('state'), {textContent: text, className: `badge ${className}`});
}

function percent(share) {
  return `${Math.round(100 * share)}%`;
}

// Returns what is wrong with the source, if anything.
export function sourceTrouble(health) {
  return ['reconnecting', 'stalled'].find(state => state === health.source_state);
}

// Returns each fact as its name, its text, and whether it is bad.
function facts(health) {
  const backlog =
      Object.entries(health.backlog).map(([sink, lists]) => `${sink} ${lists === null ? '(unknown)' : lists}`);
  const troubled = Boolean(sourceTrouble(health));
  const counters =
      Object.keys(health).filter(name => /_(samples|lists|snapshots|files|reloads|messages|outages)$/.test(name));
  return [
    health.problems.length > 0 && ['Problem', health.problems.join(', '), true],
    ['Source', [health.source, health.source_state].filter(Boolean).join(': '), troubled],
    ['Lock', health.locked ? 'no fault reported' : 'unlocked', !health.locked],
    ['Load', `${percent(health.load)}, buffer ${percent(health.buffer_fill)} full`, false],
    ['Duty cycle', percent(health.duty_cycle), health.duty_cycle < 0.995],
    ['Lists waiting', backlog.join(', '), Object.values(health.backlog).some(lists => lists > LONG_BACKLOG)],
    'sample_rate_hz' in health && ['Sample clock', `${health.sample_rate_error_ppm} ppm off`, false],
    health.stalled_sinks.length > 0 && ['Taking no lists', health.stalled_sinks.join(', '), true],
    health.analysis_failing && ['Analysis', 'fails on every list', true],
    'reloads' in health && ['Reloads', health.reloads, false],
    'reload_error' in health && ['Reload refused', health.reload_error, true],
    ...counters.map(
        name => [name[0].toUpperCase() + name.slice(1).replace('_', ' '), grouped(health[name]), health[name] > 0]),
  ].filter(Boolean);
}

export function showHealth(health) {
  document.title = `${health.station} · ionlines`;
  byId('station').textContent = health.station;
  const state = health.healthy || health.state !== 'running' ? health.state : 'unhealthy';
  showState(state, !health.healthy ? 'bad' : health.state === 'running' ? 'good' : '');
  const all = facts(health);
  const bad = all.filter(([, , bad]) => bad).map(([name, text]) => element('span', ` · ${name}: ${text}`, 'bad'));
  byId('summary').replaceChildren(
      health.state === 'stopped' ? 'stopped' : `${health.source_state} · load ${percent(health.load)}`,
      ...bad.length > 0 ? bad : [' · nothing lost']);
  byId('health').replaceChildren(
      ...all.flatMap(([name, text, bad]) => [element('dt', name), element('dd', text, bad ? 'bad' : '')]));
}

// What the station last said of itself no longer holds.
export function showSilence(heardS) {
  const text = `The station does not answer.${heardS ? ` It was last heard at ${dateAndTime(heardS)}.` : ''}`;
  showState('no connection', 'bad');
  byId('summary').replaceChildren(element('span', text, 'bad'));
  byId('health').replaceChildren(element('dt', 'Connection'), element('dd', text, 'bad'));
}
