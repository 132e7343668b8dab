// How <wavetop-search> looks: its direction, colours and width, and its accessibility.

import assert from "node:assert/strict";
import { test } from "node:test";
import { component } from "./harness/component.ts";
import { assertAccessible, assertFitsWidth, eventually, titles } from "./harness/visitor.ts";

test("on a right-to-left page it is mirrored, and speaks with that language's plurals", async (t) => {
  const strings = JSON.stringify({
    search: "بحث",
    results: { two: "نتيجتان", other: "{count} نتيجة" },
  });
  const { page, box, status } = await component(
    t,
    `strings='${strings}'`,
    {},
    'lang="ar" dir="rtl"',
  );
  const directions = () =>
    page
      .locator("#hit-0 :is(.heading, [part=excerpt])")
      .evaluateAll((texts) => texts.map((text) => getComputedStyle(text).direction));
  await page.getByRole("combobox", { name: "بحث" }).fill("lighthouse");
  await eventually(status, "نتيجتان");
  assert.deepEqual(await directions(), ["ltr", "ltr"]);
  await box.fill("الميناء");
  await eventually(() => page.locator("mark").allTextContents(), ["الميناء"]);
  assert.deepEqual(await directions(), ["rtl", "rtl"]);
  const [glass, field] = await Promise.all([
    page.locator(".icon.search").boundingBox(),
    box.boundingBox(),
  ]);
  assert.ok(glass && field && glass.x > field.x);
});

test("its colours follow the page, the theme attribute and CSS variables", async (t) => {
  const { page, element } = await component(t, "", { colorScheme: "dark" });
  const [light, dark] = ["rgb(255, 255, 255)", "rgb(21, 29, 37)"];
  const background = () =>
    page.locator("[part=panel]").evaluate((panel) => getComputedStyle(panel).backgroundColor);
  assert.equal(await background(), light, "the page has no dark colours");
  await element.evaluate((search) => search.setAttribute("theme", "system"));
  assert.equal(await background(), dark);
  await element.evaluate((search) => search.removeAttribute("theme"));
  await page.emulateMedia({ colorScheme: "light" });
  await page.evaluate(() => document.body.style.setProperty("color", "#bcbdd0"));
  await eventually(background, dark);
  await element.evaluate((search) => search.setAttribute("theme", "light"));
  assert.equal(await background(), light);
  await page.evaluate(() =>
    document.body.style.setProperty("--wavetop-background", "rgb(1, 2, 3)"),
  );
  assert.equal(await background(), "rgb(1, 2, 3)");
});

test("it fits a sidebar of 230 px, with every match in sight", async (t) => {
  const { page, element, box, hits } = await component(t, "scorer-picker");
  await element.evaluate((search) => search.style.setProperty("width", "230px"));
  await box.fill("buoy dolphins tide");
  await eventually(() => hits.count(), 10);
  const astray = await page.locator("[part=panel]").evaluate((panel) => {
    const { right } = panel.getBoundingClientRect();
    const wide = [...panel.querySelectorAll("input, select, button, [part=hit]")].filter(
      (part) => part.getBoundingClientRect().right > right,
    );
    const clipped = [...panel.querySelectorAll("[part=excerpt]")].filter((excerpt) => {
      const mark = excerpt.querySelector("mark")?.getBoundingClientRect();
      return !mark || mark.top >= excerpt.getBoundingClientRect().bottom;
    });
    return [...wide, ...clipped].map((part) => part.outerHTML);
  });
  assert.deepEqual(astray, []);
});

for (const mode of ["inline", "dialog"]) {
  for (const [colorScheme, width] of [
    ["light", 1100],
    ["dark", 320],
  ] as const) {
    test(`axe-core passes ${mode}, ${colorScheme}, ${width} px wide`, async (t) => {
      const options = { colorScheme, viewport: { width, height: 640 } };
      const { page, box, status } = await component(
        t,
        `mode="${mode}" theme="system" scorer-picker`,
        options,
      );
      await assertAccessible(page);
      await page.keyboard.press("Control+k");
      await box.fill("qqqq");
      await eventually(status, "No results for “qqqq”");
      await assertAccessible(page);
      await box.fill("tide pirate lighthuose ");
      await page.getByRole("checkbox", { name: "North" }).check();
      await eventually(() => titles(page).then((all) => all.includes("Brief")), false);
      await eventually(status, "15 results · No result has all words");
      await box.press("ArrowDown");
      await assertAccessible(page);
      await assertFitsWidth(page);
    });
  }
}
