// Lines that stay below a program's output. They are drawn under the cursor, which then returns to where it was, so
// even a line that the program has only half written goes on intact.
import { endBySignal } from '#base/process-end.js';

const ERASE_BELOW = '\x1b[J';
/** Unlike a newline, it keeps the column. Both scroll at the bottom. */
const DOWN = '\x1bD';
const [SAVE_CURSOR, RESTORE_CURSOR] = ['\x1b7', '\x1b8'];
const [NO_WRAP, WRAP] = ['\x1b[?7l', '\x1b[?7h'];

export class Footer {
  readonly #write: (text: string) => void;
  readonly #undo: (() => void)[] = [];
  #isShown = false;
  #isClosed = false;

  /** A signal with a listener waits for the event loop, so `watchesSignals` suits only a thread that is mostly idle. */
  constructor(terminal: NodeJS.WriteStream, watchesSignals: boolean) {
    this.#write = terminal.write.bind(terminal);
    for (const stream of [process.stdout, process.stderr]) this.#eraseBeforeWrites(stream);
    const close = (): void => this.close();
    process.on('exit', close);
    this.#undo.push(() => process.off('exit', close));
    if (!watchesSignals) return;
    const interrupt = (): void => {
      this.#erase();
      // Having listened must not keep the process alive.
      if (process.listenerCount('SIGINT') === 0) endBySignal('SIGINT');
    };
    process.prependOnceListener('SIGINT', interrupt);
    this.#undo.push(() => process.off('SIGINT', interrupt));
  }

  show(lines: readonly string[]): void {
    if (lines.length === 0 || this.#isClosed) {
      this.#erase();
      return;
    }
    const makeRoom = `${DOWN.repeat(lines.length)}\x1b[${lines.length}A`;
    const text = lines.map((line) => `\r\n${line}\x1b[K`).join('');
    this.#write(`${makeRoom}${SAVE_CURSOR}${NO_WRAP}${text}${ERASE_BELOW}${WRAP}${RESTORE_CURSOR}`);
    this.#isShown = true;
  }

  close(): void {
    this.#erase();
    this.#isClosed = true;
    for (const undo of this.#undo.splice(0)) undo();
  }

  #erase(): void {
    if (!this.#isShown) return;
    this.#isShown = false;
    this.#write(ERASE_BELOW);
  }

  #eraseBeforeWrites(stream: NodeJS.WriteStream): void {
    const { write } = stream;
    const wasOwn = Object.hasOwn(stream, 'write');
    const erasing = (...args: unknown[]): boolean => {
      this.#erase();
      return Reflect.apply(write, stream, args);
    };
    stream.write = erasing;
    this.#undo.push(() => {
      // Whoever has wrapped it since still calls ours, which now only passes on.
      if (stream.write !== erasing) return;
      if (wasOwn) stream.write = write;
      else Reflect.deleteProperty(stream, 'write');
    });
  }
}
