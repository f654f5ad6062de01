import { assign, box, button, element, write } from "../../browser/dom.js";

export class Toolbar {
  #label = element("input", { type: "text", className: "tvar-label", ariaLabel: "Label" });
  #editing = null; // The row whose label the field shows.
  #parts;
  #buttons;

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
    ];
    this.node = box("tvar-row", ...groups.map((group) => box("tvar-group", ...group)), this.#label);
    this.#label.onblur = () => this.finishLabel();
    this.#label.onkeydown = (event) => {
      if (event.key === "Escape") this.#label.value = this.#editing.text;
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
    if (document.activeElement === this.#label) return;
    const [tier, { row }] = [timeline.active, timeline.chosen];
    this.#editing = row === null ? null : { tier, time: tier.starts[row], text: tier.labels[row] };
    const placeholder = row === null ? "Label" : "Type a label";
    assign(this.#label, { disabled: row === null, value: this.#editing?.text ?? "", placeholder });
    if (this.#editing) this.#editing.text = this.#label.value; // A field drops line breaks; that is no edit.
  }

  editLabel() {
    if (!this.#editing) return;
    this.#label.focus({ preventScroll: true });
    this.#label.setSelectionRange(this.#label.value.length, this.#label.value.length);
  }

  finishLabel() {
    const [editing, text] = [this.#editing, this.#label.value];
    if (!editing || text === editing.text) return;
    editing.text = text;
    this.#parts.commands.label(editing.tier, editing.time, text);
  }
}
