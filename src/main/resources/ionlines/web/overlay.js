// Lays the candidates' places over a spectrum, with their names in a lane above it. The report has the same.

// In CSS pixels.
export const LANE = 68;
const NAME_PITCH = 12;
const TICK = 7;
// Guides that stand closer, on average, would hide the spectrum.
const GUIDE_PITCH = 30;
// Where names do not all fit, these states get theirs in this order.
export const STATES = {
  missing: ['#d1242f', 'missing'],
  doubtful: ['#a86400', 'in doubt'],
  named: ['#1a7f4b', 'named'],
  uncalibrated: ['#566173', 'by the settings alone'],
  unnamed: ['#6639ba', 'without a name'],
};

// The pen draws in CSS pixels, and `pixel` gives that of a frequency.
export function drawPlaces(pen, box, pixel, places) {
  const searching = places.some(place => place.wanted);
  const expected = places.filter(place => place.state !== 'unnamed');
  // All get a guide if there is room, or else those that are looked for, or else those without a sure line.
  const guided = new Set([expected, expected.filter(place => searching ? place.wanted : place.state !== 'named')].find(
      some => some.length * GUIDE_PITCH < box.width));
  pen.save();
  for (const place of places) {
    const x = pixel(place.hz);
    pen.fillStyle = STATES[place.state][0];
    pen.globalAlpha = searching && !place.wanted ? 0.3 : 1;
    pen.fillRect(x - 0.5, box.y - TICK, 1, TICK);
    if (guided.has(place)) {
      pen.globalAlpha *= 0.6;
      for (let y = box.y; y + 3 < box.y + box.height; y += 6) {
        pen.fillRect(x - 0.5, y, 1, 3);
      }
    }
  }
  drawReaches(pen, box, pixel, [...guided].filter(place => place.wanted));
  drawNames(pen, box, pixel, places, searching);
  pen.restore();
}

// As one shape, so that bands which overlap get no darker.
function drawReaches(pen, box, pixel, places) {
  const bands = new Path2D();
  for (const {hz, reachHz} of places) {
    const left = Math.max(box.x, pixel(hz - reachHz));
    bands.rect(left, box.y, Math.min(box.x + box.width, pixel(hz + reachHz)) - left, box.height);
  }
  Object.assign(pen, {fillStyle: '#566173', globalAlpha: 0.12});
  pen.fill(bands);
}

// A name that would cover another is left out. Those of all states get their turn, the strongest lines first.
function drawNames(pen, box, pixel, places, searching) {
  const turns = Object.keys(STATES).flatMap(
      state => places.filter(place => place.state === state)
                   .sort((a, b) => (b.line?.power ?? 0) - (a.line?.power ?? 0))
                   .map((place, turn) => ({place, turn: place.wanted ? -1 : turn})));
  const taken = [];
  pen.rotate(-Math.PI / 2);
  Object.assign(pen, {textAlign: 'left', textBaseline: 'middle'});
  for (const {place} of turns.sort((a, b) => a.turn - b.turn)) {
    const x = pixel(place.hz);
    if (taken.every(other => Math.abs(other - x) >= NAME_PITCH)) {
      taken.push(x);
      pen.font = `${place.wanted ? 'bold' : ''} 11px system-ui, sans-serif`;
      pen.fillStyle = STATES[place.state][0];
      pen.globalAlpha = searching && !place.wanted ? 0.45 : 1;
      pen.fillText(place.ion, TICK + 2 - box.y, x, LANE - TICK - 3);
    }
  }
}
