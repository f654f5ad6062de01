// Whether this is the page of tvar-nb open, and no notebook.
export const isOwnPage = Boolean(document.body.dataset.tvarPage);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const box = (className, ...children) => element("div", { className }, ...children);

export const button = (caption, title, onclick) => element("button", { type: "button", title, onclick }, caption);

export const fold = (caption, ...children) => element("details", {}, element("summary", {}, caption), ...children);

// Writing the same text again would make the browser lay out the whole notebook.
export function write(node, text) {
  if (!node.firstChild) node.append(text);
  else if (node.firstChild.data !== text) node.firstChild.data = text;
}

// The same for properties. JupyterLab also watches each cell for any change to its elements.
export function assign(node, properties) {
  for (const [name, value] of Object.entries(properties)) if (node[name] !== value) node[name] = value;
}

// Makes children again only if `key` has changed, so that an open menu or a focus outlasts a frame.
export function refill(node, key, make) {
  const text = JSON.stringify(key);
  if (node.dataset.key === text) return;
  node.dataset.key = text;
  node.replaceChildren(...make());
}

export function onEnter(input, action) {
  input.addEventListener("keydown", (event) => event.key === "Enter" && !event.isComposing && action());
}
