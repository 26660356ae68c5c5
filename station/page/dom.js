// Text reaches the page only as textContent, so that nothing a vehicle sends can become markup.

/** @typedef {import('./types.js').Row} Row */

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

/**
 * Leaves equal text alone, which keeps a selection and spares a layout.
 * @param {Element | string} target an element, or its id
 * @param {string} text
 */
export function setText(target, text) {
  const element = typeof target === 'string' ? find(target, HTMLElement) : target;
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Gives `parent` a child for each item. Children are kept, so that a button outlives the press of a finger.
 * @template T
 * @param {HTMLElement} parent
 * @param {T[]} items
 * @param {() => HTMLElement} make
 * @param {(child: HTMLElement, item: T) => void} fill
 */
export function showEach(parent, items, make, fill) {
  while (parent.children.length > items.length) parent.lastElementChild?.remove();
  while (parent.children.length < items.length) parent.append(make());
  items.forEach((item, index) => fill(/** @type {HTMLElement} */ (parent.children[index]), item));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {(Node | string)[]} children
 */
export function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/**
 * @param {string} id of a list
 * @param {Row[]} rows
 */
export function showRows(id, rows) {
  const makeRow = () => make('li', make('div', make('b'), make('span')), make('button'));
  showEach(find(id, HTMLElement), rows, makeRow, (item, row) => {
    const [name, text] = item.children[0].children;
    const button = /** @type {HTMLButtonElement} */ (item.children[1]);
    item.dataset.tone = row.tone;
    item.title = row.hint ?? '';
    setText(name, row.name);
    setText(text, row.text);
    setText(button, row.action?.label ?? '');
    button.hidden = !row.action;
    button.disabled = !row.action?.enabled;
    button.onclick = row.action?.run ?? null;
  });
}
