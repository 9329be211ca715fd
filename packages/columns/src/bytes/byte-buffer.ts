/** Kernels copy whole words, so there are always this many bytes beyond what was reserved. */
const SLACK_BYTES = 16;
/** Up to this length, reserving three bytes for each code unit costs less than counting them. */
const MAX_UNCOUNTED_UNITS = 1 << 14;
const MAX_IDLE_BYTES = 1 << 16;

/** Bytes that grow at their end. A kernel reserves room, writes into `bytes` or `view`, and then sets `length`. */
export class ByteBuffer {
  declare bytes: Buffer;
  declare view: DataView;
  declare length: number;
  declare capacity: number;

  constructor() {
    this.length = 0;
    this.#allocate(48);
  }

  /** It is valid until the next change. */
  get content(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  /** Makes room for `count` more bytes, which may replace `bytes` and `view`, and gives the place of the first. */
  reserve(count: number): number {
    if (this.length + count > this.capacity) this.#grow(count);
    return this.length;
  }

  appendByte(byte: number): void {
    const at = this.reserve(1);
    this.bytes[at] = byte;
    this.length = at + 1;
  }

  append(bytes: Uint8Array): void {
    const at = this.reserve(bytes.length);
    this.bytes.set(bytes, at);
    this.length = at + bytes.length;
  }

  /** The text must be well formed. */
  appendText(text: string): void {
    const at = this.reserve(text.length <= MAX_UNCOUNTED_UNITS ? text.length * 3 : Buffer.byteLength(text));
    this.length = at + this.bytes.write(text, at);
  }

  /** Seven bits to a byte, from the lowest on. It takes any safe integer that is not negative. */
  appendVarint(value: number): void {
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) this.appendByte((rest & 0x7f) | 0x80);
    this.appendByte(rest);
  }

  /** Lets go of the memory too if little of it was used, so that one large content is not paid for ever after. */
  clear(): void {
    if (this.capacity > 4 * this.length + MAX_IDLE_BYTES) this.#allocate(this.length);
    this.length = 0;
  }

  #grow(count: number): void {
    const { content } = this;
    this.#allocate(Math.max(this.length + count, this.capacity * 2));
    this.bytes.set(content);
  }

  #allocate(capacity: number): void {
    this.bytes = Buffer.allocUnsafeSlow(capacity + SLACK_BYTES);
    this.view = new DataView(this.bytes.buffer);
    this.capacity = capacity;
  }
}
