// Raw plots, which fade like the glow of a radar tube, and the demo's truth.

import { circle, COLOURS, DEGREE } from "../canvas.js";
import { PLOT_SECONDS } from "../picture.js";

/** @import { Scene } from "./scope.js" */

/** Plots come in order of age, so a few steps of brightness mean few changes of state. */
const FADE_STEPS = 12;

/** @param {Scene} scene */
export function drawPlots({ ctx, view, picture, now }) {
  let current = -1;
  ctx.fillStyle = COLOURS.plot;
  for (const plot of picture.plots) {
    const step = Math.ceil(FADE_STEPS * Math.min(1 - (now - plot[0]) / PLOT_SECONDS, 1));
    const left = view.left(plot[1]);
    const top = view.top(plot[2]);
    if (step <= 0 || !view.shows(left, top)) continue;
    if (step !== current) ctx.globalAlpha = 0.85 * (step / FADE_STEPS) ** 1.5;
    current = step;
    ctx.fillRect(Math.round(left) - 1, Math.round(top) - 1, 2, 2);
  }
  ctx.globalAlpha = 1;
}

/** @param {Scene} scene */
export function drawTruth({ ctx, view, picture: { demo }, now }) {
  if (!demo?.truth) return;
  ctx.strokeStyle = COLOURS.truth;
  for (const { x, y, speed, heading } of demo.truth) {
    const flown = speed * (now - demo.time);
    circle(ctx, view.left(x + flown * Math.sin(heading * DEGREE)), view.top(y + flown * Math.cos(heading * DEGREE)), 8);
    ctx.stroke();
  }
}
