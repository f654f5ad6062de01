const DRAG_PIXELS = 4;

function element(tag, className, parent) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

// Sounds and downloads belong to the model, so they happen once however many views it has.
function initialize({ model }) {
  const audio = new Audio();
  model.on("msg:custom", (message, buffers) => {
    const type = message.kind === "play" ? "audio/wav" : "application/octet-stream";
    const url = URL.createObjectURL(new Blob(buffers, { type }));
    if (message.kind === "play") {
      audio.src = url;
      audio.play().catch(() => {}); // Rejected when the next sound cuts this one off.
    } else {
      Object.assign(document.createElement("a"), { href: url, download: message.name }).click();
    }
    setTimeout(() => URL.revokeObjectURL(url), 120000);
  });
}

function render({ model, el }) {
  const frame = element("div", "tvar-picture", el);
  const image = element("img", "", frame);
  const band = element("div", "tvar-band", frame);
  const busy = element("div", "tvar-busy", frame);
  const caption = element("div", "tvar-caption", el);
  image.draggable = false;

  const updates = {
    image() {
      const old = image.src;
      image.src = URL.createObjectURL(new Blob([model.get("image")], { type: "image/jpeg" }));
      URL.revokeObjectURL(old);
    },
    description: () => (image.alt = caption.textContent = model.get("description")),
    busy: () => (busy.textContent = model.get("busy")),
    pointer: () => (frame.dataset.pointer = model.get("pointer")),
  };
  for (const [name, update] of Object.entries(updates)) {
    model.on(`change:${name}`, update);
    update();
  }

  const share = (event) => {
    const box = image.getBoundingClientRect();
    return (event.clientX - box.left) / box.width;
  };
  let from = null;
  frame.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || model.get("pointer") === "none") return;
    from = share(event);
    frame.setPointerCapture(event.pointerId);
  });
  frame.addEventListener("pointermove", (event) => {
    if (from === null) return;
    const to = share(event);
    const start = model.get("pointer") === "edit" ? to : from;
    band.style.cssText = `display: block; left: ${100 * Math.min(start, to)}%; width: ${100 * Math.abs(to - start)}%`;
  });
  frame.addEventListener("pointerup", (event) => {
    if (from === null) return;
    const to = share(event);
    const moved = Math.abs(to - from) * image.clientWidth >= DRAG_PIXELS;
    model.send({ kind: moved ? "drag" : "click", from, to });
    from = null;
    band.style.display = "none";
  });
  frame.addEventListener("dblclick", (event) => {
    if (model.get("pointer") === "select") model.send({ kind: "double", from: share(event), to: share(event) });
  });
}

export default { initialize, render };
