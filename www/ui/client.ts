// The client for the component and the pages, of their own release whatever a cache has supplied.

import { RELEASE } from "../client/generated/bindings.js";
import * as cached from "../client/index.ts";
import { latestClient } from "../client/renewal.ts";

let latest: ReturnType<typeof latestClient> | undefined;

/** Opens an index. */
export const open: typeof cached.open = async (source, options) => {
  if (cached.RELEASE !== RELEASE) latest ??= latestClient();
  return ((await latest) ?? cached).open(source, options);
};
