// Frequency against time, newest at the top. Rows are equally high, whatever time lies between them.
import {byId, clock, element} from './text.js';

const PALETTE = [[13, 8, 60], [84, 39, 143], [204, 71, 120], [248, 149, 64], [252, 253, 191]];
const NO_DATA = [88, 94, 104, 255];
const SHADES = 256;
// So that noise alone is not stretched over all colours.
const MIN_RANGE_DB = 6;
// So that the first few rows do not fill the picture.
const MIN_ROWS = 20;
// Room for half a label above and below, in CSS pixels.
const MARGIN = 6;
const LABEL_PITCH = 34;

// The colours change fastest at the bottom, where the weak lines are.
const COLOURS = Array.from({length: SHADES}, (unused, shade) => {
  const place = (shade / SHADES) ** 0.7 * (PALETTE.length - 1);
  const [below, above] = PALETTE.slice(Math.floor(place));
  return [...below.map((part, i) => part + (above[i] - part) * (place % 1)), 255];
});

// A source that does not say when it began has only the seconds since its start.
export function timeOf(row, decimals) {
  return row.timeS === undefined ? `${row.startS.toFixed(Math.max(1, decimals))} s` : clock(row.timeS, decimals);
}

// Simulated samples are no event.
export function troubles(row) {
  return row.flags.filter(flag => flag !== 'simulated');
}

export class Waterfall {
  constructor(canvas) {
    this.canvas = canvas;
  }

  show(waterfall, range, {left, width}) {
    const {canvas} = this;
    const px = devicePixelRatio;
    this.rows = waterfall.rows;
    this.rowHeight = (canvas.clientHeight - 2 * MARGIN) / Math.max(MIN_ROWS, this.rows.length);
    Object.assign(canvas, {width: canvas.clientWidth * px, height: canvas.clientHeight * px});
    const pen = canvas.getContext('2d');
    pen.scale(px, px);
    pen.fillStyle = `rgb(${NO_DATA.slice(0, 3)})`;
    pen.fillRect(left, MARGIN, width, canvas.clientHeight - 2 * MARGIN);
    if (this.rows.length > 0) {
      pen.imageSmoothingEnabled = false;
      const picture =
          this.picture(waterfall, range, Math.max(1, Math.round(width)), (canvas.clientHeight - 2 * MARGIN) * px);
      pen.drawImage(picture, left, MARGIN, width, this.rows.length * this.rowHeight);
      this.drawTimes(pen, left);
      this.drawMarks(pen, left, width, waterfall.shown);
    }
    const zone = this.rows.some(row => row.timeS !== undefined) ? ' Times are UTC.' : '';
    const marks = this.rows.some(row => troubles(row).length > 0) ? ' A mark on the right is a flagged list.' : '';
    byId('depth').textContent = waterfall.caption.trim() + zone + marks;
  }

  // Where rows outnumber the pixels, each pixel shows the highest of them, so that no brief line is lost.
  picture(waterfall, range, width, pixels) {
    const height = Math.min(this.rows.length, Math.floor(pixels));
    const levels = new Float32Array(width * height).fill(NaN);
    let [lowDb, highDb] = [Infinity, -Infinity];
    this.rows.forEach((row, i) => {
      const start = Math.floor(i * height / this.rows.length) * width;
      row.levels(range, width).forEach((level, x) => {
        levels[start + x] = levels[start + x] > level || Number.isNaN(level) ? levels[start + x] : level;
        if (Number.isFinite(level)) {
          lowDb = Math.min(lowDb, level);
          highDb = Math.max(highDb, level);
        }
      });
    });
    // Where there are only lines and no floor, the weakest must stand out from where there is none.
    const marginDb = waterfall.sparse ? Math.max(3, (highDb - lowDb) / 2) : 0;
    lowDb = lowDb < Infinity ? Math.floor(lowDb - marginDb) : 0;
    highDb = Math.ceil(Math.max(highDb, lowDb + MIN_RANGE_DB));
    const image = new ImageData(width, height);
    levels.forEach((level, i) => {
      const shade = Math.max(0, Math.min(SHADES - 1, Math.floor((level - lowDb) / (highDb - lowDb) * SHADES)));
      image.data.set(Number.isNaN(level) ? NO_DATA : COLOURS[shade], 4 * i);
    });
    const bar = element('span', '');
    bar.style.background = `linear-gradient(to right, ${COLOURS.map(colour => `rgb(${colour.slice(0, 3)})`)})`;
    byId('colours').replaceChildren(`${lowDb}`, bar, `${highDb} dB ${waterfall.quantity}.`);
    const picture = Object.assign(document.createElement('canvas'), {width, height});
    picture.getContext('2d').putImageData(image, 0, 0);
    return picture;
  }

  // The labelled rows are a round number apart, and are counted from the oldest, which gives round times in a period.
  drawTimes(pen, left) {
    const rows = this.rows;
    const every = [1, 2, 5, 10, 20, 30, 40, 60].find(count => count * this.rowHeight >= LABEL_PITCH) || rows.length;
    const spanS = Math.abs(rows[0].timeS - rows[rows.length - 1].timeS);
    const decimals = spanS * every < rows.length - 1 ? 1 : 0;
    Object.assign(pen, {fillStyle: '#1c2430', font: '11px system-ui', textAlign: 'right', textBaseline: 'middle'});
    const steps = [...rows.keys()].filter(i => (rows.length - 1 - i) % every === 0);
    // The newest row gets a label too, if there is room.
    for (const i of steps[0] * this.rowHeight > LABEL_PITCH / 2 ? [0, ...steps] : steps) {
      const y = MARGIN + (i + 0.5) * this.rowHeight;
      pen.fillRect(left - 4, Math.floor(y), 4, 1);
      pen.fillText(timeOf(rows[i], decimals), left - 6, y, left - 6);
    }
  }

  drawMarks(pen, left, width, shown) {
    this.rows.forEach((row, i) => {
      const y = MARGIN + i * this.rowHeight;
      if (troubles(row).length > 0) {
        pen.fillStyle = '#e0a000';
        pen.fillRect(left + width + 1, y, 5, Math.max(2, this.rowHeight));
      }
      if (row.restart) {
        pen.fillStyle = '#fff';
        for (let x = left; x + 6 < left + width; x += 12) {
          pen.fillRect(x, y + this.rowHeight - 0.5, 6, 1);
        }
      }
      if (row === shown) {
        pen.fillStyle = '#009988';
        pen.fill(new Path2D(`M${left + width + 7} ${y + this.rowHeight / 2}l8 -5v10z`));
      }
    });
  }

  // Returns the row at a height in the window or, since rows are thinner than a finger, the nearest that has a list.
  rowAt(clientY) {
    const y = clientY - this.canvas.getBoundingClientRect().top - MARGIN;
    const away = row => Math.abs((this.rows.indexOf(row) + 0.5) * this.rowHeight - y);
    const filled = y < -MARGIN ? [] : this.rows.filter(row => row.seq !== undefined);
    return filled.reduce((a, b) => away(b) < away(a) ? b : a, filled[0]);
  }
}
