import assert from "node:assert/strict";
import { browserTests } from "./harness.js";

const test = browserTests();

test("intersection types have verdicts, derivations and steps, and a link keeps the calculus", async ({
  open,
  stranger,
}) => {
  const playground = await open();
  await playground.page.getByLabel("Calculus").selectOption("bcd");
  await playground.shows("as sets of values: yes. The rules miss it");
  await playground.tab("Why").click();
  await playground.shows("0 -> 1, 2 -> 3 ⊢ 0 & 2 -> 1 & 3");
  await playground.write("(λx. x + x) 21");
  await playground.tab("Steps").click();
  await playground.button("Step forward").click();
  const reader = await stranger(await playground.shared());
  await reader.shows("the body is taken, with x = 21");
  assert.equal(await reader.page.getByLabel("Calculus").inputValue(), "bcd");
});

test("blame marks the source of its cast", async ({ open }) => {
  const playground = await open();
  await playground.write("(fun (x : ?) -> x + 1) true");
  await playground.page.getByLabel("Calculus").selectOption("gradual");
  await playground.shows("positive blame");
  assert.equal(await playground.editor.locator(".cm-lintRange-error").textContent(), "x");
  await playground.tab("Steps").click();
  await playground.button("Go to the end").click();
  await playground.shows("true⟨Bool ⇒ ?⟩⟨? ⇒ Int⟩ + 1");
});

test("a sequent command steps with its store, and Why and hover give formulas", async ({ open }) => {
  const playground = await open();
  await playground.fullyLoaded();
  await playground.page.getByLabel("Examples").selectOption("Call by need");
  await playground.shows("A = k");
  await playground.editor.getByText("f", { exact: true }).last().hover();
  await playground.shows("f : A -> A", playground.page.locator(".cm-tooltip"));
  await playground.tab("Steps").click();
  await playground.button("Step forward").click();
  await playground.shows(/f₁.*suspended/, playground.results.getByRole("row"));
  await playground.button("Go to the end").click();
  await playground.shows("17 of 17");
  await playground.shows(/f₁λx\. x.*forced/, playground.results.getByRole("row"));
  await playground.tab("Why").click();
  await playground.shows("The context consumes what the proof proves.");
});
