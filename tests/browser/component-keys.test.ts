// <wavetop-search> under the keyboard and input methods.

import assert from "node:assert/strict";
import { test } from "node:test";
import { component } from "./harness/component.ts";
import { eventually, titles } from "./harness/visitor.ts";

test("the arrows move through the hits for a screen reader, and Enter opens one", async (t) => {
  const { page, box, hits, status } = await component(t);
  const combobox = (expanded: boolean) => page.getByRole("combobox", { name: "Search", expanded });
  await combobox(false).fill("lighthouse");
  await eventually(status, "2 results");
  assert.equal(
    await combobox(true).getAttribute("aria-controls"),
    await page.getByRole("listbox").getAttribute("id"),
  );
  assert.equal(await page.getByRole("status").textContent(), "2 results");
  assert.equal(await box.getAttribute("aria-activedescendant"), null);

  for (const [key, position] of [
    ["ArrowDown", 0],
    ["ArrowDown", 1],
    ["ArrowDown", 1],
    ["ArrowUp", 0],
  ] as const) {
    await page.keyboard.press(key);
    const id = await hits.nth(position).getAttribute("id");
    assert.equal(await box.getAttribute("aria-activedescendant"), id);
    assert.equal(await hits.and(page.locator("[aria-selected=true]")).getAttribute("id"), id);
  }
  await page.keyboard.press("Escape");
  assert.equal(await combobox(false).inputValue(), "");

  await box.fill("keeper");
  await eventually(status, "1 result");
  await page.keyboard.press("ArrowDown");
  const newTab = page.context().waitForEvent("page");
  await page.keyboard.press("ControlOrMeta+Enter");
  await (await newTab).waitForURL(/essay\.html/);
  await page.keyboard.press("Enter");
  await page.waitForURL(/essay\.html/);
});

test("typing does not set off the site's own shortcuts", async (t) => {
  const { page, box } = await component(t);
  await page.evaluate(() =>
    addEventListener("keydown", (event) => event.key === "/" && event.preventDefault()),
  );
  await box.pressSequentially("a/b");
  assert.equal(await box.inputValue(), "a/b");

  // As in mdBook, where the left arrow leads to the previous chapter.
  await page.evaluate(() =>
    document.addEventListener("keydown", ({ key }) => {
      document.title += ` ${key}`;
    }),
  );
  for (const key of ["ArrowLeft", "Home", "Backspace", "ArrowDown", "Escape", "Tab"]) {
    await box.press(key);
  }
  assert.equal(await page.title(), "Harbour Tab");
});

test("Ctrl-K opens the dialog, and closing it gives the focus back", async (t) => {
  const { page, box, hits } = await component(t, 'mode="dialog"');
  const opener = page.getByRole("button", { name: "Search", exact: true });
  const isOpen = () => page.getByRole("dialog", { name: "Search" }).isVisible();
  await opener.focus();
  for (const close of [
    () => page.keyboard.press("Escape"),
    () => page.mouse.click(5, 5),
    () => page.keyboard.press("Meta+k"),
  ]) {
    await page.keyboard.press("Control+k");
    await page.keyboard.type("tide");
    await eventually(() => hits.count(), 10);
    assert.equal(await box.inputValue(), "tide");
    await close();
    assert.equal(await isOpen(), false);
    assert.ok(await opener.evaluate((button) => button.matches(":focus")));
  }
});

test("an Enter that comes before the results opens their first, not an older one", async (t) => {
  const { page, box, hits } = await component(t, 'mode="dialog"');
  await page.keyboard.press("Control+k");
  await box.fill("tide");
  await hits.first().waitFor();
  await box.evaluate((input: HTMLInputElement) => {
    input.value = "keeper";
    input.dispatchEvent(new InputEvent("input"));
    input.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
  });
  await page.waitForURL(/essay\.html/);
});

test("an input method keeps its keys, and half-composed text is not called a miss", async (t) => {
  const { page, box, element, status } = await component(t, 'mode="dialog"');
  const input = await page.context().newCDPSession(page);
  const compose = async (text: string) => {
    const searched = await element.evaluateHandle((search) => [
      new Promise((done) => search.addEventListener("wavetop-results", done)),
    ]);
    await input.send("Input.imeSetComposition", {
      text,
      selectionStart: text.length,
      selectionEnd: text.length,
    });
    await searched.evaluate(([done]) => done);
  };
  await page.keyboard.press("Control+k");
  await compose("とうだい");
  assert.equal(await status(), "");
  await compose("灯台");
  assert.deepEqual(await titles(page), ["港の案内"]);

  // Safari sends the Enter that commits after the composition, marked by its key code alone.
  for (const key of [
    { key: "Enter", isComposing: true },
    { key: "Escape", isComposing: true },
    { key: "Enter", keyCode: 229 },
  ]) {
    await box.dispatchEvent("keydown", key);
    assert.ok(await box.isVisible());
  }
  await input.send("Input.insertText", { text: "灯台" });
  await eventually(() => page.locator("mark").allTextContents(), ["灯台"]);
  await page.keyboard.press("Enter");
  await page.waitForURL(/ja\.html/);
});
