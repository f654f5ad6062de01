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

  // At once if the row is here, so that the next letter lands in it. Else the kernel is asked, and the result
  // is a promise.
  neighbour(forwards) {
    const { active, selection, view } = this.#timeline;
    const isWanted = (start, k) => (forwards ? start > selection[0] : start < selection[0]) && (active.points || !active.group || active.labels[k]);
    const row = active.starts[forwards ? "findIndex" : "findLastIndex"](isWanted);
    if (row < 0 || selection[1] < view[0] || selection[0] > view[1]) return this.#shell.ask("neighbour", { tier: active.key, forwards });
    this.#timeline.reveal(active.starts[row], active.ends[row]);
    return null;
  }

  point(number, time, hertz) {
    this.#shell.ask("point", { number, time, hertz });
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
  // It shows at once, and `drop` tells the kernel. `together` takes along the user's other tiers' marks there.
  grab(mark, together = false) {
    const timeline = this.#timeline;
    const tier = timeline.active;
    const isLinked = (each) => together && !tier.group && !each.group && !each.follows && marksOf(each).includes(mark);
    const moved = timeline.tiers.filter((each) => each === tier || isLinked(each));
    const others = timeline.tiers.filter((each) => moved.includes(each) || (tier.group && each.group === tier.group)).flatMap((each) => [...marksOf(each)]);
    const magnets = tier.group ? [] : timeline.tiers.filter((each) => !each.group && !each.follows && !moved.includes(each)).flatMap((each) => [...marksOf(each)]);
    const low = others.reduce((best, time) => (time < mark ? Math.max(best, time) : best), timeline.loaded[0]);
    const high = others.reduce((best, time) => (time > mark ? Math.min(best, time) : best), timeline.loaded[1]);
    // The edge of a stretch may meet the stretch beside it.
    const mayTouch = (edges) => !tier.points && tier.group && !edges.includes(mark);
    const room = [low + (mayTouch(tier.ends) ? 0 : APART), high - (mayTouch(tier.starts) ? 0 : APART)];
    let now = mark;
    // Within `reach` seconds it snaps to a mark in another of the user's tiers.
    const drag = (time, reach = 0) => {
      const nearest = magnets.reduce((best, each) => (Math.abs(each - time) < Math.abs(best - time) ? each : best), Infinity);
      const to = room[0] < room[1] ? clamp(Math.abs(nearest - time) < reach ? nearest : rounded(time), ...room) : mark;
      // A frame may have come meanwhile, with the mark where it was.
      for (const shown of timeline.tiers.filter(({ key }) => moved.some((each) => each.key === key))) {
        const fresh = shown.dragged !== drag;
        if (fresh) Object.assign(shown, { dragged: drag, moving: [shown.starts, shown.ends].map((edges) => edges.lastIndexOf(mark)) });
        [shown.starts, shown.ends].forEach((edges, k) => shown.moving[k] >= 0 && (edges[shown.moving[k]] = to));
      }
      timeline.select((now = to));
    };
    const drop = async () => {
      if (now === mark) return;
      const answered = await this.#correct(moved.length > 1 ? "move_together" : "move", [mark, now], tier);
      if (!answered) drag(mark);
      else if (this.#shell.frame.failed && timeline.selection[0] === now) timeline.select(mark);
    };
    return { drag, drop };
  }

  // The arrow keys move the chosen mark by a thousandth of the view, and otherwise scroll.
  nudge(direction, together = false) {
    const { chosen, width } = this.#timeline;
    if (chosen.mark === null) return this.#timeline.scroll(direction / 10);
    const { drag, drop } = this.grab(chosen.mark, together);
    drag(chosen.mark + (direction * width) / 1000);
    return drop();
  }
}
