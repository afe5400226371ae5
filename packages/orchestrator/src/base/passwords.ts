/** In each match the first group is kept and the rest is hidden. They are broad, since a URL may be mistyped. */
const SECRETS = [
  /\b((?:redis|valkey)s?:\/+)(?!\/|\[USER:)(?:\S*|[^\s:]*:(?!\d+\b).*)(?=@)/gi,
  /(:\/\/[^\s:/@[]*:)\S*(?=@)/g,
  /([?&]password=)[^\s'"]+/gi,
];

/** For any message that may repeat a URL of the user's. */
export function withoutPasswords(text: string): string {
  return SECRETS.reduce((shown, secret) => shown.replace(secret, '$1***'), text);
}
