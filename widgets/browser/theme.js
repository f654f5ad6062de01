// The kernel names the colours of a light page. These stand in for the two that a dark one would swallow.
const INK = "#222222";
const PAPER = "#FFFFFF";
const BLUE = "#0072B2";
const LIGHT = { paper: [255, 255, 255], ink: [34, 34, 34], faint: "#666666", rule: "#BBBBBB" };
const DARK = { paper: [17, 17, 17], ink: [228, 228, 228], faint: "#AAAAAA", rule: "#555555" };

export function themeOf(node) {
  const [red, green, blue] = (getComputedStyle(node).color.match(/[\d.]+/g) ?? [0, 0, 0]).map(Number);
  const dark = red + green + blue > 382;
  const { paper, ink, faint, rule } = dark ? DARK : LIGHT;
  const swaps = { [INK]: `rgb(${ink})`, [PAPER]: `rgb(${paper})`, [BLUE]: dark ? "#56B4E9" : BLUE };
  node.dataset.theme = dark ? "dark" : "light";
  return {
    key: `${dark} ${devicePixelRatio}`,
    paper: swaps[PAPER],
    ink: swaps[INK],
    faint,
    rule,
    colour: (name) => swaps[name] ?? name,
    // From the paper's colour at 0 to the ink's at 1, as red, green and blue.
    shade: (share) => paper.map((value, k) => Math.round(value + share * (ink[k] - value))),
  };
}
