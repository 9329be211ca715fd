// A task compiles a kernel for each layout of columns that it meets, and remembers those that it could not compile.
import { Unsupported } from '../values/emitter.js';

/** `Input` is plain data that holds all that a kernel depends on. */
export class KernelCache<Input, Kernel> {
  readonly #kernels = new Map<string, Kernel | undefined>();
  readonly #compile: (input: Input) => Kernel | undefined;
  readonly #limit: number;

  /** `compile` may throw `Unsupported`. Inputs after the first `limit` get no kernel. */
  constructor(compile: (input: Input) => Kernel | undefined, limit = Infinity) {
    this.#compile = compile;
    this.#limit = limit;
  }

  get hasOnlyFailed(): boolean {
    return this.#kernels.size > 0 && [...this.#kernels.values()].every((kernel) => kernel === undefined);
  }

  get(input: Input): Kernel | undefined {
    const signature = JSON.stringify(input);
    if (!this.#kernels.has(signature) && this.#kernels.size < this.#limit)
      this.#kernels.set(signature, this.#tryCompile(input));
    return this.#kernels.get(signature);
  }

  clear(): void {
    this.#kernels.clear();
  }

  #tryCompile(input: Input): Kernel | undefined {
    try {
      return this.#compile(input);
    } catch (thrown) {
      if (thrown instanceof Unsupported) return undefined;
      throw thrown;
    }
  }
}
