// The entry of index.html.

import { hosted } from "./hosted.ts";
import { startSearchPage } from "./search-page.ts";

startSearchPage(hosted);
