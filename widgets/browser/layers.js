// Draws the layers that scene.py describes, and reads values off them.
import { clamp, search } from "./plot.js";

const STEPS_PER_DECIBEL = 2;
const DARKEST = 0.85; // so that marks show on a spectrogram
const bitmaps = new WeakMap();

// The indices of a layer's points that are in view, if they run along the time axis.
function visible(plot, { x }, onTimeAxis) {
  if (!onTimeAxis) return [0, x.length];
  return [Math.max(search(x, plot.x[0]) - 1, 0), Math.min(search(x, plot.x[1]) + 1, x.length)];
}

function stroke(plot, first, stop, xAt, y) {
  const { pen } = plot;
  let joined = false;
  pen.beginPath();
  for (let k = first; k < stop; k++) {
    const [across, down] = [plot.across(xAt(k)), plot.down(y(k))];
    const known = Number.isFinite(across + down);
    if (known) pen[joined ? "lineTo" : "moveTo"](across, down);
    joined = known;
  }
  pen.stroke();
}

function line(plot, layer, [first, stop]) {
  stroke(plot, first, stop, (k) => layer.x[k], (k) => layer.y[k]);
}

// With a point every few pixels, columns look like the outline and take a tenth of the time.
function band(plot, { x, y, upper }, [first, stop]) {
  const { pen } = plot;
  if (stop - first > Math.max(plot.width / 4, 120)) {
    for (let k = first; k < stop - 1; k++) {
      const [left, right, top] = [plot.sharp(plot.across(x[k])), plot.sharp(plot.across(x[k + 1])), plot.down(upper[k])];
      if (right > left && Number.isFinite(top)) plot.fill(left, top, right - left, plot.down(y[k]) - top);
    }
    return;
  }
  pen.beginPath();
  for (let start = first, k = first; k <= stop; k++) {
    if (k < stop && Number.isFinite(y[k] + upper[k])) continue;
    for (let i = start; i < k; i++) pen[i > start ? "lineTo" : "moveTo"](plot.across(x[i]), plot.down(y[i]));
    for (let i = k - 1; i >= start; i--) pen.lineTo(plot.across(x[i]), plot.down(upper[i]));
    start = k + 1;
  }
  pen.fill();
}

// A dot that is too high stays at the top edge.
function dots(plot, { kind, x, y, width }, [first, stop]) {
  const { pen } = plot;
  pen.lineWidth = 1.5;
  for (let k = first; k < stop; k++) {
    const [across, down] = [plot.across(x[k]), Math.max(plot.down(y[k]), plot.top + width / 2 + 1)];
    if (stop - first > 150) {
      plot.fill(across - width / 3, down - width / 3, width / 1.5, width / 1.5);
    } else {
      pen.beginPath();
      pen.arc(across, down, width / 2, 0, 2 * Math.PI);
      pen[kind === "rings" ? "stroke" : "fill"]();
    }
  }
}

// Many samples to a pixel are drawn as the column between their extremes.
function wave(plot, { x, y }, _, scaled) {
  const step = (x[1] - x[0]) / (y.length - 1);
  const index = (time) => clamp(Math.floor((time - x[0]) / step), 0, y.length - 1);
  const [first, stop] = [index(plot.x[0]), Math.min(index(plot.x[1]) + 2, y.length)];
  let peak = scaled ? 1e-30 : 1;
  for (let k = first; scaled && k < stop; k++) peak = Math.max(peak, Math.abs(y[k]));
  if ((plot.x[1] - plot.x[0]) / step < 1.5 * plot.width) {
    stroke(plot, first, stop, (k) => x[0] + k * step, (k) => y[k] / peak);
    return;
  }
  const column = 1 / plot.ratio;
  const right = Math.min(plot.right, plot.across(x[1]));
  for (let left = Math.max(plot.left, Math.round(plot.across(x[0]))); left < right; left += column) {
    let [low, high] = [Infinity, -Infinity];
    for (let k = index(plot.xAt(left)), last = index(plot.xAt(left + column) + step / 2); k <= last; k++) {
      low = Math.min(low, y[k]);
      high = Math.max(high, y[k]);
    }
    const top = plot.down(high / peak);
    plot.fill(left, top, column, plot.down(low / peak) - top);
  }
}

function bitmap(layer, theme) {
  if (bitmaps.get(layer)?.theme === theme) return bitmaps.get(layer).canvas;
  const { shape, bytes } = layer.pixels;
  const palette = Uint32Array.from({ length: 256 }, (_, below) => {
    const share = Math.max(1 - below / (STEPS_PER_DECIBEL * layer.width), 0);
    return new Uint32Array(Uint8Array.of(...theme.shade(DARKEST * share ** 2), 255).buffer)[0];
  });
  const data = new ImageData(shape[1], shape[0]);
  const pixels = new Uint32Array(data.data.buffer);
  const levels = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  for (let k = 0; k < pixels.length; k++) pixels[k] = palette[levels[k]];
  const canvas = Object.assign(document.createElement("canvas"), { width: shape[1], height: shape[0] });
  canvas.getContext("2d", { alpha: false }).putImageData(data, 0, 0);
  bitmaps.set(layer, { theme, canvas });
  return canvas;
}

function image(plot, layer) {
  const [left, top] = [plot.across(layer.x[0]), plot.down(layer.y[1])];
  plot.pen.drawImage(bitmap(layer, plot.theme), left, top, plot.across(layer.x[1]) - left, plot.down(layer.y[0]) - top);
}

function levels(plot, { y }) {
  for (const level of y) stroke(plot, 0, 2, (k) => plot.x[k], () => level);
}

function lines(plot, { x, width, dashed }) {
  for (const place of x) plot.upright(place, width, dashed);
}

function spans(plot, { x }) {
  for (let k = 0; k < x.length; k += 2) plot.span(x[k], x[k + 1]);
}

const DRAWERS = { line, band, dots, rings: dots, wave, image, levels, lines, spans };

export function drawLayers(plot, layers, { x, scaled }) {
  const { pen, theme } = plot;
  for (const layer of layers) {
    const colour = theme.colour(layer.colour);
    Object.assign(pen, { fillStyle: colour, strokeStyle: colour, globalAlpha: layer.alpha, lineJoin: "bevel" });
    pen.lineWidth = layer.width;
    pen.setLineDash(layer.dashed ? [6, 4] : []);
    DRAWERS[layer.kind](plot, layer, visible(plot, layer, !x), scaled);
  }
  pen.globalAlpha = 1;
  pen.setLineDash([]);
}

export function worded(form, value) {
  const digits = Math.abs(value) >= 50 ? value.toFixed(0) : value.toFixed(Math.abs(value) >= 5 ? 1 : 2);
  return form.replace("{}", digits.replace("-", "−"));
}

// What a layer has at a time, or within `reach` of it, in words; "" for nothing.
export function readOff({ kind, x, y, readout }, time, reach) {
  if (!readout || !x.length) return "";
  let value;
  if (kind === "wave") {
    value = y[Math.round(((time - x[0]) / (x[1] - x[0])) * (y.length - 1))];
  } else {
    const next = Math.min(search(x, time), x.length - 1);
    const nearest = next && time - x[next - 1] < x[next] - time ? next - 1 : next;
    if (Math.abs(x[nearest] - time) <= reach) value = y[nearest];
  }
  return Number.isFinite(value) ? worded(readout, value) : "";
}

// The level of a spectrogram at a point, in decibels below its peak.
export function levelAt({ x, y, pixels: { shape, bytes } }, time, frequency) {
  const row = Math.floor(((y[1] - frequency) / (y[1] - y[0])) * shape[0]);
  const column = Math.floor(((time - x[0]) / (x[1] - x[0])) * shape[1]);
  if (row < 0 || row >= shape[0] || column < 0 || column >= shape[1]) return "";
  return `${Math.round(-bytes.getUint8(row * shape[1] + column) / STEPS_PER_DECIBEL)} dB`.replace("-", "−");
}
