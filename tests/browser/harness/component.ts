// A page of the visitor's site that holds nothing but <wavetop-search>.

import type { TestContext } from "node:test";
import type { BrowserContextOptions } from "playwright-core";
import { pageWith, visit } from "./visitor.ts";

/** Visits the element with these attributes, and gives its parts. `root` holds the attributes of `<html>`. */
export async function component(
  t: TestContext,
  attributes = "",
  options?: BrowserContextOptions,
  root?: string,
) {
  const page = await visit(
    t,
    await pageWith(`<wavetop-search ${attributes}></wavetop-search>`, root),
    options,
  );
  return {
    page,
    element: page.locator("wavetop-search"),
    box: page.locator("[part=input]"),
    hits: page.getByRole("listbox").getByRole("option"),
    status: () => page.locator("[part=status]").textContent(),
  };
}
