// Turns a mouse or a finger on the plots into hovering, picking and selecting.
import {byId} from './text.js';

// In CSS pixels: how far a pointer may stray in a pick, and how far from a line it still means that line.
const REACH = {
  mouse: 5,
  pen: 8,
  touch: 12
};

// Each action gets places across the frequency axis as shares of it, from 0 to 1.
export function watchPointer(panel, actions) {
  const selection = byId('selection');
  let start;
  const place = event => {
    const {left, width} = byId('guides').getBoundingClientRect();
    const share = Math.max(0, Math.min(1, (event.clientX - left) / width));
    return {share, reach: (REACH[event.pointerType] || REACH.mouse) / width, clientY: event.clientY};
  };
  const dragged = here => Math.abs(here.share - start.share) > here.reach;
  const end = () => {
    start = undefined;
    selection.style.width = 0;
  };
  panel.onpointerdown = event => {
    // A second finger means a pinch, which is the browser's.
    start = event.isPrimary && event.button === 0 ? place(event) : undefined;
    panel.setPointerCapture(event.pointerId);
  };
  panel.onpointermove = event => {
    const here = place(event);
    if (start && dragged(here)) {
      selection.style.left = `${100 * Math.min(start.share, here.share)}%`;
      selection.style.width = `${100 * Math.abs(here.share - start.share)}%`;
    }
    actions.hover(event.pointerType === 'touch' ? undefined : here);
  };
  panel.onpointerup = event => {
    const here = place(event);
    if (start && dragged(here)) {
      actions.select(Math.min(start.share, here.share), Math.max(start.share, here.share));
    } else if (start) {
      actions.pick(here);
    }
    end();
  };
  panel.onpointercancel = end;
  panel.onpointerleave = () => actions.hover(undefined);
}
