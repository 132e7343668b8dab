// The entry of playground.html.

import { hosted } from "../ui/pages/hosted.ts";
import { startShell } from "../ui/pages/shell.ts";
import { Comparison } from "./comparison.ts";

let comparison: Comparison | undefined;

startShell(hosted, (collection) => {
  comparison ??= new Comparison(collection);
  comparison.open(collection);
});
