"use strict";

const SVG = "http://www.w3.org/2000/svg";

function build(node) {
  if (typeof node === "string") return document.createTextNode(node);
  const element = document.createElementNS(SVG, node.tag);
  for (const [name, value] of Object.entries(node.attributes)) set(element, name, value);
  for (const child of node.children) element.append(build(child));
  return element;
}

function set(element, name, value) {
  if (!element || element.localName === "style") return;
  if (name === "text") {
    if (element.textContent !== value) element.textContent = value;
  } else if (name === "title") {
    const title = element.querySelector(":scope > title") ?? document.createElementNS(SVG, "title");
    element.appendChild(title).textContent = value;
  } else if (element.getAttribute(name) !== value) {
    element.setAttribute(name, value);
  }
}

// A shadow tree keeps the picture's ids and styles apart from the page's.
function mount(host, node) {
  const root = host.shadowRoot ?? host.attachShadow({ mode: "open" });
  const drawing = build(node);
  root.replaceChildren(drawing);
  if (typeof node === "string") return root;
  const [width, height] = ["width", "height"].map((name) => Number(drawing.getAttribute(name)));
  if (width && height) {
    if (!drawing.hasAttribute("viewBox")) drawing.setAttribute("viewBox", `0 0 ${width} ${height}`);
    // It shrinks to fit, but only as far as its words can be read.
    drawing.style.cssText += `;max-width:100%;min-width:${0.6 * width}px;height:auto`;
  }
  return root;
}

// `clicked` gets the id of an element that has events. Without it, none can be clicked.
function draw(host, picture, clicked) {
  const root = mount(host, picture.drawing);
  for (const [id, events] of Object.entries(clicked ? picture.clicks : {})) {
    const element = root.getElementById(id);
    if (!element) continue;
    const fire = (event) => {
      event.stopPropagation();
      event.preventDefault();
      clicked(id);
    };
    element.style.cursor = "pointer";
    const role = { tabindex: "0", role: "button", "aria-label": `${id}: ${events.join(", ")}` };
    for (const [name, value] of Object.entries(role)) set(element, name, value);
    element.addEventListener("click", fire);
    element.addEventListener("keydown", (event) => ["Enter", " "].includes(event.key) && fire(event));
  }
  for (const [source, target, name, enter, leave] of picture.hovers) {
    for (const [kind, value] of [["mouseenter", enter], ["mouseleave", leave]]) {
      root.getElementById(source)?.addEventListener(kind, () => set(root.getElementById(target), name, value));
    }
  }
}

function update(host, attributes) {
  for (const [id, own] of Object.entries(attributes ?? {})) {
    for (const [name, value] of Object.entries(own)) set(host.shadowRoot.getElementById(id), name, value);
  }
}
