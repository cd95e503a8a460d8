// The latest stack. It has a place of its own, since a frame follows it at once.
import {flagMeanings, lineColumns} from './columns.js';
import {MAX_ROWS} from './lines.js';
import {fillTable} from './table.js';
import {byId, dateAndTime, grouped, joined} from './text.js';

// Shows the lines that `passes`; if they are too many, those that decay fastest.
export function showStack(stack, passes, choose) {
  byId('stack').hidden = !stack;
  if (stack) {
    const lines = stack.lines.filter(passes)
                      .sort((a, b) => (b.decay_per_s ?? 0) - (a.decay_per_s ?? 0))
                      .slice(0, MAX_ROWS)
                      .sort((a, b) => a.frequency_hz - b.frequency_hz);
    byId('stack-title').textContent = joined(
        `list ${stack.seq}`, `${stack.injections ?? 0} injections`,
        stack.passed_over > 0 && `${stack.passed_over} passed over`,
        stack.time && `from ${dateAndTime(Date.parse(stack.time) / 1000)}`,
        `${lines.length < stack.lines.length ? `${lines.length} of ` : ''}${stack.lines.length} lines`,
        stack.flags.length > 0 && `flagged ${stack.flags.join(', ')}`);
    fillTable(byId('stack-lines'), lineColumns(grouped), lines, undefined, choose);
    byId('stack-meanings').textContent = flagMeanings(lines);
  }
}
