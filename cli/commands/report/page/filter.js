"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const [filter, words, tones, hiding] = ["filter", "text", "status", "hiding"].map((id) =>
  document.getElementById(id),
);
const items = all(".item").map((node) => ({ node, text: node.textContent.toLowerCase() }));
const folds = all("details").map((node) => ({ node, open: node.open }));

function apply() {
  const wanted = words.value.trim().toLowerCase();
  const isActive = wanted !== "" || tones.value !== "";
  const hasTone = (node) =>
    tones.value === "" ||
    node.dataset.status.split(" ").some((tone) => tones.value.split(" ").includes(tone));
  for (const { node, text } of items) {
    node.hidden = !(hasTone(node) && text.includes(wanted));
    // A line that matches by its own text keeps all its obligations.
    const own = node.querySelector(":scope > code")?.textContent.toLowerCase().includes(wanted);
    for (const row of all(".obligation", node)) {
      row.hidden = !(hasTone(row) && (own || row.textContent.toLowerCase().includes(wanted)));
    }
  }
  folds.forEach(({ node, open }) => (node.open = open || isActive));
  const shown = items.filter(({ node }) => !node.hidden).length;
  hiding.textContent = isActive ? `Filtered: ${shown} of ${items.length} items are shown.` : "";
}

// A link must not lead to something that the filter hides.
document.addEventListener("click", (event) => {
  const target = event.target.closest("a")?.getAttribute("href").slice(1);
  if (target && document.getElementById(target)?.closest("[hidden]")) {
    words.value = tones.value = "";
    apply();
  }
});
window.addEventListener("beforeprint", () => folds.forEach(({ node }) => (node.open = true)));
window.addEventListener("afterprint", apply);
filter.addEventListener("input", apply);
filter.hidden = false;
