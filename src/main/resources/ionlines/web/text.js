// Numbers and times as text. Whatever comes from the station is set as text, never as markup.

export const byId = id => document.getElementById(id);

export function element(tag, text, className) {
  return Object.assign(document.createElement(tag), {textContent: text, className: className || ''});
}

// A line of text breaks between the parts, and not between a number and its unit.
export function joined(...parts) {
  return parts.filter(Boolean).map(part => part.replace(/ /g, '\u00a0')).join('\u00a0· ');
}

export function short(value) {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? Number(value.toPrecision(3)).toExponential() :
                                                      String(Number(value.toPrecision(12)));
}

// Sets off the thousands by narrow spaces, since a ring's frequency has nine digits before the point.
export function grouped(text) {
  return String(text).replace(
      /(^|[^.\d])(\d{5,})/g, (all, lead, digits) => lead + digits.replace(/\B(?=(\d{3})+$)/g, '\u202f'));
}

// Writes a value to the first digit of a step.
export function toStep(value, step) {
  return value.toFixed(Math.max(0, Math.min(12, -Math.floor(Math.log10(step)))));
}

// Writes a value and its error, both to the error's second digit.
export function measured(value, sigma) {
  if (value === undefined || !(sigma > 0)) {
    return value;
  }
  const place = Math.floor(Math.log10(sigma)) - 1;
  if (Math.max(Math.abs(value), sigma) >= 0.01 && place >= -12) {
    return `${value.toFixed(Math.max(0, -place))} ± ${sigma.toFixed(Math.max(0, -place))}`;
  }
  const exponent = Math.floor(Math.log10(Math.max(Math.abs(value), sigma)));
  const [mantissa, error] = [value, sigma].map(x => (x / 10 ** exponent).toFixed(Math.min(15, exponent - place)));
  return `(${mantissa} ± ${error})e${exponent}`;
}

export function unitOf(hz) {
  return hz >= 1e6 ? [1e6, 'MHz'] : hz >= 1e3 ? [1e3, 'kHz'] : [1, 'Hz'];
}

export function hertz(hz) {
  const [unitHz, unit] = unitOf(hz);
  return `${Number((hz / unitHz).toPrecision(4))} ${unit}`;
}

export function decibels(power) {
  return 10 * Math.log10(power);
}

// Times are in seconds since 1970, and are written in UTC.
export function clock(timeS, decimals = 0) {
  return new Date(1000 * timeS).toISOString().slice(11, decimals > 0 ? 20 + decimals : 19);
}

export function dateAndTime(timeS) {
  return `${new Date(1000 * timeS).toISOString().slice(0, 10)} ${clock(timeS)} UTC`;
}

export function ionOf(line) {
  return line.ion || (line.alternatives && line.alternatives.map(other => other.ion).join(' or '));
}
