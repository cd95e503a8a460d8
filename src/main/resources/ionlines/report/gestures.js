// Turns a mouse or a finger on a plot into hovering, picking and zooming.

// In CSS pixels: how far a pointer may stray in a click.
const STRAY = 8;

/**
 * `drawn` returns the plot as it stands. The actions get places and ranges in the values of its axes, `x` and `y`.
 * A double click is `reset`, which is told how many picks its own clicks have made.
 */
export function watchGestures(canvas, drawn, {hover, pick, zoom, reset}) {
  let press;
  let picks = 0;
  const at = (event) => ({x: drawn().x.value(event.offsetX), y: drawn().y.value(event.offsetY)});
  canvas.onpointerdown = (event) => {
    if (event.isPrimary && event.button === 0) {
      const picture = new OffscreenCanvas(canvas.width, canvas.height);
      picture.getContext('2d').drawImage(canvas, 0, 0);
      press = {event, picture};
      canvas.setPointerCapture(event.pointerId);
    }
  };
  const wipe = () => {
    drawn().pen.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
    drawn().pen.drawImage(
        press.picture, 0, 0, press.picture.width / devicePixelRatio, press.picture.height / devicePixelRatio);
  };
  canvas.onpointercancel = () => {
    if (press) wipe();
    press = undefined;
  };
  canvas.onpointermove = (event) => {
    const {offsetX: x, offsetY: y} = event;
    hover?.(at(event));
    if (press) {
      wipe();
      drawn().pen.strokeStyle = '#00b3c8';
      drawn().pen.strokeRect(x, y, press.event.offsetX - x, press.event.offsetY - y);
    }
  };
  canvas.onpointerup = (event) => {
    if (!press) return;
    const [from, to] = [at(press.event), at(event)];
    const ranges = {};
    // A drag along one axis leaves the other as it is.
    for (const [axis, offset] of [['x', 'offsetX'], ['y', 'offsetY']]) {
      if (Math.abs(event[offset] - press.event[offset]) > STRAY) {
        ranges[axis] = [from[axis], to[axis]].sort((a, b) => a - b);
      }
    }
    wipe();
    press = undefined;
    picks = ranges.x || ranges.y ? 0 : Math.min(2, picks + 1);
    picks ? pick?.(to) : zoom(ranges);
  };
  canvas.ondblclick = () => reset(picks);
}
