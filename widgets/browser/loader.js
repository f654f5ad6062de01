// anywidget runs one script from a blob, which can import no file beside it. So the kernel sends our
// modules as text, and each gets a blob of its own.
function link(sources, name, urls) {
  const resolve = (path) => link(sources, new URL(path, `file:///${name}`).pathname.slice(1), urls);
  if (!urls.has(name)) {
    const source = sources[name].replaceAll(/ from "(\.[^"]+)"/g, (_, path) => ` from "${resolve(path)}"`);
    urls.set(name, URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
  }
  return urls.get(name);
}

async function render({ model, el }) {
  const urls = new Map();
  const main = await import(link(model.get("modules"), model.get("entry"), urls));
  for (const url of urls.values()) URL.revokeObjectURL(url);
  return main.render(model, el);
}

export default { render };
