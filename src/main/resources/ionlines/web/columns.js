// The columns of a table of lines, and what its flags mean. The report has the same.
import {ionOf, measured} from './text.js';

const MEANINGS = {
  misfit: 'no shape explains it',
  blend: 'it may be several lines',
  spur: 'the receiver may have made it',
  speckle: 'its errors may be far too small',
  sideband: 'a modulation of its parent line, and no ion',
  overtone: 'a harmonic of the motion of its parent line, and no ion',
};

// Returns each column as its title, what makes its cell, and perhaps the cell's class. `long` writes the numbers that
// have many digits.
export function lineColumns(long = String) {
  const longIfAny = text => text === undefined ? undefined : long(text);
  return [
    ['Frequency / Hz', line => long(measured(line.frequency_hz, line.frequency_sigma_hz))],
    ['Ion', ionOf, 'wraps'],
    ['Flags', line => line.flags?.join(' '), 'wraps'],
    ['Half-life / s', line => measured(line.half_life_s, line.half_life_sigma_s)],
    ['At rest / s', line => measured(line.rest_half_life_s, line.rest_half_life_sigma_s)],
    ['Harmonic', line => line.harmonic && line.harmonic + (line.harmonic_assumed ? '?' : '')],
    ['Mass / u', line => longIfAny(measured(line.mass_u, line.mass_u_sigma))],
    ['Charge / e', line => measured(line.charge, line.charge_sigma)],
    ['m/q', line => measured(line.mass_to_charge, line.mass_to_charge_sigma)],
    ['Amplitude', line => measured(line.amplitude, line.amplitude_sigma)],
    ['Phase / rad', line => measured(line.phase_rad, line.phase_sigma_rad)],
    ['Pulse area', line => measured(line.pulse_area, line.pulse_area_sigma)],
    ['Decay / s⁻¹', line => measured(line.decay_per_s, line.decay_sigma_per_s)],
    ['Drift / Hz/s', line => measured(line.drift_hz_per_s, line.drift_sigma_hz_per_s)],
    ['Jump / Hz', line => measured(line.jump_hz, line.jump_sigma_hz)],
    ['Jump at / s', line => measured(line.jump_s, line.jump_sigma_s)],
    ['Starts / s', line => measured(line.starts_s, line.starts_sigma_s)],
    ['Ends / s', line => measured(line.ends_s, line.ends_sigma_s)],
    ['Parent / Hz', line => longIfAny(line.parent_hz)],
    ['Power', line => measured(line.power, line.power_sigma)],
    ['FWHM / Hz', line => line.fwhm_sigma_hz ? measured(line.fwhm_hz, line.fwhm_sigma_hz) : line.fwhm_hz],
    ['Peak / Hz', line => longIfAny(line.peak_hz)],
    ['SNR / dB', line => line.snr_db.toFixed(1)],
    ['Track', line => line.track],
  ];
}

// Explains the flags that some of the lines have.
export function flagMeanings(lines) {
  return Object.entries(MEANINGS)
      .filter(([flag]) => lines.some(line => line.flags?.includes(flag)))
      .map(([flag, meaning]) => `${flag}: ${meaning}.`)
      .join(' ');
}
