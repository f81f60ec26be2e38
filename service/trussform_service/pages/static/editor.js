// The editor: it reads and draws the file as it changes, and submits it.

import { figureAfter } from "./figure.js";
import { save } from "./files.js";
import { Refusal, assignments, call, onSubmit, reporting, settling } from "./service.js";

const byId = (id) => document.getElementById(id);
const [text, gutter, mistake, drawing] = ["text", "gutter", "mistake", "drawing"].map(byId);
const DRAFT = `draft${location.search}`; // kept in this tab, so that a reload loses nothing
let filename = text.dataset.filename;
let wrongLine = null;

const draft = () => ({ text: text.value, filename });

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function numberLines() {
  const count = text.value.split("\n").length;
  const run = (first, last) =>
    Array.from({ length: last - first + 1 }, (_, at) => `${first + at}\n`).join("");
  const line = Math.min(wrongLine ?? 0, count);
  const mark = line ? [run(1, line - 1), element("mark", {}, `${line}\n`)] : [];
  gutter.replaceChildren(...mark, run(line + 1, count), "\n\n");
  gutter.scrollTop = text.scrollTop;
}

function goToLine(line) {
  const lines = text.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
  text.focus();
  text.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  text.scrollTop = (line - 5) * parseFloat(getComputedStyle(text).lineHeight);
}

/** Give `parent` one child for each name. Those that stay keep their values and the focus. */
function list(parent, names, make) {
  const old = new Map([...parent.children].map((child) => [child.dataset.name, child]));
  if ([...old.keys()].join() === names.join()) return;
  parent.replaceChildren(...names.map((name) => old.get(name) ?? make(name)));
  names.forEach((name, at) => (parent.children[at].dataset.name = name));
}

function offer({ parameters, load_cases, results }) {
  list(byId("sizes"), Object.keys(parameters), (name) => {
    const field = element("input", { type: "number", placeholder: "auto" });
    return element("label", { className: "narrow" }, name, field);
  });
  for (const label of byId("sizes").children) label.control.min = parameters[label.dataset.name];
  list(drawing.elements.load, load_cases, (name) => element("option", {}, name));
  list(byId("results"), results, (name) => {
    const box = element("input", { type: "checkbox", checked: true });
    return element("label", { className: "check" }, box, name);
  });
}

const draw = figureAfter(drawing, (format) => {
  const { kind, load, names } = drawing.elements;
  const sizes = [...byId("sizes").children].filter((label) => label.control.value);
  const set = sizes.map((label) => `${label.dataset.name}=${label.control.value}`);
  const options = { set, format, kind: kind.value, load: load.value || null, names: names.checked };
  return call("/api/families/figure", { ...draft(), drawing: options });
});

/** Run `work`. A refusal that has a line goes under the file, and any other into `place`. */
async function marking(place, work) {
  let found = null;
  await reporting(place, () =>
    work().catch((error) => {
      if (!error.line) throw error;
      found = error;
    }),
  );
  wrongLine = found?.line;
  mistake.hidden = !found;
  text.ariaInvalid = String(Boolean(found));
  if (found) {
    const link = element("button", { className: "link" }, `Line ${found.line}`);
    link.addEventListener("click", () => goToLine(found.line));
    mistake.replaceChildren(link, `: ${found.message}`);
  }
  numberLines();
}

async function readDraft() {
  offer(await (await call("/api/families/outline", draft())).json());
}

const figure = drawing.nextElementSibling;
const update = settling(() =>
  marking(figure.querySelector(".problem"), async () => {
    figure.classList.add("stale");
    await readDraft();
    await draw();
  }),
);

function changed() {
  const edited = text.value !== text.defaultValue;
  byId("revert").hidden = !edited;
  if (edited) sessionStorage.setItem(DRAFT, JSON.stringify(draft()));
  else sessionStorage.removeItem(DRAFT);
  numberLines();
  update();
}

function open(file) {
  text.value = file.text;
  filename = file.filename;
  changed();
}

const original = { text: text.defaultValue, filename };
const mayDiscard = () => text.value === original.text || confirm("Discard your changes?");

text.addEventListener("input", changed);
text.addEventListener("scroll", () => (gutter.scrollTop = text.scrollTop));
drawing.addEventListener("input", update);
byId("revert").addEventListener("click", () => mayDiscard() && open(original));
byId("save").addEventListener("click", () => save(new Blob([text.value]), filename));
byId("upload").addEventListener("change", async ({ target }) => {
  const [file] = target.files;
  if (file && mayDiscard()) {
    await reporting(mistake, async () => {
      const decoded = await (await call("/api/families/text", file)).json();
      open({ text: decoded.text, filename: file.name });
    });
  }
  target.value = "";
});

onSubmit(byId("submit"), async ({ settings, budget, priority }) => {
  await readDraft();
  const offered = [...byId("results").children];
  const chosen = offered.filter((label) => label.control.checked);
  if (offered.length && !chosen.length) throw new Refusal({ message: "tick at least one result." });
  const campaign = await call("/api/campaigns", {
    ...draft(),
    settings: assignments(settings.value),
    results: chosen.length < offered.length ? chosen.map((label) => label.dataset.name) : [],
    budget: Number(budget.value),
    priority: priority.value,
  });
  location.assign(`/campaigns/${(await campaign.json()).id}`);
});

open(JSON.parse(sessionStorage.getItem(DRAFT)) ?? original);
