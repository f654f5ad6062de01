// What buttons, keys and the pointer can ask for.
import { clamp } from "../../browser/plot.js";
import { marksOf } from "./timeline.js";

const APART = 1e-4; // Seconds that a dragged mark stays from its neighbours.
const rounded = (time) => Math.round(time * 1e6) / 1e6;

export class Commands {
  #shell;
  #timeline;

  constructor(shell, timeline) {
    this.#shell = shell;
    this.#timeline = timeline;
  }

  #correct(edit, values, tier = this.#timeline.active) {
    return this.#shell.ask("correct", { tier: tier.key, edit, values });
  }

  #advise(text) {
    this.#shell.say({ kind: "note", text });
  }

  play(wholeView = false) {
    const { view, selection, hasSelection } = this.#timeline;
    const fromCursor = selection[0] > view[0] && selection[0] < view[1] ? [selection[0], view[1]] : view;
    const [start, end] = wholeView ? view : hasSelection ? selection : fromCursor;
    if (this.#shell.player.isActive) this.#shell.player.stop();
    else this.#shell.play({ start, end });
  }

  zoomToSelection() {
    if (this.#timeline.hasSelection) this.#timeline.zoomTo(this.#timeline.selection);
    else this.#advise("Nothing is selected. Drag across the sound, or click an interval.");
  }

  changeTier(step) {
    const { tiers, active } = this.#timeline;
    this.#timeline.activate(tiers.at((tiers.indexOf(active) + step) % tiers.length));
  }

  neighbour(forwards) {
    this.#shell.ask("neighbour", { tier: this.#timeline.activeKey, forwards });
  }

  add() {
    this.#correct("add", this.#timeline.selection);
  }

  delete() {
    const { chosen, selection, hasSelection } = this.#timeline;
    if (chosen.mark !== null) this.#correct("delete", [chosen.mark]);
    else if (hasSelection) this.#correct("clear", selection);
    else this.#advise("Click a mark or select some first, and then press Delete.");
  }

  label(tier, time, text) {
    this.#correct("label", [time, text], tier);
  }

  // Gives a function that takes a mark of the active tier as near to a time as its neighbours let it go.
  // It shows at once, and `drop` tells the kernel.
  grab(mark) {
    const timeline = this.#timeline;
    const tier = timeline.active;
    const others = timeline.tiers.filter((each) => each === tier || (tier.group && each.group === tier.group)).flatMap((each) => [...marksOf(each)]);
    const low = others.reduce((best, time) => (time < mark ? Math.max(best, time) : best), timeline.loaded[0]);
    const high = others.reduce((best, time) => (time > mark ? Math.min(best, time) : best), timeline.loaded[1]);
    // The edge of a stretch may meet the stretch beside it.
    const mayTouch = (edges) => !tier.points && tier.group && !edges.includes(mark);
    const room = [low + (mayTouch(tier.ends) ? 0 : APART), high - (mayTouch(tier.starts) ? 0 : APART)];
    let now = mark;
    const drag = (time) => {
      const to = room[0] < room[1] ? clamp(rounded(time), ...room) : mark;
      // A frame may have come meanwhile, with the mark where it was.
      const shown = timeline.tiers.find(({ key }) => key === tier.key);
      const fresh = shown.dragged !== drag;
      if (fresh) Object.assign(shown, { dragged: drag, moving: [shown.starts, shown.ends].map((edges) => edges.lastIndexOf(mark)) });
      [shown.starts, shown.ends].forEach((edges, k) => shown.moving[k] >= 0 && (edges[shown.moving[k]] = to));
      timeline.select((now = to));
    };
    const drop = async () => {
      if (now === mark) return;
      const answered = await this.#correct("move", [mark, now], tier);
      if (!answered) drag(mark);
      else if (this.#shell.frame.failed && timeline.selection[0] === now) timeline.select(mark);
    };
    return { drag, drop };
  }

  // The arrow keys move the chosen mark by a thousandth of the view, and otherwise scroll.
  nudge(direction) {
    const { chosen, width } = this.#timeline;
    if (chosen.mark === null) return this.#timeline.scroll(direction / 10);
    const { drag, drop } = this.grab(chosen.mark);
    drag(chosen.mark + (direction * width) / 1000);
    return drop();
  }
}
