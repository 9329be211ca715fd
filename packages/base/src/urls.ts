// The paths that name files on servers.

/** That of a checked path, or nothing for one on this machine. */
export const schemeOf = (path: string): string | undefined => /^(s3|https?):\/\//.exec(path)?.[1];

/** A URL, also a malformed one, as it may be shown: without its user and password, and without its query, which may hold a signature. */
export const withoutSecrets = (url: string): string =>
  url.replace(/^([^/]*\/\/?)(?:[^/?#]*@|[^/:@]*:(?!\d*(?:[/?#]|$))[^@]*@)/s, '$1').replace(/[?#].*/s, '');
