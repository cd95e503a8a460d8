// Where the candidates belong in a list, and whether they are there. The report has the same.
//
// A place has an ion's name, a harmonic, a frequency with its reach, a state, and the line that is there, if any.

// More could not be told apart.
export const MAX_PLACES = 5000;
const ION_NAME = /^(\d+)([a-z]?)([A-Z][a-z]?)(\d+)\+$/;

// Returns the revolution frequency by a cubic through the four nearest points, and its reach.
function onCurve(curve, massToCharge) {
  const above = curve.findIndex(([at]) => at >= massToCharge);
  if (above < 0 || massToCharge < curve[0][0]) {
    return undefined;
  }
  const near = curve.slice(Math.max(0, Math.min(curve.length - 4, above - 2))).slice(0, 4);
  const weight = at => near.reduce((w, [other]) => other === at ? w : w * (massToCharge - other) / (at - other), 1);
  return [1, 2].map(field => near.reduce((sum, point) => sum + weight(point[0]) * point[field], 0));
}

// Returns the places that the lines of a list have taken, or may have.
export function namedPlaces(lines) {
  return lines.flatMap(line => (line.ion ? [line] : line.alternatives || []).map(({ion, harmonic}) => {
    return {ion, harmonic, hz: line.frequency_hz, reachHz: 0, state: line.ion ? 'named' : 'doubtful', line};
  }));
}

// Returns the places of all harmonics within a range, or nothing if they are too many.
export function expectedPlaces(candidates, {curve, calibrated}, lines, [lowHz, highHz]) {
  const taken = new Map(namedPlaces(lines)
                            .sort((a, b) => Boolean(a.line.ion) - Boolean(b.line.ion))
                            .map(place => [`${place.ion} ${place.harmonic}`, place]));
  const places = [];
  for (const [ion, massToCharge] of candidates) {
    const [revolutionHz, reachHz] = onCurve(curve, massToCharge) || [];
    const first = Math.max(1, Math.ceil(lowHz / revolutionHz));
    for (let harmonic = first; revolutionHz > 0 && harmonic * revolutionHz <= highHz; harmonic++) {
      const {state, line} = taken.get(`${ion} ${harmonic}`) || {state: calibrated ? 'missing' : 'uncalibrated'};
      if (places.push({ion, harmonic, hz: harmonic * revolutionHz, reachHz: harmonic * reachHz, state, line}) >
          MAX_PLACES) {
        return undefined;
      }
    }
  }
  return places;
}

// Spurs and side bands are no ions, and want no name.
export function isUnnamed(line) {
  return !line.ion && !line.alternatives && !line.flags?.some(flag => ['spur', 'sideband'].includes(flag));
}

// Returns the test of whether a search means an ion. 72Ge32+, 72Ge, Ge-72, Ge, 72 and 32+ all mean 72Ge32+ and its
// isomers. What means none of the known ions in that way is taken as a part of a name.
export function ionMatcher(query, known) {
  const wanted = query.toLowerCase().replace(/[\s-]/g, '');
  const exactly = name => {
    const [, a, isomer, symbol, charge] = (ION_NAME.exec(name) || []).map(part => part.toLowerCase());
    const nuclides = [a + isomer + symbol, a + symbol, symbol];
    return [
      ...nuclides, ...nuclides.map(nuclide => `${nuclide}${charge}+`), symbol + a, symbol + a + isomer, a, `${charge}+`
    ].includes(wanted);
  };
  return known.some(exactly) ? exactly : name => name.toLowerCase().includes(wanted);
}
