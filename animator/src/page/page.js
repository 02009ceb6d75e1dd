
const $ = (id) => document.getElementById(id);
const record = JSON.parse($("record").textContent);
let view = { revision: -1, history: [] };
let picture = record?.picture;
let edition = null;
let isBusy = false;

// Strings among the children become text, never markup.
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const fill = (id, children) => $(id).replaceChildren(...children);
const button = (label, onclick, className = "") => make("button", { onclick, className }, label);

function valueOf({ name, is_changed, text, was, rows, more }) {
  const card = make("div", { className: is_changed ? "changed" : "" }, make("b", {}, name));
  if (!rows) {
    card.append(make("code", {}, text), was ? make("code", { className: "gone" }, was) : "");
    return card;
  }
  const row = ({ cells, change }) =>
    make("tr", { className: change, title: change }, ...cells.map((cell) => make("td", {}, cell)));
  card.append(make("table", {}, ...rows.map(row)), more ? `and ${more} more` : "");
  return card;
}

function showState() {
  fill("variables", view.variables.map(valueOf));
  fill("watched", view.watched.map((line) => make("div", {}, line)));
  const flaws = view.invariants.filter((own) => own.status !== "holds");
  const count = view.invariants.length;
  $("tally").textContent = `Invariants: ${count - flaws.length} of ${count} hold`;
  $("tally").className = flaws.length ? "bad" : "";
  $("checks").open ||= flaws.length > 0;
  const line = ({ name, status, text }) =>
    make("li", { className: status === "holds" ? "" : "bad" }, make("b", {}, status), ` ${name} `, make("code", {}, text));
  fill("invariants", [...flaws, ...view.invariants.filter((own) => own.status === "holds")].map(line));
}

function showEvents() {
  const steps = view.enabled.map((own, pick) => ({ ...own, pick }));
  const offered = new Set(steps.map((own) => own.event));
  const group = (event) => {
    const own = steps.filter((step) => step.event === event);
    const more = own.length < 6 ? "" : button("more…", () => run(`:events "${event}"`), "more");
    return make("li", {}, ...own.map(({ label, pick }) => button(label, () => send({ pick }))), more);
  };
  fill("enabled", offered.size ? [...offered].map(group) : [make("li", {}, "Nothing.")]);
  const why = (event) => button(`${event}: why?`, () => run(`:why "${event}"`));
  fill("disabled", view.events.filter((event) => !offered.has(event)).map(why));
  fill("choices", view.choices.map(({ label }, choice) => button(label, () => send({ choice }))));
  $("choosing").hidden = view.choices.length === 0;
}

function showHistory() {
  const entry = ({ step, label, is_bad }) => {
    const own = button(`${step}  ${label}${is_bad ? "  ✗" : ""}`, () => go(step), is_bad ? "bad" : "");
    if (step === view.step) own.ariaCurrent = "step";
    return make("li", {}, own);
  };
  fill("history", view.history.map(entry));
  $("history").scrollTop = ($("history").querySelector("[aria-current]")?.offsetTop ?? 0) - 150;
}

function show(next) {
  // The lists are built anew, so the keyboard's place in one is kept by its position.
  const list = document.activeElement?.closest("#enabled, #disabled, #history, #choices");
  const place = [...(list?.querySelectorAll("button") ?? [])].indexOf(document.activeElement);
  view = next;
  const scenario = view.scenario ? `, scenario ${view.scenario}` : "";
  document.title = $("title").textContent = `${view.machine}${scenario}: step ${view.step ?? "none yet"}`;
  const doubts = [...view.assumed.map((own) => `Undecided: ${own}`), ...(view.problems ?? []), ...(view.notices ?? [])];
  const violation = view.violation ? [make("p", { className: "bad" }, `✗ ${view.violation}`)] : [];
  fill("alerts", [...violation, ...doubts.map((own) => make("p", {}, own))]);
  tell(view.reply ?? []);
  showState();
  showEvents();
  showHistory();
  $("pictured").hidden = !picture || view.step === null;
  if (picture) update($("picture"), view.attributes);
  $("charted").hidden = !view.has_chart;
  showChart();
  const buttons = (view.choices.length ? $("choices") : list)?.querySelectorAll("button") ?? [];
  buttons[view.choices.length ? 0 : Math.min(place, buttons.length - 1)]?.focus({ preventScroll: !view.choices.length });
}

function tell(lines) {
  fill("reply", lines.map(([tone, text]) => make("div", { className: tone }, text)));
}

async function showChart() {
  if ($("charted").open) mount($("chart"), record?.chart ?? (await (await fetch("chart")).json()));
}

async function showConstants() {
  if (!$("instance").open) return;
  fill("constants", (record?.constants ?? (await (await fetch("constants")).json())).map(valueOf));
}

async function receive(response) {
  if (response.status === 204) return;
  if (!response.ok) return tell([["bad", await response.text()]]);
  const next = await response.json();
  if (next.edition !== edition) {
    picture = await (await fetch("picture")).json();
    edition = next.edition;
    showConstants();
    if (picture) draw($("picture"), picture, (click) => send({ click }));
  }
  if (next.revision > view.revision) show(next);
}

const lost = () => fill("alerts", [make("p", { className: "bad" }, "The animator has ended.")]);

async function send(order) {
  if (isBusy) return;
  isBusy = true;
  document.body.ariaBusy = "true";
  const slow = setTimeout(() => ($("cancel").hidden = false), 300);
  const body = JSON.stringify({ revision: view.revision, order });
  await fetch("order", { method: "POST", body }).then(receive).catch(lost);
  clearTimeout(slow);
  [$("cancel").hidden, document.body.ariaBusy, isBusy] = [true, null, false];
}

const run = (line) => send({ line });

function go(step) {
  if (!record) return run(`:goto ${step}`);
  if (!record.views[step]) return;
  if (picture) {
    draw($("picture"), picture);
    record.views.slice(0, step).forEach((own) => update($("picture"), own.attributes));
  }
  show({ ...record.views[step], history: record.views.map((own) => own.history) });
}

async function poll() {
  try {
    await receive(await fetch(`view/${view.revision}`));
    setTimeout(poll, 400);
  } catch {
    lost();
  }
}

$("back").onclick = () => (record ? go(view.step - 1) : run(":undo"));
$("forward").onclick = () => (record ? go(view.step + 1) : run(":redo"));
$("random").onclick = () => record || run(":random");
$("cancel").onclick = () => record || fetch("cancel", { method: "POST" });
$("save").onclick = () => make("a", { href: "trace", download: `${view.machine}.json` }).click();
$("load").onclick = () => $("file").click();
$("file").onchange = async () => {
  await send({ trace: [$("file").files[0].name, await $("file").files[0].text()] });
  $("file").value = "";
};
$("charted").ontoggle = showChart;
$("instance").ontoggle = showConstants;
for (const verb of $("verbs").children) verb.onclick = () => run((verb.value && ":") + verb.value + $("line").value);
document.onkeydown = (event) => {
  if (event.ctrlKey || event.altKey || event.metaKey) return;
  const keys = { ArrowLeft: $("back"), ArrowRight: $("forward"), r: $("random"), "/": $("line") };
  const typing = { Enter: $("verbs").firstElementChild };
  const target = event.key === "Escape" ? $("cancel") : (event.target === $("line") ? typing : keys)[event.key];
  if (!target) return;
  event.preventDefault();
  target === $("line") ? target.focus() : target.click();
};

if (record) {
  document.body.className = "recorded";
  go(record.views.length - 1);
} else {
  poll();
}
