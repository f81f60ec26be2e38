// The forms of a formula's page.

import { followQuery } from "./figure.js";
import { assignments, call, onSubmit } from "./service.js";

function asks(id, bodyOf) {
  const form = document.getElementById(id);
  onSubmit(form, async (fields) => {
    const output = form.querySelector("output");
    output.replaceChildren();
    // The service writes this markup, and escapes all text in it.
    output.innerHTML = await (await call(form.dataset.ask, bodyOf(fields))).text();
  });
}

asks("evaluate", (fields) => {
  const given = [...fields].filter((field) => field.dataset.name && field.value.trim());
  return { values: Object.fromEntries(given.map((field) => [field.dataset.name, field.value])) };
});
asks("optimum", ({ over, goal, values }) => ({
  over: over.value,
  goal: goal.value,
  values: assignments(values.value),
}));
asks("check", ({ claim }) => ({ claim: claim.value }));

const limit = document.getElementById("limit");
onSubmit(limit, async ({ parameter, substitutions }) => {
  const body = { parameter: parameter.value, substitutions: assignments(substitutions.value) };
  await call(limit.dataset.post, body);
  location.hash = "limits-title";
  location.reload();
});

const curve = document.getElementById("curve");
if (curve) {
  followQuery(curve, (query) => {
    const other = query.get("result");
    if (!other) return curve.dataset.alone;
    query.set("result", curve.elements.result.dataset.own);
    query.append("result", other);
    return curve.dataset.figure;
  });
}
