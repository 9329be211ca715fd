// The paths that name files on servers.

/** The URL scheme of a checked path, or undefined for a local path. */
export const schemeOf = (path: string): string | undefined => /^(s3|https?):\/\//.exec(path)?.[1];

/** A URL, even a malformed one, without what may be secret: its user, its password and its query. */
export const withoutSecrets = (url: string): string =>
  url.replace(/^([^/]*\/\/?)(?:[^/?#]*@|[^/:@]*:(?!\d*(?:[/?#]|$))[^@]*@)/s, '$1').replace(/[?#].*/s, '');

/** An argument as it may be shown. A URL that was passed in the wrong place may lie in an array or an object. */
export function withoutSecretsIn(value: unknown, depth = 3): unknown {
  const text = value instanceof URL ? value.href : value;
  if (typeof text === 'string') return /^\s*https?:\//i.test(text) ? withoutSecrets(text) : value;
  if (depth === 0 || typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => withoutSecretsIn(item, depth - 1));
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  const fields = Object.getOwnPropertyDescriptors(value);
  for (const field of Object.values(fields)) if (field.value) field.value = withoutSecretsIn(field.value, depth - 1);
  return Object.defineProperties({}, fields);
}
