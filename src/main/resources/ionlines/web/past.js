// A period of the journal, and one of its lists. It is a scene, as live.js describes.
import {Marks} from './marks.js';
import {lineAt} from './readout.js';
import {get, Refusal} from './station.js';
import {dateAndTime, decibels} from './text.js';

const LINE_FIELDS = ['frequency_hz', 'frequency_sigma_hz', 'power', 'track'];

// The list that stands for one slot of the period. A slot without a list has only its time. A row has the flags of
// all lists in its slot, and opens the first that has one.
class Row {
  constructor(timeS, list, flagged, restart) {
    Object.assign(this, {timeS, list, restart, flags: flagged.map(({name}) => name), seq: (flagged[0] || list)?.seq});
  }

  // Returns the dB of the strongest line in equal steps of a range. A line takes two steps, to be seen.
  levels([lowHz, highHz], count) {
    const levels = new Float32Array(count).fill(this.list ? -Infinity : NaN);
    for (const line of this.list ? this.list.lines : []) {
      const after = Math.round((line.frequency_hz - lowHz) / (highHz - lowHz) * count);
      for (let x = Math.max(0, after - 1); x <= Math.min(count - 1, after); x++) {
        levels[x] = Math.max(levels[x], decibels(line.power));
      }
    }
    return levels;
  }
}

export class Past {
  // It opens with a list, if it is given one.
  constructor(fromS, seconds, list, redraw) {
    Object.assign(this, {fromS, seconds, redraw, slots: [], lists: 0, damage: 0, changes: 0, open: true});
    Object.assign(
        this, {marks: new Marks(), lastSeq: -1}, list && {list, view: {kind: 'stored', list}, wantedSeq: list.seq});
    this.tell('Searching the journal.');
  }

  close() {
    this.open = false;
  }

  tell(notice) {
    this.notice = notice;
    this.changes++;
  }

  async attempt(work) {
    try {
      await work();
    } catch (error) {
      this.tell(error instanceof Refusal ? error.message : 'The station did not answer. Choose the time again.');
    }
    this.redraw();
  }

  // The station searches in steps, so that none keeps it long, and the picture fills as they come.
  search() {
    return this.attempt(async () => {
      let step = {};
      do {
        const resume = step.resume === undefined ? {} : {resume: step.resume};
        step = await get('page/period', {from_s: this.fromS, seconds: this.seconds, ...resume});
        this.add(step);
        if (this.wantedSeq === undefined && this.lists > 0) {
          await this.select(this.found().pop().seq);
        }
        this.tell(
            step.resume === undefined ? this.verdict(step) :
                                        `Searching the journal: ${Math.floor(100 * step.searched)}%.`);
        this.redraw();
      } while (this.open && step.resume !== undefined);
    });
  }

  add(step) {
    this.slots.length = step.slots;
    this.lists += step.lists;
    this.damage += step.damage;
    this.marks.add(step.marks);
    this.firstSeq = step.first_seq;
    this.reach(step.last_seq);
    for (const list of step.rows) {
      list.lines = list.power.map((unused, i) => Object.fromEntries(LINE_FIELDS.map(name => [name, list[name][i]])));
      const known = this.slots[list.slot];
      this.slots[list.slot] = known && known.time_s < list.time_s ? known : list;
    }
  }

  // Notes that the journal has grown up to a list.
  reach(seq = -1) {
    this.lastSeq = Math.max(this.lastSeq, seq);
  }

  // A list whose source tells no time is filed under that of its storing, which only the rows know.
  listTimeS() {
    if (this.list?.time) {
      return Date.parse(this.list.time) / 1000;
    }
    return this.list && this.found().filter(list => list.seq <= this.list.seq).pop()?.time_s;
  }

  verdict(step) {
    const beginning =
        step.beginning_s === undefined ? 'It is empty.' : `Its first list is of ${dateAndTime(step.beginning_s)}.`;
    const damage = this.damage > 0 ? 'Damaged records were skipped; the command “journal export” names them.' : '';
    return this.lists > 0 ? damage : `The journal holds no list of this period. ${beginning} ${damage}`;
  }

  found() {
    return this.slots.filter(Boolean);
  }

  // A list that is missing still counts as wanted, so that the next step leads past it.
  select(seq) {
    this.wantedSeq = seq;
    return this.attempt(async () => {
      const list = await get('page/stored', {seq});
      if (seq === this.wantedSeq) {
        Object.assign(this, {list, view: {kind: 'stored', list}});
        this.tell('');
      }
    });
  }

  // The journal holds no spectra, so the span is that of the lines, with a margin.
  span() {
    const all = [...this.found(), this.list].flatMap(list => list.lines.map(line => line.frequency_hz));
    const [low, high] = [Math.min, Math.max].map(end => all.reduce((a, b) => end(a, b), all[0] || 0));
    const margin = 0.02 * (high - low) || 1;
    return [low - margin, high + margin];
  }

  // A list's frequencies have about twelve digits.
  narrowestHz() {
    return 1e-10 * Math.max(...this.span().map(Math.abs));
  }

  waterfall() {
    const slotS = this.seconds / this.slots.length;
    const cut = this.found().some(list => list.left_out > 0) ? ', with their strongest lines' : '';
    const [flagged, restarts] = [this.marks.of('flag'), this.marks.restarts()];
    const rows = Array.from(
        this.slots,
        (list, slot) => new Row(
            this.fromS + slot * slotS, list, flagged.filter(mark => mark.slot === slot),
            restarts.some(mark => mark.slot === slot)));
    const shownS = this.listTimeS();
    return {
      rows: rows.reverse(),
      shown: rows.find(row => shownS >= row.timeS && shownS < row.timeS + slotS),
      sparse: true,
      quantity: 'of line power',
      caption: rows.length === 0 ? '' :
                                   `${this.found().length} of ${this.lists} lists${cut}: the first in each ${
                                       slotS} s. Choose a row to open it. ${this.marks.summary()}`,
    };
  }

  historyOf(choice) {
    const lists = this.found().filter(list => lineAt(choice, list));
    const lines = lists.map(list => lineAt(choice, list));
    return {
      time_s: lists.map(list => list.time_s),
      ...Object.fromEntries(LINE_FIELDS.map(name => [name, lines.map(line => line[name])]))
    };
  }
}
