// What stands out in a period of the journal: flags, restarts and stacks, among all of its lists.
import {clock} from './text.js';

export class Marks {
  constructor() {
    this.marks = new Map();
  }

  // The steps of a search come in any order, and each has its own first list of a flag or a run.
  add(marks) {
    for (const mark of marks) {
      const key = [mark.kind, mark.name, {flag: mark.slot, stack: mark.seq}[mark.kind]].join();
      this.marks.set(key, this.marks.get(key)?.seq < mark.seq ? this.marks.get(key) : mark);
    }
  }

  of(kind) {
    return [...this.marks.values()].filter(mark => mark.kind === kind).sort((a, b) => a.seq - b.seq);
  }

  // The first run may have begun before the period.
  restarts() {
    return this.of('run').slice(1);
  }

  // Returns a text for each list that stands out, by their numbers.
  lists() {
    const texts = new Map();
    const all = [...this.restarts(), ...this.of('stack'), ...this.of('flag')].sort((a, b) => a.seq - b.seq);
    for (const {kind, name, seq, time_s: timeS} of all) {
      const word = {run: 'restart', stack: 'stack', flag: name}[kind];
      texts.set(seq, texts.has(seq) ? `${texts.get(seq)}, ${word}` : `${clock(timeS)} ${word}`);
    }
    return texts;
  }

  summary() {
    const flags = [...new Set(this.of('flag').map(({name}) => name))];
    const times = this.restarts().map(mark => clock(mark.time_s));
    const listed = times.length > 5 ? `${times.length} times` : `at ${times.join(', ')}`;
    return [
      flags.length > 0 && `Flags in this period: ${flags.join(', ')}.`,
      times.length > 0 && `The station restarted ${listed}; see the dashed ${times.length > 1 ? 'lines' : 'line'}.`,
    ].filter(Boolean)
        .join(' ');
  }
}
