import { assign, box, button, element, fold, onEnter, write } from "../../browser/dom.js";

export class Toolbar {
  #label = element("input", { type: "text", className: "tvar-label", ariaLabel: "Label" });
  #editing = null; // The row whose label the field shows.
  #ahead = null; // What was typed for a row that the kernel has yet to select.
  #parts;
  #buttons;
  #formants;
  armed = 0; // The formant that the next click on the spectrogram points at.

  constructor(parts) {
    const { shell, timeline, commands, picture } = (this.#parts = parts);
    // The keys go back to the picture, so that Tab plays and does not walk along the buttons.
    const tool = (caption, title, action) =>
      button(caption, title, (event) => {
        action();
        if (event.detail) picture.canvas.focus({ preventScroll: true });
      });
    const { play, undo, redo, afresh } = (this.#buttons = {
      play: tool("", "Play the selection, or from the cursor (Tab)", () => commands.play()),
      undo: tool("Undo", "Ctrl+Z", () => shell.ask("undo")),
      redo: tool("Redo", "Ctrl+Y", () => shell.ask("redo")),
      afresh: tool("Detect afresh", "", () => shell.ask("afresh", { tier: timeline.activeKey })),
    });
    play.className = "tvar-play";
    this.#formants = [1, 2, 3].map((number) => tool(`F${number}`, `Then click where F${number} should be`, () => this.arm(number)));
    this.newTier = this.#newTier();
    const groups = [
      [play],
      [
        tool("All", "Show the whole recording (Ctrl+A)", () => timeline.zoomTo(timeline.limits)),
        tool("In", "Zoom in (Ctrl+I)", () => timeline.zoomStep(0.5)),
        tool("Out", "Zoom out (Ctrl+O)", () => timeline.zoomStep(2)),
        tool("Sel", "Zoom to the selection (Alt+N)", () => commands.zoomToSelection()),
      ],
      [
        tool("Add", "Add a mark at the cursor, or a stretch over the selection, to the red tier (Enter)", () => commands.add()),
        tool("Delete", "Delete the chosen mark, or all of the red tier's in the selection (Delete)", () => commands.delete()),
        undo,
        redo,
      ],
      [
        tool("‹", "The previous doubtful place (Ctrl+Shift+D)", () => shell.ask("doubt", { forwards: false })),
        tool("Next doubt ›", "The next doubtful place (Ctrl+D)", () => shell.ask("doubt", { forwards: true })),
      ],
      [afresh],
      this.#formants,
    ];
    this.node = box("tvar-row", ...groups.map((group) => box("tvar-group", ...group)), this.#label);
    this.#label.onblur = () => this.finishLabel();
    this.#label.onkeydown = (event) => {
      if (event.altKey && event.key.startsWith("Arrow")) picture.canvas.focus({ preventScroll: true }); // keys.js goes on.
      if (event.key === "Escape") this.#label.value = this.#editing?.text ?? "";
      if (!["Enter", "Escape", "Tab"].includes(event.key) || event.isComposing) return;
      event.preventDefault();
      picture.canvas.focus({ preventScroll: true });
    };
  }

  update() {
    const { shell, timeline } = this.#parts;
    const { play, undo, redo, afresh } = this.#buttons;
    write(play, shell.player.isActive ? "■ Stop" : "▶ Play");
    assign(undo, { disabled: !shell.frame.can.undo });
    assign(redo, { disabled: !shell.frame.can.redo });
    assign(afresh, { title: `Put back the detector's own marks ${timeline.hasSelection ? "in the selection" : "everywhere"}` });
    for (const [k, each] of this.#formants.entries()) assign(each, { hidden: !shell.frame.ceilings, ariaPressed: `${this.armed === k + 1}` });
    if (document.activeElement === this.#label) return;
    this.#showLabel();
  }

  #showLabel() {
    const { timeline } = this.#parts;
    const [tier, { row }] = [timeline.active, timeline.chosen];
    this.#editing = row === null ? null : { tier, time: tier.starts[row], text: tier.labels[row] };
    const placeholder = row === null ? "Label" : "Type a label";
    assign(this.#label, { disabled: row === null && this.#ahead === null, value: this.#editing?.text ?? "", placeholder });
    if (this.#editing) this.#editing.text = this.#label.value; // A field drops line breaks; that is no edit.
  }

  arm(number) {
    this.armed = this.armed === number ? 0 : number;
    this.update();
  }

  // Gives the number that was armed.
  disarm() {
    const { armed } = this;
    this.arm(0);
    return armed;
  }

  // Letters that are typed until `arrival` go to the end of the label that is selected then.
  async typeAhead(arrival) {
    this.#ahead = "";
    await arrival;
    const isTyping = document.activeElement === this.#label && !this.#editing;
    const typed = isTyping ? this.#label.value : this.#ahead;
    this.#ahead = null;
    if (!typed) return;
    this.#showLabel();
    this.#label.value += typed;
    if (!isTyping) this.finishLabel();
  }

  editLabel() {
    if (this.#ahead !== null) {
      this.#editing = null;
      Object.assign(this.#label, { disabled: false, value: this.#ahead });
    } else if (!this.#editing) return;
    this.#label.focus({ preventScroll: true });
    this.#label.setSelectionRange(this.#label.value.length, this.#label.value.length);
  }

  finishLabel() {
    if (this.#ahead !== null && !this.#editing) this.#ahead = this.#label.value;
    const [editing, text] = [this.#editing, this.#label.value];
    if (!editing || text === editing.text) return;
    editing.text = text;
    this.#parts.commands.label(editing.tier, editing.time, text);
  }

  #newTier() {
    const name = element("input", { type: "text", placeholder: "Name, such as phones", ariaLabel: "Name of the new tier" });
    const add = (hasPoints) => this.#parts.shell.ask("tier", { name: name.value, has_points: hasPoints });
    onEnter(name, () => add(false));
    return fold("New tier", box("tvar-row", name, button("Add interval tier", "", () => add(false)), button("Add point tier", "", () => add(true))));
  }
}
