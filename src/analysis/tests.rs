use super::*;

/// The tokens, with `+` before a joined one and brackets around a whole.
fn show(analyzer: Analyzer, text: &str) -> String {
    let mut shown = Vec::new();
    tokenize(analyzer, text, |token| {
        shown.push(match token.kind {
            Kind::Whole => format!("[{}]", token.word),
            _ if token.joined => format!("+{}", token.word),
            _ => token.word.to_owned(),
        });
    });
    shown.join(" ")
}

fn check(cases: &[(&str, &str)]) {
    for (text, tokens) in cases {
        assert_eq!(show(Analyzer::Text, text), *tokens, "{text}");
    }
}

#[test]
fn identifiers_are_found_whole_and_by_their_parts() {
    check(&[
        (
            "disk_writeRawBlock",
            "disk +write +raw +block [writerawblock] [diskwriterawblock]",
        ),
        (
            "Basket.addLine()",
            "basket +add +line [addline] [basketaddline]",
        ),
        (
            "HTTPServer URLs IPv6",
            "http +server [httpserver] urls ipv +6 [ipv6]",
        ),
        ("Release 4.7.1. Next", "release 4 +7 +1 [4.7.1] next"),
        ("__init__ a__b a..b", "init a +b [a__b] a b"),
        ("C++ c#, F# C g++ c#anchor c+", "c++ c# f# c g++ c anchor c"),
        ("Rover-9 THE End.", "rover 9 the end"),
        ("Wi-Fi e-mail-list", "wi +fi [wifi] e +mail [email] list"),
        ("one-way x-1 a- b", "one way x 1 a b"),
        (
            "U.S.A. a.m. x86_64",
            "u +s +a [usa] a +m [a.m] x +86 [x86] +64 [x86_64]",
        ),
    ]);
}

#[test]
fn clitics_give_no_token() {
    check(&[
        ("the dog's DOG’S C's", "the dog dog c"),
        ("l’horloge Qu'il d'", "horloge il d"),
        ("don't O'Shea 'tis", "don t o shea tis"),
    ]);
}

#[test]
fn spellings_fold() {
    check(&[
        (
            "Café Straße SØREN Łódź İstanbul Việt",
            "cafe strasse soren lodz istanbul viet",
        ),
        ("ﬁnal Ｗｉｄｅ Ｃ＋＋ 𝐛𝐨𝐥𝐝", "final wide c++ bold"),
        ("Garten\u{ad}haus zero\u{200b}width", "gartenhaus zerowidth"),
        (
            "ΟΔΟΣ οδός Ёлка мой за\u{301}мок",
            "οδοσ οδοσ елка мой замок",
        ),
        ("أَحْمَد كتـــاب ﻛﺘﺎﺏ ١٢", "احمد كتاب كتاب 12"),
        ("שָׁלוֹם हिन्दी", "שלום हिन्दी"),
    ]);
}

#[test]
fn scripts_without_spaces_give_characters() {
    check(&[
        ("図書館でDebianを", "図 +書 +館 +で debian を"),
        ("ｶﾞｲﾄﾞ コーヒー", "ガ +イ +ド +· コ +ー +ヒ +ー"),
        ("น้ำ 한국", "น้ +ำ +· 한 +국"),
        ("関東、「京都」 4 区。", "関 +東 +· 京 +都 4 区"),
        ("it🎉🎉 👍🏽 ❤️ 🇯🇵🇫🇷 👩‍🚀 ©", "it 🎉 🎉 👍 ❤ 🇯🇵 🇫🇷 👩 +🚀"),
    ]);
}

#[test]
fn stemmers_get_composed_accents() {
    let mut lower = Vec::new();
    let decomposed =
        "CAFE\u{301} Vie\u{323}\u{302}t мои\u{306} か\u{3099} \u{1112}\u{1161}\u{11ab}";
    tokenize(Analyzer::Text, decomposed, |token| {
        lower.push(token.lower.to_owned())
    });
    assert_eq!(lower, ["café", "việt", "мой", "が", "·", "한"]);
}

#[test]
fn plain_agrees_with_the_standard_library() {
    // Blocks that have not changed in any Unicode version that a supported compiler has.
    for c in ('\0'..='\u{2ff}')
        .chain('\u{370}'..='\u{6ff}')
        .chain('\u{3000}'..='\u{30ff}')
    {
        let expected = match c.to_lowercase().next() {
            Some(small) if c.is_alphanumeric() => format!("a{small}b"),
            _ => "a b".to_owned(),
        };
        assert_eq!(show(Analyzer::Plain, &format!("a{c}B")), expected, "{c:?}");
    }
    assert_eq!(
        show(Analyzer::Plain, "—ΟΔΟΣ, addLine_4.7"),
        "οδος addline 4 7"
    );
}

#[test]
fn every_character_gives_sound_tokens() {
    let text: String = ('\0'..'\u{20100}').flat_map(|c| [c, ' ']).collect();
    tokenize(Analyzer::Text, &text, |token| {
        assert!(
            !token.word.is_empty() && token.word.bytes().all(|b| b > b' '),
            "{token:?}"
        );
        assert_eq!(fold(token.word), token.word);
    });
}

#[test]
fn a_slice_from_the_start_of_a_unit_gives_the_same_tokens() {
    let alphabet: Vec<char> = "aslcCSé1 ._'+#図\u{301}\u{ad}\u{200d}🎉🇯".chars().collect();
    let tokens = |analyzer, text: &str, from: usize| {
        let mut all = Vec::new();
        tokenize(analyzer, &text[from..], |token| {
            let span = from + token.span.start..from + token.span.end;
            all.push((token.word.to_owned(), span, token.kind, token.joined));
        });
        all
    };
    let mut state = 1u64;
    let mut letter = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
        alphabet[(state >> 33) as usize % alphabet.len()]
    };
    for analyzer in [Analyzer::Text, Analyzer::Plain].repeat(5000) {
        let text: String = (0..12).map(|_| letter()).collect();
        let all = tokens(analyzer, &text, 0);
        let mut end = 0;
        for (at, (_, span, kind, joined)) in all.iter().enumerate() {
            if *kind != Kind::Whole {
                assert!(end <= span.start && span.start <= span.end, "{text:?}");
                end = span.end;
            }
            if !joined {
                assert_eq!(tokens(analyzer, &text, span.start), all[at..], "{text:?}");
            }
        }
    }
}
