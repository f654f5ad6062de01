// The review of a corpus run: its bar, its queue, and the speaker's vowel chart.
import { Chart } from "../../browser/chart.js";
import { assign, box, button, element, fold, refill, write } from "../../browser/dom.js";

const REACH = 12; // Pixels within which a click hits a token on the chart.
const SIGNS = { accept: "✓", exclude: "✗" };

export const REVIEW_HINTS = {
  Review: "A accepts the token and X excludes it; both go on to the next. U clears its verdict. ↓ and ↑ go through the queue, and Ctrl+Z takes back the last verdict. 1 to 4 and a click point at that formant. To change a label here, double-click it.",
};

export class Review {
  list = element("ol", { className: "tvar-queue", ariaLabel: "Queue" });
  #fields = {};
  #progress = element("span", { className: "tvar-count" });
  #what = element("b");
  #reason = element("span");
  #account = element("p", { className: "tvar-account" });
  account = fold("Account for a paper", this.#account);
  #update;
  #whyOutdated = element("span");
  #outdated = box("tvar-message tvar-warning tvar-outdated", this.#whyOutdated);
  #chart;
  #parts;
  #shown = null;

  constructor(parts, model) {
    const { shell } = (this.#parts = parts);
    const act = (caption, title, action) => button(caption, title, () => this.#andFocus(action));
    this.#update = act("Update tables", "Run annotate again on what has changed", () => shell.ask("update"));
    this.#outdated.append(act("Update them now", "It goes on from where it stopped", () => shell.ask("update")));
    const choosing = [
      this.#field("order", element("select", { ariaLabel: "Queue" })),
      ...["speaker", "label", "word"].flatMap((name) => this.#narrowing(name, model)),
      ...["size", "seed"].map((name) => element("label", {}, `${name} `, this.#field(name, element("input", { type: "text", className: "tvar-number" })))),
    ];
    const judging = [
      act("Accept (A)", "", () => this.judge("accept")),
      act("Exclude (X)", "", () => this.judge("exclude")),
      act("↑", "The previous token in the queue", () => this.step(false)),
      act("↓", "The next token in the queue", () => this.step(true)),
    ];
    this.node = box(
      "tvar-review",
      this.#outdated,
      box("tvar-row", box("tvar-group", ...choosing), this.#progress, this.#update),
      box("tvar-row tvar-token", box("tvar-group", ...judging), box("", this.#what, this.#reason)),
    );
    this.#chart = new Chart(shell);
    this.chart = this.#chart.node;
    this.#chart.ondraw = (plot) => this.#nameVowels(plot);
    this.#chart.canvas.onclick = (event) => this.#open(this.#tokenAt(event));
    this.#chart.canvas.onpointermove = (event) => (this.#chart.canvas.style.cursor = this.#tokenAt(event) === null ? "" : "pointer");
  }

  get #frame() {
    return this.#parts.shell.frame.review;
  }

  get keys() {
    const arming = [1, 2, 3, 4].map((number) => [number, () => this.#parts.toolbar.arm(number)]);
    return {
      A: () => this.judge("accept"),
      X: () => this.judge("exclude"),
      U: () => this.judge(""),
      ArrowDown: () => this.step(true),
      ArrowUp: () => this.step(false),
      ...Object.fromEntries(arming),
    };
  }

  judge(verdict) {
    this.#parts.shell.ask("verdict", { row: this.#frame.current.row, verdict });
  }

  step(forwards) {
    this.#parts.shell.ask("step", { forwards });
  }

  show({ choice, orders, progress, lines, current, chart, account, tier, outdated, has_changes: hasChanges, is_done: isDone }) {
    refill(this.#fields.order, orders, () => Object.entries(orders).map(([value, caption]) => element("option", { value }, caption)));
    for (const [name, field] of Object.entries(this.#fields)) {
      if (document.activeElement !== field) assign(field, { value: `${choice[name]}` });
    }
    for (const name of ["size", "seed"]) assign(this.#fields[name].parentNode, { hidden: choice.order !== "sample" });
    write(this.#progress, hasChanges ? `${progress}; the tables lack your last changes` : progress);
    write(this.#what, `${SIGNS[current.verdict] ?? ""} ${current.what}`);
    write(this.#reason, current.reason && `: ${current.reason}`);
    write(this.#account, account);
    write(this.#whyOutdated, outdated);
    assign(this.#outdated, { hidden: !outdated });
    if (isDone && this.#shown?.isDone === false) this.account.open = true;
    refill(this.list, [lines, current.row], () => lines.map((line) => this.#line(line, line.row === current.row)));
    this.#chart.show(chart.panel);
    if (this.#shown?.row !== current.row) {
      this.#parts.timeline.activeKey = tier;
      this.#parts.shell.player.stop();
    }
    this.#shown = { row: current.row, isDone };
  }

  #andFocus(action) {
    action();
    this.#parts.picture.canvas.focus({ preventScroll: true });
  }

  #open(row) {
    if (row !== null) this.#andFocus(() => this.#parts.shell.ask("token", { row }));
  }

  #field(name, field) {
    const isNumber = ["size", "seed"].includes(name);
    const value = () => (isNumber && /^\d+$/.test(field.value.trim()) ? Number(field.value) : field.value);
    field.onchange = () => this.#andFocus(() => this.#parts.shell.ask("choose", { [name]: value() }));
    return (this.#fields[name] = field);
  }

  #narrowing(name, model) {
    const options = element("datalist", { id: `tvar-${name}-${Math.random().toString(36).slice(2)}` });
    const fill = () => options.replaceChildren(...model.get("lists")[name].map((value) => element("option", { value })));
    const field = element("input", { type: "text", className: "tvar-narrow", placeholder: `Any ${name}`, ariaLabel: name });
    field.setAttribute("list", options.id);
    model.on("change:lists", fill);
    fill();
    return [this.#field(name, field), options];
  }

  #line({ row, what, where, reason, verdict, corrected }, isCurrent) {
    const head = element("b", {}, `${SIGNS[verdict] ?? ""}${corrected ? "✎" : ""} ${what}`);
    const line = element("li", { title: `${where}\n${reason}`, onclick: () => this.#open(row) }, head, box("", reason));
    return Object.assign(line, { ariaCurrent: `${isCurrent}`, className: verdict ? "tvar-checked" : "" });
  }

  #tokenAt({ offsetX, offsetY }) {
    const [{ plot }, { rows, x, y }] = [this.#chart, this.#frame.chart.tokens];
    let best = { row: null, distance: REACH };
    rows.forEach((row, k) => {
      const distance = Math.hypot(plot.across(x[k]) - offsetX, plot.down(y[k]) - offsetY);
      if (distance < best.distance) best = { row, distance };
    });
    return best.row;
  }

  #nameVowels(plot) {
    plot.pen.font = "bold 15px system-ui, sans-serif";
    for (const [name, x, y, colour] of this.#frame.chart.names) plot.text(name, plot.across(x), plot.down(y) - 13, "center", plot.theme.colour(colour));
  }
}
