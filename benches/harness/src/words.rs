//! The plain analyzer's tokens, for drawing queries and for feeding PISA.

/// Lower-cased runs of letters and digits.
pub fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(|word| word.chars().flat_map(char::to_lowercase).collect())
}
