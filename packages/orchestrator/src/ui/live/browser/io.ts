import { type Content, html } from '../../charts/html.ts';

const token = new URLSearchParams(location.search).get('token');
const shown = new Map<string, string>();

export function element<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** Leaves what has not changed alone, so that tooltips and selected text last. */
export function show(id: string, content: Content): void {
  const { text } = html`${content}`;
  if (shown.get(id) !== text) element(id).innerHTML = text;
  shown.set(id, text);
}

/** A GET, or with a body a POST. A refusal throws the server's reason. */
export async function call<T>(path: string, body?: object): Promise<T> {
  const response = await fetch(`/api/${path}`, {
    headers: { Authorization: `Bearer ${token}` },
    ...(body && { method: 'POST', body: JSON.stringify(body) }),
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}
