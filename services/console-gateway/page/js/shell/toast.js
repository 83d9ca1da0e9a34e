import { button, fill, h } from '../dom.js';
import { icon } from '../icons.js';

/** Where the answer to the last command shows. */
export const toasts = h('div', { class: 'toasts', role: 'status' });

let timer = 0;

/**
 * Shows a message in place of the last one, or only takes that away if the text is empty.
 * @param {string} text
 * @param {'good' | 'bad'} [tone]
 */
export function toast(text, tone = 'good') {
  clearTimeout(timer);
  const dismiss = button('Dismiss', () => toast(''), { icon: 'close', bare: true });
  fill(toasts, [text && h('div', { class: `toast ${tone}` }, icon(tone === 'good' ? 'check' : 'alert'), h('p', {}, text), dismiss)]);
  if (text) timer = setTimeout(() => toast(''), tone === 'good' ? 4000 : 4000 + 40 * text.length);
}

/** Takes away a refusal, since the person has gone on to something else. */
export function clearRefusal() {
  if (toasts.querySelector('.bad')) toast('');
}
