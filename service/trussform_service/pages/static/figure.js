// A figure that follows the form before it.

import { saveResponse } from "./files.js";
import { call, reporting, settling } from "./service.js";

/** `request(format)` fetches the figure. Returns a function that draws it, or throws a Refusal. */
export function figureAfter(form, request) {
  const figure = form.nextElementSibling;
  const image = figure.querySelector("img");
  form.addEventListener("submit", (event) => event.preventDefault());
  for (const button of figure.querySelectorAll("[data-save]")) {
    button.addEventListener("click", () =>
      reporting(figure.querySelector(".problem"), async () =>
        saveResponse(await request(button.dataset.save)),
      ),
    );
  }
  return async () => {
    figure.classList.add("stale");
    const blob = await (await request("svg")).blob();
    URL.revokeObjectURL(image.src);
    image.src = URL.createObjectURL(blob);
    image.hidden = figure.querySelector("figcaption").hidden = false;
    figure.classList.remove("stale");
  };
}

/** The form's fields are the query. `address(query)` may add to it, and says where it goes. */
export function followQuery(form, address = () => form.dataset.figure) {
  const draw = figureAfter(form, (format) => {
    const query = new URLSearchParams([...new FormData(form)].filter(([, value]) => value.trim()));
    query.set("format", format);
    return call(`${address(query)}?${query}`);
  });
  const redraw = settling(() => reporting(form.nextElementSibling.querySelector(".problem"), draw));
  form.addEventListener("input", redraw);
  redraw();
}
