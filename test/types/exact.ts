type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `typeOf(x).is<T>()` compiles only if `x` has exactly the type `T`: not `any`, nor a wider or narrower one. */
export declare function typeOf<Actual>(value: Actual): {
  is<Expected>(...mismatch: Same<Actual, Expected> extends true ? [] : [actual: Actual]): void;
};

// @ts-expect-error A wider type is not the same.
typeOf([1]).is<unknown[]>();
// @ts-expect-error Nor is `any`.
typeOf(JSON.parse('')).is<number>();
