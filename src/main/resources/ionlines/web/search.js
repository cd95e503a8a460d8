// The controls for the candidates: their switch, the search by ion, and what both have found. The report has the same.
import {expectedPlaces, ionMatcher, isUnnamed, MAX_PLACES, namedPlaces} from './candidates.js';
import {STATES} from './overlay.js';
import {byId, element, unitOf} from './text.js';

const MAX_HITS = 12;

export class IonSearch {
  // `goTo` is to show a place.
  constructor(redraw, goTo) {
    Object.assign(this, {goTo, hits: [], visits: 0});
    byId('expected').oninput = redraw;
    byId('ion').oninput = () => {
      this.visits = 0;
      redraw();
    };
    byId('ion').onkeydown = event => {
      if (event.key === 'Enter' && this.hits.length > 0) {
        goTo(this.hits[this.visits++ % this.hits.length]);
      }
    };
  }

  // Takes what a list offers, of which `expected` may be lacking. Returns the places to draw, if there is to be a lane.
  update({candidates = [], expected, lines}, span, range) {
    const named = namedPlaces(lines);
    const query = byId('ion').value.trim();
    byId('ions').hidden = !expected && named.length === 0 && !query;
    byId('expected').parentElement.hidden = !expected;
    this.matches = query && ionMatcher(query, [...candidates.map(([name]) => name), ...named.map(({ion}) => ion)]);
    this.search(expected ? candidates : [], expected, lines, span);
    byId('ion-key').replaceChildren();
    return expected && byId('expected').checked ? this.inView(candidates, expected, lines, range) : undefined;
  }

  // Tells whether a line belongs in the table.
  passes(line) {
    return !this.matches || namedPlaces([line]).some(({ion}) => this.matches(ion));
  }

  search(candidates, expected, lines, span) {
    const wanted = this.matches ? candidates.filter(([name]) => this.matches(name)) : [];
    const hits = expected ? expectedPlaces(wanted, expected, lines, span) :
                            namedPlaces(lines).filter(({ion}) => this.matches && this.matches(ion));
    this.hits = (hits || []).sort((a, b) => !a.line - !b.line || a.hz - b.hz);
    const none = !expected  ? 'No line of this list has such a name.' :
        wanted.length === 0 ? 'No candidate has such a name.' :
        hits                ? 'It is not expected within the span, or lies outside ions.mass-window.' :
                              'Too many ions have such a name.';
    const more = this.hits.length > MAX_HITS ?
        `${this.hits.length - MAX_HITS} more have no button. Enter goes through all.` :
        '';
    byId('ion-note').textContent = this.matches && this.hits.length === 0 ? none : more;
    // Buttons are reused, so that a click outlives an update.
    const box = byId('ion-hits');
    [...box.children].slice(this.hits.length).forEach(button => button.remove());
    this.hits.slice(0, MAX_HITS).forEach((place, i) => {
      const button = box.children[i] || box.appendChild(element('button', ''));
      const [[colour, state], [unitHz, unit]] = [STATES[place.state], unitOf(place.hz)];
      button.textContent = `${place.ion} h=${place.harmonic}, ${(place.hz / unitHz).toFixed(4)} ${unit}: ${state}`;
      button.style.color = colour;
      button.onclick = () => this.goTo(place);
    });
  }

  inView(candidates, expected, lines, range) {
    const places = expectedPlaces(candidates, expected, lines, range);
    if (!places) {
      byId('ion-key').append(`More than ${MAX_PLACES} places are in view. Zoom in, or search for an ion.`);
    }
    const within = hz => hz >= range[0] && hz <= range[1];
    const all = [
      ...(places || [...namedPlaces(lines), ...this.hits.filter(({line}) => !line)].filter(({hz}) => within(hz)))
          .map(place => ({...place, wanted: Boolean(this.matches) && this.matches(place.ion)})),
      ...lines.filter(line => isUnnamed(line) && within(line.frequency_hz))
          .map(line => ({ion: '?', hz: line.frequency_hz, state: 'unnamed', line})),
    ];
    for (const state of places ? ['named', 'doubtful', 'missing', 'uncalibrated', 'unnamed'] : []) {
      const count = all.filter(place => place.state === state).length;
      if (count > 0) {
        const what = state === 'unnamed' ? `? ${count} ${count === 1 ? 'line' : 'lines'}` : `┆ ${count}`;
        const entry = element('span', `${what} ${STATES[state][1]}`);
        entry.style.color = STATES[state][0];
        byId('ion-key').append(entry, ' ');
      }
    }
    return all;
  }
}

// Returns a range that shows a place with its surroundings, and its line.
export function aroundPlace({hz, reachHz, line}, binHz) {
  const halfHz = Math.max(
      30 * binHz, 2 * reachHz, 10 * (line?.fwhm_hz ?? 0), 50 * (line?.frequency_sigma_hz ?? 0),
      2 * Math.abs((line?.frequency_hz ?? hz) - hz));
  return [hz - halfHz, hz + halfHz];
}
