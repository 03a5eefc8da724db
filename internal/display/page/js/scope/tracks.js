// Track symbols, with their trails, vectors and ellipses.

import { circle, COLOURS, line, TURN } from "../canvas.js";
import { ellipseOf, KINDS, TRAIL_SECONDS } from "../track.js";

/** @import { Track } from "../track.js" */
/** @import { Scene } from "./scope.js" */

export const VECTOR_SECONDS = 60;
/** With more tracks than this in view, symbols shrink and trails become a few dots. */
const CROWD = 300;
/** The dots that all trails of a crowd share. */
const CROWD_DOTS = 6000;
const MAX_CROWD_VECTOR_PIXELS = 14;
const FADE_STEPS = 6;

/**
 * @param {Scene} scene
 * @param {Track[]} tracks Those in view.
 */
export function drawTracks(scene, tracks) {
  const { ctx, picture, settings } = scene;
  const crowded = tracks.length > CROWD;
  if (settings.on.trails && !crowded) for (const track of tracks) drawTrail(scene, track, 0.85);

  for (const kind of KINDS) {
    const group = tracks.filter((track) => track.kind === kind);
    ctx.fillStyle = ctx.strokeStyle = COLOURS[kind];
    if (settings.on.trails && crowded) drawDots(scene, group, Math.min(Math.floor(CROWD_DOTS / tracks.length), 8));
    if (settings.on.ellipses) for (const track of group) drawEllipse(scene, track);
    if (settings.on.vectors) drawVectors(scene, group, crowded ? MAX_CROWD_VECTOR_PIXELS : Infinity);
    for (const track of group) drawSymbol(ctx, track, crowded ? 2 : 4);
  }
  ctx.strokeStyle = COLOURS.bad;
  for (const track of tracks) if (track.emergency) drawRing(ctx, track, 9);
  if (picture.selected && picture.holds(picture.selected)) drawSelection(scene, picture.selected);
}

/**
 * @param {CanvasRenderingContext2D} ctx
 * @param {Track} track
 * @param {number} r Half its size, in pixels.
 */
function drawSymbol(ctx, { kind, left, top }, r) {
  if (kind === "cv") return ctx.fillRect(left - r, top - r, 2 * r, 2 * r);
  if (kind === "coasting") return ctx.strokeRect(left - r, top - r, 2 * r, 2 * r);
  const far = 1.4 * r;
  ctx.beginPath();
  ctx.moveTo(left, top - far);
  if (kind === "ca") {
    ctx.lineTo(left + far, top + r);
    ctx.lineTo(left - far, top + r);
  } else {
    ctx.lineTo(left + far, top);
    ctx.lineTo(left, top + far);
    ctx.lineTo(left - far, top);
  }
  ctx.fill();
}

/**
 * Draws a trail from the symbol backwards, each stretch in the colour of its mode at the time.
 * @param {Scene} scene
 * @param {Track} track
 * @param {number} strength Opacity at the symbol.
 */
function drawTrail({ ctx, view }, { trail, report, left, top }, strength) {
  let stretch = -1;
  ctx.beginPath();
  for (const [time, x, y, kind] of trail.toReversed()) {
    const fade = Math.floor((FADE_STEPS * (report.time - time)) / TRAIL_SECONDS);
    if (fade * KINDS.length + kind !== stretch) {
      stretch = fade * KINDS.length + kind;
      ctx.stroke();
      ctx.beginPath();
      ctx.moveTo(left, top);
      ctx.strokeStyle = COLOURS[KINDS[kind] ?? "coasting"];
      ctx.globalAlpha = strength * Math.max(1 - fade / (FADE_STEPS + 1), 0);
    }
    left = view.left(x);
    top = view.top(y);
    ctx.lineTo(left, top);
  }
  ctx.stroke();
  ctx.globalAlpha = 1;
}

/**
 * @param {Scene} scene
 * @param {Track[]} tracks
 * @param {number} dots For each track.
 */
function drawDots({ ctx, view }, tracks, dots) {
  ctx.globalAlpha = 0.5;
  for (const { trail } of tracks) {
    for (let dot = 1; dot <= dots; dot++) {
      const point = trail[trail.length - 1 - 3 * dot];
      if (point) ctx.fillRect(Math.round(view.left(point[1])), Math.round(view.top(point[2])), 1, 1);
    }
  }
  ctx.globalAlpha = 1;
}

/**
 * @param {Scene} scene
 * @param {Track[]} tracks Of one kind.
 * @param {number} maxPixels The longest that a vector at 250 m/s may be; all shrink alike.
 */
function drawVectors({ ctx, view }, tracks, maxPixels) {
  const reach = Math.min(VECTOR_SECONDS * view.scale, maxPixels / 250);
  if (tracks[0]?.kind === "coasting") ctx.setLineDash([3, 3]);
  // A hairline is much quicker to draw than a line wider than the screen's pixels.
  if (maxPixels < Infinity) ctx.lineWidth = 1 / devicePixelRatio;
  for (const { left, top, vx, vy } of tracks) line(ctx, left, top, left + vx * reach, top - vy * reach);
  ctx.lineWidth = 1;
  ctx.setLineDash([]);
}

/**
 * Draws the 95% ellipse where it holds: at the last report.
 * @param {Scene} scene
 * @param {Track} track
 */
function drawEllipse({ ctx, view }, { report }) {
  const { major, minor, angle } = ellipseOf(report.cov);
  if (major * view.scale < 3) return;
  ctx.beginPath();
  ctx.ellipse(view.left(report.x), view.top(report.y), major * view.scale, minor * view.scale, -angle, 0, TURN);
  ctx.stroke();
}

/**
 * @param {CanvasRenderingContext2D} ctx
 * @param {Track} track
 * @param {number} radius
 */
function drawRing(ctx, { left, top }, radius) {
  ctx.lineWidth = 1.5;
  circle(ctx, left, top, radius);
  ctx.stroke();
  ctx.lineWidth = 1;
}

/**
 * @param {Scene} scene
 * @param {Track} track
 */
function drawSelection(scene, track) {
  const { ctx } = scene;
  ctx.lineWidth = 2;
  drawTrail(scene, track, 1);
  ctx.lineWidth = 1;
  ctx.fillStyle = COLOURS[track.kind];
  ctx.strokeStyle = COLOURS.text;
  drawSymbol(ctx, track, 4);
  drawEllipse(scene, track);
  drawRing(ctx, track, 12);
}
