// What the station sees now, or saw when the page was paused.
//
// Live and Past are the two scenes that the page can show. Each has a list, a view of its spectrum, a span, the rows of
// a waterfall, a line's history and a notice. Its `changes` rises whenever one of those does.
import {hasTrackIn} from './readout.js';
import {get, Refusal} from './station.js';

// As many as the station gives.
const WATERFALL_COLUMNS = 2048;

// A row of the waterfall: coarse over the whole span, and with the detail of the range that was last asked for.
class Row {
  constructor(whole) {
    Object.assign(this, {seq: whole.seq, timeS: whole.time_s, startS: whole.start_s, flags: whole.flags, whole});
  }

  // Returns the dB in equal steps of a range. Each has the highest column under it, or NaN if there is none.
  levels([lowHz, highHz], count) {
    const levels = new Float32Array(count).fill(NaN);
    for (const strip of this.detail ? [this.whole, this.detail] : [this.whole]) {
      const column = x => (lowHz + x * (highHz - lowHz) / count - strip.low_hz) / strip.column_hz;
      for (let x = 0; x < count; x++) {
        let level = -1;
        for (let c = Math.max(0, Math.floor(column(x))); c < Math.min(strip.levels.length, column(x + 1)); c++) {
          level = Math.max(level, strip.levels[c]);
        }
        levels[x] = level < 0 ? levels[x] : level * strip.stepDb;
      }
    }
    return levels;
  }
}

async function fetchStrips(range, after) {
  const answer = await get('page/waterfall', {...bounds(range), columns: WATERFALL_COLUMNS, after});
  for (const strip of answer.rows) {
    strip.levels = Uint8Array.from(atob(strip.levels), char => char.charCodeAt(0));
    strip.stepDb = 1 / answer.steps_per_db;
  }
  return answer;
}

function bounds(range) {
  return range ? {from: range[0], to: range[1]} : {};
}

export class Live {
  constructor() {
    Object.assign(this, {paused: false, rows: [], changes: 0, notice: 'No list yet.'});
  }

  span() {
    const view = this.view;
    return view && [view.first_hz, view.first_hz + (view.bins - 1) * view.bin_hz];
  }

  // Eight bins.
  narrowestHz() {
    return 8 * this.view.bin_hz;
  }

  waterfall() {
    const reference = this.view.kind === 'periodogram' ? 'baseline' : 'median';
    const coarse = this.paused && this.range && this.rows.some(row => row.range !== this.range);
    return {
      rows: this.rows,
      quantity: `over the ${reference}`,
      caption: `The last ${this.rows.length} spectra.${coarse ? ' The oldest are no longer held in full.' : ''}`,
    };
  }

  historyOf(choice) {
    return this.history && this.history.of === choice ? this.history : undefined;
  }

  // A range of null is the whole span.
  async update(health, range, columns, choice) {
    const paused = this.paused;
    // A pause is fetched at once, which makes the station hold its spectrum.
    const moved = range !== this.range || columns !== this.columns || paused !== this.fetchedPaused;
    const behind =
        !paused && health.last_seq !== undefined && (health.run !== this.run || health.last_seq > this.latestSeq);
    if (behind || (moved && this.view)) {
      await (paused ? this.fetchHeld(health, range, columns) : this.fetchLatest(health, range, columns));
      Object.assign(this, {range, columns, fetchedPaused: paused});
      this.changes++;
    }
    if (choice && this.list && (behind || !this.history || this.history.of !== choice)) {
      const track = hasTrackIn(choice, this.list) ? {track: choice.track} : {};
      this.history = {of: choice, ...await get('page/history', {hz: choice.hz, within: choice.withinHz, ...track})};
      this.changes++;
    }
  }

  async fetchLatest(health, range, columns) {
    const view = await get('page/view', {...bounds(range), columns});
    const latest = view && view.list.seq >= health.last_seq ? view.list : await get('api/lines');
    if (!latest) {
      return;
    }
    // After a restart without a journal, the numbers begin anew.
    const known = latest.run === this.run ? this.rows : [];
    const news = await fetchStrips(null, known.length > 0 ? known[0].seq : -1);
    const rows = [...news.rows.map(strip => new Row(strip)), ...known.filter(row => row.seq >= news.oldest)];
    await this.fetchDetail(rows, range);
    // The table goes with the plot, unless the latest list is flagged otherwise: it may have no spectrum.
    const list = view && latest.flags.join() === view.list.flags.join() ? view.list : latest;
    if (!this.paused) {
      Object.assign(this, {view, list, rows, run: latest.run, latestSeq: latest.seq, notice: ''});
    }
  }

  async fetchHeld(health, range, columns) {
    try {
      if (health.run !== this.run) {
        throw new Refusal('The station has restarted since the pause, so this picture cannot be refined.');
      }
      this.view = await get('page/view', {...bounds(range), columns, seq: this.view.list.seq});
      await this.fetchDetail(this.rows, range);
    } catch (error) {
      if (!(error instanceof Refusal)) {
        throw error;
      }
      this.notice = error.message;
    }
  }

  async fetchDetail(rows, range) {
    const lacking = rows.filter(row => range && row.range !== range);
    if (lacking.length > 0) {
      const strips = (await fetchStrips(range, lacking[lacking.length - 1].seq - 1)).rows;
      for (const row of lacking) {
        const detail = strips.find(strip => strip.seq === row.seq);
        Object.assign(row, detail && {detail, range});
      }
    }
  }
}
