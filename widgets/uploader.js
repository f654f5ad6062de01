const PIECE_BYTES = 4 << 20;
const CAPTION = "Upload a recording, a TextGrid or both…";

function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true, hidden: true });
  const button = Object.assign(document.createElement("button"), {
    className: "jupyter-widgets jupyter-button widget-button tvar-button",
    textContent: CAPTION,
    onclick: () => input.click(),
  });
  el.append(button, input);

  let answered = () => {};
  model.on("msg:custom", () => answered());
  input.onchange = async () => {
    button.disabled = true;
    try {
      model.send({ kind: "start" });
      for (const file of input.files) {
        let start = 0;
        do {
          button.textContent = `${file.name}: ${Math.floor((100 * start) / (file.size || 1))} %`;
          const piece = await file.slice(start, (start += PIECE_BYTES)).arrayBuffer();
          await new Promise((resolve) => {
            answered = resolve;
            model.send({ kind: "piece", name: file.name }, undefined, [piece]);
          });
        } while (start < file.size);
      }
      model.send({ kind: "done" });
      button.textContent = CAPTION;
    } catch (error) {
      button.textContent = `The upload failed (${error.message}). Try again…`;
    } finally {
      button.disabled = false;
      input.value = "";
    }
  };
}

export default { render };
