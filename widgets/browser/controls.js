import { box, element, fold, onEnter, refill } from "./dom.js";

function menu(control, set) {
  const options = control.options.map((caption) => element("option", {}, caption));
  const select = element("select", { onchange: () => set(select.selectedIndex) }, ...options);
  return {
    node: element("label", {}, element("span", {}, control.label), select),
    show: ({ value }) => (select.selectedIndex = value),
  };
}

// A slider, and a field in which any number of its range can be typed.
function number(control, set) {
  const { stops, label } = control;
  const slider = element("input", { type: "range", ariaLabel: label });
  const field = element("input", { type: "text", inputMode: "decimal", ariaLabel: label });
  let shown = "";
  slider.oninput = () => set((field.value = shown = `${stops ? stops[slider.value] : slider.value}`));
  field.onchange = () => field.value !== shown && set((shown = field.value));
  onEnter(field, field.onchange);
  return {
    node: element("div", {}, element("span", {}, label), field, slider),
    show({ value, low, high, step }) {
      const range = stops ? { min: 0, max: stops.length - 1, step: 1 } : { min: low, max: high, step };
      Object.assign(slider, range, { value: stops ? stops.findIndex((stop) => stop >= value) : value });
      if (field.value === shown) field.value = shown = `${value}`; // Else the user is typing.
    },
  };
}

export class Controls {
  #made = new Map();
  #open = box("tvar-settings");
  #folded = box("tvar-settings");
  #shell;
  node = this.#open;
  more = fold("More settings", this.#folded);

  constructor(shell) {
    this.#shell = shell;
  }

  show(controls) {
    for (const control of controls) {
      const { name, help } = control;
      if (!this.#made.has(name)) {
        const set = (value) => this.#shell.ask("set", { name, value }, { topic: name });
        const made = (control.options ? menu : number)(control, set);
        Object.assign(made.node, { className: "tvar-setting", title: help });
        this.#made.set(name, made);
      }
      if (!this.#shell.channel.isWaitingFor(name)) this.#made.get(name).show(control);
    }
    for (const [node, folded] of [[this.#open, false], [this.#folded, true]]) {
      const names = controls.filter((control) => control.folded === folded).map(({ name }) => name);
      const focused = document.activeElement;
      refill(node, names, () => names.map((name) => this.#made.get(name).node));
      if (focused !== document.activeElement && node.contains(focused)) focused.focus();
    }
    this.more.hidden = !this.#folded.children.length;
  }
}
