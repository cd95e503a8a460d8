// A table whose rows can be chosen. The report has the same.
import {element} from './text.js';

// Leaves out the columns that no item has. Rows are reused, so that a click or the focus outlives an update.
export function fillTable(table, columns, items, chosen, choose) {
  const used = columns.filter(([, cell], i) => i === 0 || items.some(item => cell(item) !== undefined));
  const heading = element('tr', '');
  heading.append(...used.map(([title]) => element('th', title)));
  table.createTHead().replaceChildren(heading);
  const body = table.tBodies[0] || table.createTBody();
  const rows = [...body.rows];
  rows.slice(items.length).forEach(row => row.remove());
  items.forEach((item, i) => {
    const row = rows[i] || body.appendChild(element('tr', ''));
    row.tabIndex = 0;
    row.className = item === chosen ? 'chosen' : item.flags ? 'flagged' : '';
    row.onclick = () => choose(item);
    row.onkeydown = event => event.key === 'Enter' && choose(item);
    while (row.cells.length > used.length) {
      row.deleteCell(-1);
    }
    used.forEach(
        ([, cell, className = ''], c) =>
            Object.assign(row.cells[c] || row.insertCell(), {textContent: cell(item) ?? '', className}));
  });
}

// Scrolls the table alone: scrollIntoView would also move the page away from the plot.
export function revealChosen(table) {
  const [row, box] = [table.querySelector('.chosen'), table.parentElement];
  if (row &&
      (row.offsetTop < box.scrollTop + row.offsetHeight ||
       row.offsetTop + row.offsetHeight > box.scrollTop + box.clientHeight)) {
    box.scrollTop = row.offsetTop - box.clientHeight / 2;
  }
}
