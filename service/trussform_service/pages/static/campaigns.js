// Live progress: the part of the page called "live" is fetched again while it can change.

import { followQuery } from "./figure.js";
import { call, reporting } from "./service.js";

const trouble = document.getElementById("trouble");
const live = () => document.getElementById("live");
let shown = live().outerHTML;
let cutOff = false;

async function refresh() {
  const text = await (await call(location.href)).text();
  const fresh = new DOMParser().parseFromString(text, "text/html").getElementById("live");
  if (fresh.outerHTML === shown) return;
  shown = fresh.outerHTML;
  const focused = live().contains(document.activeElement) && document.activeElement.id;
  live().replaceWith(fresh);
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

async function poll() {
  const selecting = !getSelection().isCollapsed || live().matches(":active");
  if ("changing" in live().dataset && !document.hidden && !selecting) {
    // A poll that succeeds clears only what a poll reported.
    const place = cutOff || trouble.hidden ? trouble : document.createElement("p");
    await reporting(place, refresh);
    cutOff = place === trouble && !trouble.hidden;
  }
  setTimeout(poll, 1000);
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("button[data-post]");
  if (!button) return;
  const { post, budget } = button.dataset;
  reporting(trouble, async () => {
    await call(post, budget ? { budget: Number(budget) } : {});
    await refresh();
  });
});

document.querySelectorAll("form[data-figure]").forEach((form) => followQuery(form));
setTimeout(poll, 500);
