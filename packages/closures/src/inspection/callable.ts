/** Any function or class. They are taken apart and rebuilt here, and their signatures play no part. */
// biome-ignore lint/complexity/noBannedTypes: it is what `typeof value === 'function'` narrows to
export type Callable = Function;
