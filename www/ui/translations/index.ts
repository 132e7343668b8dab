// The component's strings in other languages. They are model-translated.

import type { Strings } from "../strings.ts";
import ar from "./ar.json" with { type: "json" };
import cs from "./cs.json" with { type: "json" };
import de from "./de.json" with { type: "json" };
import es from "./es.json" with { type: "json" };
import fa from "./fa.json" with { type: "json" };
import fr from "./fr.json" with { type: "json" };
import hi from "./hi.json" with { type: "json" };
import id from "./id.json" with { type: "json" };
import it from "./it.json" with { type: "json" };
import ja from "./ja.json" with { type: "json" };
import ko from "./ko.json" with { type: "json" };
import nl from "./nl.json" with { type: "json" };
import pl from "./pl.json" with { type: "json" };
import pt from "./pt.json" with { type: "json" };
import ru from "./ru.json" with { type: "json" };
import sv from "./sv.json" with { type: "json" };
import tr from "./tr.json" with { type: "json" };
import uk from "./uk.json" with { type: "json" };
import vi from "./vi.json" with { type: "json" };
import zhHans from "./zh-Hans.json" with { type: "json" };
import zhHant from "./zh-Hant.json" with { type: "json" };

/** By language, with its script where it has several. */
export const TRANSLATIONS: Record<string, Strings> = {
  ar,
  cs,
  de,
  es,
  fa,
  fr,
  hi,
  id,
  it,
  ja,
  ko,
  nl,
  pl,
  pt,
  ru,
  sv,
  tr,
  uk,
  vi,
  zhHans,
  zhHant,
};

/** The strings for a page's language tag, if there are any. */
export function stringsFor(tag: string): Strings | undefined {
  try {
    const { language, script } = new Intl.Locale(tag.replace("_", "-")).maximize();
    return TRANSLATIONS[language + script] ?? TRANSLATIONS[language];
  } catch {
    return undefined;
  }
}
