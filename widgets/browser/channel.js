const ARRAYS = { "<f8": Float64Array, "<f4": Float32Array };
const STOPPED = new Set(["dead", "restarting", "autorestarting", "terminating"]);

// Turns the kernel's packed numbers into typed arrays.
export function unpacked(value) {
  if (value === null || typeof value !== "object" || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map(unpacked);
  const form = Object.keys(ARRAYS).find((name) => name in value);
  if (!form) return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, unpacked(item)]));
  const { buffer, byteOffset, byteLength } = value[form];
  return new ARRAYS[form](buffer.slice(byteOffset, byteOffset + byteLength));
}

// Requests to the kernel, one at a time and in order.
export class Channel {
  place = () => undefined; // Where the user is looking, which goes with each request.
  #model;
  #node;
  #kernel;
  #name = Math.random().toString(36).slice(2);
  #count = 0;
  #queue = [];
  #sent = null;
  #stopped = false;

  constructor(model, node) {
    this.#model = model;
    this.#node = node;
    node.ariaBusy = "false";
    this.#kernel = model.widget_manager?.kernel;
    this.#kernel?.statusChanged?.connect((_, status) => (this.#stopped ||= STOPPED.has(status)));
  }

  // "stopped" is for good: a new kernel knows nothing of this dashboard.
  get state() {
    const gone = this.#kernel?.isDisposed || this.#node.closest(".jupyter-widgets-disconnected");
    if (this.#stopped || gone) return "stopped";
    return (this.#kernel?.connectionStatus ?? "connected") === "connected" ? "live" : "unreachable";
  }

  get waited() {
    return this.#sent ? performance.now() - this.#sent.since : 0;
  }

  isMine(id) {
    return id.startsWith(this.#name);
  }

  isWaitingFor(topic) {
    return [this.#sent, ...this.#queue].some((request) => request && (request.topic ?? request.kind) === topic);
  }

  // A request takes the place of the last one waiting, if both have the same `topic`.
  ask(kind, values = {}, { topic, buffers } = {}) {
    return new Promise((resolve) => {
      if (topic && this.#queue.at(-1)?.topic === topic) this.#queue.pop().resolve();
      this.#queue.push({ kind, values, topic, buffers, resolve });
      this.sendNext();
    });
  }

  answered(id) {
    if (this.#sent?.id !== id) return;
    this.#sent.resolve();
    this.#sent = null;
    this.#node.ariaBusy = `${this.#queue.length > 0}`;
  }

  sendNext() {
    if (this.#sent || !this.#queue.length) return;
    this.#sent = { ...this.#queue.shift(), id: `${this.#name} ${this.#count++}`, since: performance.now() };
    this.#node.ariaBusy = "true";
    const { id, kind, values, buffers } = this.#sent;
    this.#model.send({ id, kind, arguments: values, place: this.place() }, undefined, buffers);
  }

  // Whatever still waits is sent at once, so that closing a view loses no correction.
  close() {
    this.#queue.push({ kind: "gone", values: {} });
    while (this.#queue.length && this.state === "live") {
      this.#sent = null;
      this.sendNext();
    }
  }
}
