// Builds and updates elements. No markup is ever parsed, so a name from a user can only become text.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (value == null || value === false) continue;
    if (name.startsWith("on")) element[name] = value;
    else element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

function create(make, selector, attributes, children) {
  const [tag, ...classes] = selector.split(".");
  const element = fill(make(tag || "div"), attributes, children);
  element.classList.add(...classes.filter(Boolean));
  return element;
}

/** `html("p.note", {id: "a"}, "text", child)`. Children that are null, false or empty are left out. */
export const html = (selector, attributes, ...children) =>
  create((tag) => document.createElement(tag), selector, attributes, children);

export const svg = (selector, attributes, ...children) =>
  create((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag), selector, attributes, children);

/** Makes `parent`'s children like `wanted`, keeping the nodes that it can, and with them focus and selection. */
export function patch(parent, ...wanted) {
  const nodes = wanted.flat(Infinity).filter(Boolean);
  nodes.forEach((node, index) => {
    const old = parent.childNodes[index];
    if (!old) parent.append(node);
    else if (old.nodeName !== node.nodeName) old.replaceWith(node);
    else if (node instanceof Element) patchElement(old, node);
    else if (old.data !== node.data) old.data = node.data;
  });
  while (parent.childNodes.length > nodes.length) parent.lastChild.remove();
}

function patchElement(old, node) {
  // An element with `data-version` stays as it is until that changes.
  if (node.dataset.version !== undefined && node.dataset.version === old.dataset.version) return;
  for (const name of old.getAttributeNames()) if (!node.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of node.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  old.onclick = node.onclick;
  patch(old, [...node.childNodes]);
}
