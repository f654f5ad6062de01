// A box on a canvas with a range on each axis. Lengths are in CSS pixels.
export const FONT = "12px system-ui, sans-serif";

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// The first index whose value is not below `value`.
export function search(sorted, value) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

// Round numbers within a range, about `count` of them, each with its text.
export function ticks([one, other], count) {
  const [low, high] = [Math.min(one, other), Math.max(one, other)];
  const rough = (high - low) / Math.max(count, 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const decimals = clamp(-Math.floor(Math.log10(step) + 1e-9), 0, 9);
  const found = [];
  for (let k = Math.ceil(low / step - 1e-9); k * step <= high + 1e-9 * step; k++) {
    found.push([k * step, (k * step + 0).toFixed(decimals).replace("-", "−")]);
  }
  return found;
}

// Gives a canvas one pixel for each of the screen's, and clears it.
export function prepared(canvas, width, height, theme) {
  const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
    Object.assign(canvas.style, { width: `${across / devicePixelRatio}px`, height: `${down / devicePixelRatio}px` });
  }
  const pen = canvas.getContext("2d", { alpha: false });
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  Object.assign(pen, { font: FONT, fillStyle: theme.paper });
  pen.fillRect(0, 0, width + 1, height + 1);
  return pen;
}

export class Plot {
  constructor(pen, theme, box, x, y) {
    [this.pen, this.theme, this.x, this.y] = [pen, theme, x, y];
    [this.left, this.top, this.width, this.height] = [box.left, box.top, box.width, box.height];
    this.ratio = devicePixelRatio; // Asking the window is slow.
    this.right = this.left + this.width;
    this.bottom = this.top + this.height;
  }

  across(x) {
    return this.left + ((x - this.x[0]) / (this.x[1] - this.x[0])) * this.width;
  }

  down(y) {
    return this.bottom - ((y - this.y[0]) / (this.y[1] - this.y[0])) * this.height;
  }

  xAt(across) {
    return this.x[0] + ((across - this.left) / this.width) * (this.x[1] - this.x[0]);
  }

  yAt(down) {
    return this.y[0] + ((this.bottom - down) / this.height) * (this.y[1] - this.y[0]);
  }

  sharp(length) {
    return Math.round(length * this.ratio) / this.ratio;
  }

  clipped(draw) {
    const { pen } = this;
    pen.save();
    pen.beginPath();
    pen.rect(this.sharp(this.left), this.sharp(this.top), this.sharp(this.width), this.sharp(this.height));
    pen.clip();
    draw();
    pen.restore();
  }

  // A rectangle on whole pixels of the screen, which is sharp and quick.
  fill(left, top, width, height) {
    const least = 1 / this.ratio;
    this.pen.fillRect(this.sharp(left), this.sharp(top), Math.max(this.sharp(width), least), Math.max(this.sharp(height), least));
  }

  span(start, end, top = this.top, height = this.height) {
    const [left, right] = [start, end].map((x) => this.sharp(clamp(this.across(x), this.left - 9, this.right + 9)));
    if (right >= this.left && left <= this.right) this.fill(left, top, right - left, height);
  }

  upright(x, width, dashed = false) {
    const left = this.across(x) - width / 2;
    if (left < this.left - width || left > this.right) return;
    if (!dashed) this.fill(left, this.top, width, this.height);
    else for (let top = this.top; top < this.bottom; top += 10) this.fill(left, top, width, 6);
  }

  text(words, left, top, align = "center", colour = this.theme.ink) {
    Object.assign(this.pen, { textAlign: align, textBaseline: "middle", fillStyle: colour });
    this.pen.fillText(words, left, top);
  }

  frame() {
    this.pen.fillStyle = this.theme.rule;
    for (const top of [this.top, this.bottom]) this.fill(this.left, top, this.width + 1, 1);
    for (const left of [this.left, this.right]) this.fill(left, this.top, 1, this.height);
  }

  // With `inside`, numbers at the very ends are left out, since panels above and below have theirs.
  yAxis(label, numbered, labelLeft, inside = false) {
    for (const [value, words] of numbered ? ticks(this.y, Math.max(this.height / 38, 3)) : []) {
      const top = this.down(value);
      if (inside && (top < this.top + 5 || top > this.bottom - 5)) continue;
      this.text(words, this.left - 6, top, "right", this.theme.faint);
      this.fill(this.left - 3, top, 3, 1);
    }
    this.pen.save();
    this.pen.translate(labelLeft, this.top + this.height / 2);
    this.pen.rotate(-Math.PI / 2);
    this.text(label, 0, 0);
    this.pen.restore();
  }

  xAxis(spacing) {
    const edge = this.pen.canvas.width / this.ratio;
    for (const [value, words] of ticks(this.x, Math.max(this.width / spacing, 2))) {
      const left = this.across(value);
      const middle = Math.min(left, edge - this.pen.measureText(words).width / 2);
      this.text(words, middle, this.bottom + 13, "center", this.theme.faint);
      this.fill(left, this.bottom, 1, 4);
    }
  }
}
