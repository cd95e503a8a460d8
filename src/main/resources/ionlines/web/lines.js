// A list as text: its heading, and the table of its lines.
import {flagMeanings, lineColumns} from './columns.js';
import {linesIn} from './spectrum.js';
import {fillTable, revealChosen} from './table.js';
import {byId, element, grouped, hertz, joined} from './text.js';

// A crowded ring fits. More would make a phone slow.
export const MAX_ROWS = 500;
const COLUMNS = lineColumns(grouped);
// The table scrolls to the chosen line only when one of these changes, and is otherwise the user's.
let revealed = {};

// Shows the strongest lines in a range, of those that a search `passes`.
export function showLines(lines, passes, range, choice, chosen, choose) {
  const inRange = linesIn(lines, range).filter(passes);
  const shown = inRange.sort((a, b) => (b === chosen) - (a === chosen) || b.power - a.power).slice(0, MAX_ROWS);
  shown.sort((a, b) => a.frequency_hz - b.frequency_hz);
  fillTable(byId('lines'), COLUMNS, shown, chosen, choose);
  const flagged = shown.filter(line => line.flags);
  byId('count').textContent = joined(
      shown.length < lines.length ? `${shown.length} of ${lines.length}` : String(lines.length),
      flagged.length > 0 && `${flagged.length} flagged`,
      shown.length < inRange.length && 'zoom in for the weaker ones');
  byId('meanings').textContent = flagMeanings(flagged);
  if ((choice !== revealed.choice || range !== revealed.range) && shown.includes(chosen)) {
    revealed = {choice, range};
    revealChosen(byId('lines'));
  }
}

// Only a periodogram is drawn bin by bin. The trap modes' curves may be finer than the bins of their shot.
function binWidth(list, view) {
  if (view && view.kind === 'periodogram') {
    return `bin width ${hertz(view.bin_hz)}`;
  }
  return view && view.bin_hz && `bin width ${hertz(1 / list.duration_s)}`;
}

export function showFrame(list, view) {
  const time = list && (list.time ? `${list.time.slice(0, 19).replace('T', ' ')} UTC` : `at ${list.start_s} s`);
  byId('frame').textContent = !list ?
      '' :
      joined(
          `${list.mode} list ${list.seq}`, time, binWidth(list, view),
          list.mode === 'stack' ? `${list.injections ?? 0} injections` :
                                  `${list.averages} ${list.averages === 1 ? 'average' : 'averages'}`,
          `${Number(list.duration_s.toPrecision(3))} s`, list.file && list.file.replace(/.*\//, ''),
          view && view.list.seq !== list.seq && `the plots end with list ${view.list.seq}`);
  byId('flags').replaceChildren(...(list ? list.flags : []).map(flag => element('span', flag, 'badge')));
}
