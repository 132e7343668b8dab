// Run beside the installed npm package, with the address that `wavetop build --serve` printed.
import assert from "node:assert/strict";
import { open } from "wavetop";

const base = process.argv[2];
const text = async (path) => {
  const response = await fetch(new URL(path, base));
  assert.equal(response.status, 200, path);
  return response.text();
};

assert.match(await text(""), /<script/);
assert.match(await text("wavetop.js"), /export/);

const index = await open(base);
const { hits } = await index.search('"pulls the sea"');
index.close();
assert.deepEqual(
  hits.map((hit) => hit.id),
  ["tides.md"],
);
assert.match(await text(`/${hits[0].url}`), /The Moon pulls the sea/);
