//! Korean as it is typed: a syllable grows letter by letter, and a noun takes a particle.

const FIRST_SYLLABLE: u32 = 0xac00;
const FIRST_INITIAL: u32 = 0x1100;

/// The keys that make each initial consonant, each vowel and each final, in Unicode's order.
const INITIALS: &str = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ";
const VOWELS: &str = "ㅏ ㅐ ㅑ ㅒ ㅓ ㅔ ㅕ ㅖ ㅗ ㅗㅏ ㅗㅐ ㅗㅣ ㅛ ㅜ ㅜㅓ ㅜㅔ ㅜㅣ ㅠ ㅡ ㅡㅣ ㅣ";
const FINALS: &str = " ㄱ ㄲ ㄱㅅ ㄴ ㄴㅈ ㄴㅎ ㄷ ㄹ ㄹㄱ ㄹㅁ ㄹㅂ ㄹㅅ ㄹㅌ ㄹㅍ ㄹㅎ ㅁ ㅂ ㅂㅅ ㅅ ㅆ ㅇ ㅈ ㅊ ㅋ ㅌ ㅍ ㅎ";
const PER_VOWEL: u32 = 28;
const PER_INITIAL: u32 = 21 * PER_VOWEL;

/// The longer of two that end alike comes first.
const PARTICLES: &str = "에서는 에서도 에서의 에게서 으로는 으로서 으로써 이라고 이라는 입니다 \
    에서 에게 에는 에도 으로 로서 로써 부터 까지 보다 처럼 마다 한테 이나 이란 이다 라고 라는 와의 과의 \
    은 는 이 가 을 를 에 의 로 와 과 도 만";

/// A word without the particle that it seems to end in.
pub(super) fn without_particle(word: &str) -> Option<&str> {
    let mut stems = PARTICLES
        .split(' ')
        .filter_map(|particle| word.strip_suffix(particle));
    stems.find(|stem| !stem.is_empty())
}

/// What a letter or a syllable may become as typing goes on: one syllable, or two once its last
/// consonant turns out to start the next. Each position lists its choices.
pub(super) fn continuations(typed: char) -> Vec<Vec<Vec<char>>> {
    let initial_of = |key: char| {
        INITIALS
            .chars()
            .position(|other| other == key)
            .map(|at| at as u32)
    };
    let syllables = |initial: u32| {
        (initial * PER_INITIAL..(initial + 1) * PER_INITIAL)
            .filter_map(syllable)
            .collect()
    };
    let jamo = u32::from(typed).wrapping_sub(FIRST_INITIAL);
    if let Some(initial) = initial_of(typed).or((jamo < 19).then_some(jamo)) {
        return vec![vec![syllables(initial)]];
    }
    let number = u32::from(typed).wrapping_sub(FIRST_SYLLABLE);
    if number >= 19 * PER_INITIAL {
        return Vec::new();
    }

    let (typed_keys, first) = (keys(number), number - number % PER_INITIAL);
    let with_keys = |test: &dyn Fn(&str) -> bool| -> Vec<char> {
        let alike = (first..first + PER_INITIAL).filter(|&other| test(&keys(other)));
        alike.filter_map(syllable).collect()
    };
    let mut ways = vec![vec![with_keys(&|keys| keys.starts_with(&typed_keys))]];
    let mut earlier = typed_keys.chars();
    if let Some(initial) = earlier.next_back().and_then(initial_of) {
        ways.push(vec![
            with_keys(&|keys| keys == earlier.as_str()),
            syllables(initial),
        ]);
    }
    ways
}

fn syllable(number: u32) -> Option<char> {
    char::from_u32(FIRST_SYLLABLE + number)
}

/// The keys that follow a syllable's initial.
fn keys(number: u32) -> String {
    let nth = |table: &'static str, at: u32| table.split(' ').nth(at as usize).unwrap_or_default();
    [
        nth(VOWELS, number % PER_INITIAL / PER_VOWEL),
        nth(FINALS, number % PER_VOWEL),
    ]
    .concat()
}
