// The page of tvar-nb open. Its address says which recording and editor it shows, so a reload stays there.
import { box, button, element } from "../../browser/dom.js";
import { render } from "../../editor/browser/main.js";
import { Connection } from "./connection.js";

const { names, editors, first, editor: firstEditor } = await (await fetch("contents.json")).json();
const asked = new URLSearchParams(location.search);
const number = Number(asked.get("recording")) - 1;
const recording = number in names ? number : first;
const editor = Object.hasOwn(editors, asked.get("editor")) ? asked.get("editor") : firstEditor;
let mayLeave = async () => true;

async function turnTo(index, kind) {
  if (await mayLeave()) location.search = `recording=${index + 1}&editor=${kind}`;
}

function navigation() {
  const list = element("select", { ariaLabel: "Recording" }, ...names.map((name) => element("option", {}, name)));
  list.selectedIndex = recording;
  list.onchange = () => {
    turnTo(list.selectedIndex, editor);
    list.selectedIndex = recording;
  };
  const stepper = (caption, index) => Object.assign(button(caption, "", () => turnTo(index, editor)), { disabled: !(index in names) });
  const kinds = Object.entries(editors).map(([kind, caption]) =>
    Object.assign(button(caption, "", () => turnTo(recording, kind)), { ariaPressed: `${kind === editor}` }),
  );
  const place = `${recording + 1} of ${names.length}`;
  const choosing = box("tvar-group", stepper("‹ Previous recording", recording - 1), list, stepper("Next recording ›", recording + 1), place);
  return element("nav", {}, choosing, box("tvar-group", ...kinds));
}

const host = element("main", {}, element("p", {}, "Opening… The very first time, that can take half a minute."));
document.title = `${names[recording] ?? "Review"} – tvar-nb`;
document.body.append(...(names.length ? [navigation()] : []), host);

const connection = new Connection(`socket/${recording}/${editor}`);
try {
  await connection.opened;
  host.replaceChildren();
  const stop = render(connection, host);
  mayLeave = stop.mayLeave;
  addEventListener("pagehide", stop);
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
} catch (error) {
  host.replaceChildren(element("p", { role: "alert" }, error.message));
}
