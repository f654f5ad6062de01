// Plays the sounds that the kernel sends, and knows how far it has come.
export class Player {
  onchange = () => {};
  #context = null;
  #playing = null;
  #wanted = false;

  get isActive() {
    return this.#wanted;
  }

  // In the recording's own time; null when nothing plays.
  get time() {
    const playing = this.#playing;
    return playing && playing.start + this.#context.currentTime - playing.began;
  }

  // Call it within the click or key press: only then may a page make a sound.
  expect() {
    this.stop();
    this.#context ??= new AudioContext();
    this.#context.resume();
    this.#wanted = true;
    this.onchange();
  }

  async play(wav, start) {
    const buffer = await this.#context.decodeAudioData(wav.buffer.slice(wav.byteOffset, wav.byteOffset + wav.byteLength));
    if (!this.#wanted) return;
    this.#silence();
    const source = new AudioBufferSourceNode(this.#context, { buffer });
    source.connect(this.#context.destination);
    source.onended = () => this.stop();
    source.start();
    this.#playing = { source, start, began: this.#context.currentTime };
    this.onchange();
  }

  stop() {
    this.#silence();
    this.#wanted = false;
    this.onchange();
  }

  close() {
    this.stop();
    this.#context?.close();
  }

  #silence() {
    if (this.#playing) Object.assign(this.#playing.source, { onended: null }).stop();
    this.#playing = null;
  }
}
