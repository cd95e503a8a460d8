// What the station sees now, or saw when the page was paused.
//
// Live and Past are the two scenes that the page can show. Each has a list, a view of its spectrum, a span, the rows of
// a waterfall, a line's history and a notice. Its `changes` rises whenever one of those does. Live also has the
// latest stack, and is `outdated` while what it shows is not what the station sees.
import {sourceTrouble} from './health.js';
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
    Object.assign(this, {paused: false, rows: [], changes: 0, notice: 'Asking the station.'});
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
    if (choice && health.run === this.run && (behind || this.history?.of !== choice)) {
      const seen = {hz: choice.line.frequency_hz, ...(choice.run === this.run ? {seq: choice.seq} : {})};
      this.history = {of: choice, ...await get('page/history', {...seen, within: choice.withinHz})};
      this.changes++;
    }
    if (!this.paused) {
      const notice = this.whyOld(health);
      const outdated = Boolean(notice && this.list);
      this.changes += notice !== this.notice || outdated !== this.outdated ? 1 : 0;
      Object.assign(this, {notice, outdated});
    }
  }

  // A station that waits for a trigger or a file is healthy, and its latest list holds.
  whyOld(health) {
    const waiting = `The source is ${health.source_state}.`;
    if (!this.list) {
      return `No list yet. ${waiting}`;
    }
    if (health.run !== this.run) {
      return `The station has restarted, and has no list yet. ${waiting} This list is of the earlier run.`;
    }
    const why = health.state === 'stopped' ? 'The station has stopped.' :
        sourceTrouble(health)              ? waiting :
                                             health.state === 'stale' && !health.healthy && 'No new list comes.';
    return why ? `${why} This list is old.` : '';
  }

  // The station sends the candidates only if they are not those that the page has.
  async fetchView(range, columns, more) {
    const known = this.view;
    const candidates = known?.candidates_id === undefined ? {} : {candidates: known.candidates_id};
    const view = await get('page/view', {...bounds(range), columns, ...candidates, ...more});
    return view?.expected ? {candidates: known?.candidates, ...view} : view;
  }

  async fetchLatest(health, range, columns) {
    let view = await this.fetchView(range, columns);
    let latest = view?.list;
    if (!(latest?.seq >= health.last_seq)) {
      // In this order, since the station has a list's spectrum ready before the list.
      latest = await get('api/lines');
      view = await this.fetchView(range, columns);
    }
    if (!latest) {
      return;
    }
    // After a restart without a journal, the numbers begin anew.
    const known = latest.run === this.run ? this : {rows: []};
    const news = await fetchStrips(null, known.rows[0]?.seq ?? -1);
    const rows = [...news.rows.map(strip => new Row(strip)), ...known.rows.filter(row => row.seq >= news.oldest)];
    await this.fetchDetail(rows, range);
    const stack = await get('page/stack', {after: known.stack?.seq ?? -1}) || known.stack;
    // The table goes with the plot, unless a later frame is flagged otherwise: it may have no spectrum.
    const later =
        view && latest.seq > view.list.seq && latest.mode !== 'stack' && latest.flags.join() !== view.list.flags.join();
    if (!this.paused) {
      Object.assign(
          this, {view, list: later || !view ? latest : view.list, stack, rows, run: latest.run, latestSeq: latest.seq});
    }
  }

  async fetchHeld(health, range, columns) {
    try {
      if (health.run !== this.run) {
        throw new Refusal('The station has restarted since the pause, so this picture cannot be refined.');
      }
      this.view = await this.fetchView(range, columns, {seq: this.view.list.seq});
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
