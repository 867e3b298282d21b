// Single keys as commands, on a screen that also has a field for typing a form.

import { handler, isTyping } from "../dom.js";

export class CommandKeys {
  #queue = Promise.resolve();
  /** What has been typed for the field since it was asked for, while it waits its turn. */
  #ahead = null;

  constructor(field) {
    this.field = field;
  }

  /** Actions take effect in the order asked, each on what the one before left, however slow. */
  inOrder = (action) => () => (this.#queue = this.#queue.then(handler(action)));

  /**
   * `anywhere` and `atHome` map keys to actions. Those in `editing` give the form to offer in the
   * field, or nothing. `pick` takes a digit, and `decide` what was entered.
   */
  listen(screen, commands) {
    this.commands = commands;
    screen.onkeydown = (event) => this.#onKey(event);
    this.field.form.onsubmit = (event) => {
      event.preventDefault();
      const form = this.field.value;
      commands.home.focus({ preventScroll: true });
      this.inOrder(() => commands.decide(form))();
    };
  }

  /** From now on keys are letters, although the field may open only when earlier actions are done. */
  edit(offer) {
    const ahead = (this.#ahead = { text: null, isEntered: false, isCancelled: false });
    this.inOrder(() => {
      if (this.#ahead === ahead) this.#ahead = null;
      const form = !ahead.isCancelled && offer();
      if (!form) return null;
      this.field.value = ahead.text ?? form;
      if (ahead.isEntered) return this.commands.decide(this.field.value);
      this.field.focus();
      return ahead.text === null && this.field.select();
    })();
  }

  #onKey(event) {
    if (event.target === this.field && event.key === "Escape") this.commands.home.focus();
    if (this.#ahead && !event.target.matches("textarea, input:not([type=radio])")) return this.#typeAhead(event);
    const action = this.#actionFor(event);
    if (!action) return undefined;
    event.preventDefault();
    // A key that is held down moves on and on, but decides once.
    return (event.repeat && !/^(Arrow|Page)/.test(event.key)) || action();
  }

  #typeAhead(event) {
    const { key } = event;
    const ahead = this.#ahead;
    const isShortcut = event.metaKey || (event.ctrlKey && !event.altKey);
    const isLetter = [...key].length === 1;
    if (isShortcut || !(isLetter || ["Backspace", "Enter", "Escape"].includes(key))) return;
    event.preventDefault();
    if (isLetter) ahead.text = (ahead.text ?? "") + key;
    else if (key === "Backspace") ahead.text = [...(ahead.text ?? "")].slice(0, -1).join("");
    else [ahead.isEntered, ahead.isCancelled, this.#ahead] = [key === "Enter", key === "Escape", null];
  }

  #actionFor(event) {
    const { home, anywhere, atHome, editing, pick } = this.commands;
    const key = event.key.toLowerCase();
    if ((event.ctrlKey || event.metaKey) && key === "z" && event.target === home) return this.inOrder(anywhere.u);
    if (isTyping(event)) return null;
    if (/^[1-5]$/.test(key)) return this.inOrder(() => pick(Number(key)));
    if (editing[key]) return () => this.edit(editing[key]);
    const action = anywhere[key] ?? (event.target === home && atHome[key]);
    return action && this.inOrder(() => action(event));
  }
}
