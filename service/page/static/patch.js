// Brings elements in line with freshly built ones, so that a redraw keeps focus, scrolling and a click under way.

const listeners = new WeakMap();
let patching = false;

// Removing a focused field makes the browser report a change, which is not the planner's.
const dispatch = (event) => patching || listeners.get(event.currentTarget)?.[event.type]?.(event);

export function listen(element, type, listener) {
  listeners.set(element, { ...listeners.get(element), [type]: listener });
  element.addEventListener(type, dispatch);
}

export const present = (children) => children.flat(Infinity).filter(Boolean);

/** The new children may be thrown away, so their listeners must find elements through the event. */
export function patch(parent, ...children) {
  const nodes = present(children).map((child) => (child instanceof Node ? child : new Text(child)));
  patching = true;
  try {
    patchChildren(parent, nodes);
  } finally {
    patching = false;
  }
}

/** Nodes correspond if they have the same tag and key, and as many such siblings before them. */
function keyed(nodes) {
  const seen = new Map();
  return new Map(
    nodes.map((node) => {
      const kind = `${node.nodeName} ${node.id || (node.getAttribute?.("data-key") ?? node.classList?.[0])}`;
      seen.set(kind, (seen.get(kind) ?? 0) + 1);
      return [`${kind} ${seen.get(kind)}`, node];
    }),
  );
}

function patchChildren(parent, children) {
  const [old, wanted] = [keyed([...parent.childNodes]), keyed(children)];
  for (const [key, node] of old) if (!wanted.has(key)) node.remove();
  let next = parent.firstChild;
  for (const [key, node] of wanted) {
    const kept = old.get(key);
    if (kept && kept !== node) patchNode(kept, node);
    if (kept && kept === next) next = next.nextSibling;
    else parent.insertBefore(kept ?? node, next);
  }
}

/** A `details` that no listener steers opens and closes by itself. */
const isOwnState = (node, name) => name === "style" || (name === "open" && !listeners.has(node.firstChild));

function patchNode(node, wanted) {
  if (node instanceof Text) {
    if (node.data !== wanted.data) node.data = wanted.data;
    return;
  }
  const { value, checked } = wanted;
  const typing = node === document.activeElement && node.defaultValue === wanted.defaultValue;
  for (const name of node.getAttributeNames())
    if (!wanted.hasAttribute(name) && !isOwnState(node, name)) node.removeAttribute(name);
  for (const name of wanted.getAttributeNames()) {
    const text = wanted.getAttribute(name);
    if (name === "style")
      node.style.cssText = text; // The page's policy forbids setting the attribute.
    else if (node.getAttribute(name) !== text) node.setAttribute(name, text);
  }
  listeners.delete(node);
  for (const [type, listener] of Object.entries(listeners.get(wanted) ?? {})) listen(node, type, listener);
  patchChildren(node, [...wanted.childNodes]);
  if (node.type === "checkbox") node.checked = checked;
  else if (node instanceof HTMLSelectElement) node.value = value;
  else if (node instanceof HTMLInputElement && node.type !== "file" && !typing && node.value !== value)
    node.value = value;
}
