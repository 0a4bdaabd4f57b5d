import assert from "node:assert/strict";
import { browserTests } from "./harness.js";

const test = browserTests();
const ENDLESS = "let early = 1 + 1\nlet spin (n : Int) : Int = spin n;;\nspin 0;;\nlet late = 3";

test("an endless program shows its earlier results, and stops", async ({ open }) => {
  const playground = await open();
  await playground.write(ENDLESS);
  await playground.shows("early : 2 = 2");
  await playground.shows("late : 3 not run yet");
  await playground.shows("Running line 3");
  await playground.button("Stop").click();
  await playground.shows("Stopped.");
});

test("an endless draft does not block the next visit, and an edit cancels it", async ({ open }) => {
  const playground = await open();
  await playground.write(ENDLESS);
  await playground.shows("Running");
  await playground.page.reload();
  await playground.shows("Running");
  await playground.write("6 * 7");
  await playground.shows("42 = 42");
  assert.ok(await playground.button("Stop").isDisabled());
});

/** Opens the page, and has its workers crash at the next run as if the module had thrown this. */
async function crashing(open, name, message) {
  const playground = await open();
  await playground.shows("2--12");
  await playground.fullyLoaded();
  await playground.write("1");
  await playground.shows("1 = 1");
  const sabotage = ([name, message]) => {
    TextEncoder.prototype.encodeInto = () => {
      throw Object.assign(new WebAssembly.RuntimeError(message), { name });
    };
  };
  await Promise.all(playground.page.workers().map((worker) => worker.evaluate(sabotage, [name, message])));
  await playground.write('"é"');
  await playground.shows("The engine failed and was restarted");
  return playground;
}

test("a worker that is refused memory is replaced, with a message", async ({ open }) => {
  const playground = await crashing(open, "RuntimeError", "unreachable");
  await playground.shows("ran out of memory");
  await playground.button("Run again").click();
  await playground.shows('= "é"');
});

test("a panic is an internal error, and asks for a report", async ({ open, internalErrors }) => {
  const playground = await crashing(open, "Panic", "slot 3 is empty");
  await playground.shows("internal error: slot 3 is empty");
  await playground.shows("please report it");
  await playground.button("Run again").click();
  await playground.shows('= "é"');
  assert.notDeepEqual(internalErrors.splice(0), []);
});

test("running out of memory is an error like any other", async ({ open }) => {
  const playground = await open();
  await playground.write(
    'let grow (s : String) : Any = grow (print_xml <a>(s @ s @ s @ s));;\ngrow "x";; 1 + 1',
  );
  await playground.shows("memory");
  await playground.shows("2 = 2");
});

test("huge values and output fold", async ({ open }) => {
  const playground = await open();
  await playground.write(
    'let many (Int -> [ Int* ]) 0 -> [] | n -> print "line\\n"; (n, many (n - 1));;\nmany 100000',
  );
  await playground.shows("100000 99999");
  const length = async () => (await playground.results.textContent()).length;
  assert.ok((await length()) < 3000);
  await playground.results.getByRole("button", { name: "more characters" }).first().click();
  assert.ok((await length()) > 15_000);
});
