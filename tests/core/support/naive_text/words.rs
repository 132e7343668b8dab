//! Folding, splitting and stemming, for the few words that the tests write.

/// What stands between two Chinese words.
pub const GAP: &str = "gap!";

pub fn fold(word: &str) -> String {
    word.to_lowercase().replace('é', "e")
}

pub fn is_letters(spelling: &str) -> bool {
    fold(spelling).bytes().all(|byte| byte.is_ascii_lowercase())
}

pub fn stem(spelling: &str) -> String {
    if !is_letters(spelling) {
        return spelling.to_owned();
    }
    frostem::Stemmer::new(frostem::Algorithm::English)
        .stem(&fold(spelling))
        .into_owned()
}

pub fn is_chinese(word: &str) -> bool {
    word.starts_with(|c| c >= '一')
}

/// The parts of a word in lower case, and the word whole if it is an identifier.
pub fn split(word: &str) -> (Vec<String>, Option<String>) {
    if is_chinese(word) {
        return (word.chars().map(String::from).collect(), None);
    }
    let cut = word.replace('$', "").replace("dL", "d_L");
    let parts: Vec<_> = cut.split(['_', '.']).map(str::to_lowercase).collect();
    let whole = (parts.len() > 1).then(|| fold(word).replace('.', ""));
    (parts, whole)
}

/// The parts of words in a row, with a gap between two Chinese ones.
pub fn parts(words: &[impl AsRef<str>]) -> Vec<String> {
    let mut all = Vec::new();
    for (at, word) in words.iter().enumerate() {
        if at > 0 && is_chinese(words[at - 1].as_ref()) && is_chinese(word.as_ref()) {
            all.push(GAP.to_owned());
        }
        all.extend(split(word.as_ref()).0);
    }
    all
}

/// Words as the name of a definition, in which only the first keeps its sigil.
pub fn name(words: &[impl AsRef<str>]) -> String {
    let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
    words.join(" ").replace(" $", " ")
}

/// Edit distance by the full table, with a swap of neighbours as one edit.
pub fn distance(a: &[u8], b: &[u8]) -> usize {
    let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
    for (i, j) in (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j))) {
        table[i][j] = if i == 0 || j == 0 {
            i + j
        } else {
            let changed = table[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            let is_swap = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
            let swapped = if is_swap {
                table[i - 2][j - 2] + 1
            } else {
                changed
            };
            changed
                .min(swapped)
                .min(table[i - 1][j] + 1)
                .min(table[i][j - 1] + 1)
        };
    }
    table[a.len()][b.len()]
}
