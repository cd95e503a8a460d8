// A line's power in each slice of a stack, with the fitted decay.
import {frame, inside, plot} from './axes.js';

export function drawCourse(canvas, course, view) {
  const {times_s: times, powers, sigmas, fitted} = course;
  const top = Math.max(...powers.map((power, i) => power + sigmas[i]), ...fitted);
  const unit = 10 ** Math.floor(Math.log10(top));
  const bottom = Math.min(0, ...powers.map((power, i) => power - sigmas[i]));
  const p = plot(canvas, view.s, [bottom - 0.03 * top, 1.08 * top], {logX: view.logTime});
  const {pen, box, x, y} = p;
  inside(p, () => {
    pen.fillStyle = '#c8ced6';
    pen.fillRect(box.x, y.pixel(0), box.width, 1);
    pen.strokeStyle = '#c2410c';
    pen.lineWidth = 2;
    pen.beginPath();
    times.forEach((time, i) => pen.lineTo(x.pixel(time), y.pixel(fitted[i])));
    pen.stroke();
    pen.fillStyle = '#1f5fbf';
    times.forEach((time, i) => {
      const upper = y.pixel(powers[i] + sigmas[i]);
      pen.fillRect(x.pixel(time) - 0.5, upper, 1, y.pixel(powers[i] - sigmas[i]) - upper);
      pen.fillRect(x.pixel(time) - 2.5, y.pixel(powers[i]) - 2.5, 5, 5);
    });
  });
  frame(p, ['Time since injection / s', 1], [`Power / ${unit.toExponential(0)}`, unit]);
}
