// Taking things away: saving a file, and the buttons that copy.

import { call, reporting } from "./service.js";

export function save(blob, name) {
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(blob),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export async function saveResponse(response) {
  const [, name] = response.headers.get("Content-Disposition").match(/filename="(.+)"/);
  save(await response.blob(), name);
}

async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // Plain HTTP beyond loopback has only the older way.
  const field = Object.assign(document.createElement("textarea"), { value: text });
  document.body.append(field);
  field.select();
  document.execCommand("copy");
  field.remove();
}

async function copyFor(button) {
  const { copy: text, copyFrom } = button.dataset;
  await copy(text ?? (await (await call(copyFrom)).text()));
  button.focus();
  button.classList.add("copied");
  setTimeout(() => button.classList.remove("copied"), 1500);
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-copy], [data-copy-from]");
  const link = event.target.closest("a[download][href^='/api']");
  const trouble = document.getElementById("trouble");
  if (button) reporting(trouble, () => copyFor(button));
  if (!link) return;
  event.preventDefault(); // a browser would not say why a download was refused
  reporting(trouble, async () => saveResponse(await call(link.href)));
});
