//! Random scorers, each both as the engine is told it and as plain arithmetic.

use wavetop_core::Scorer;

use super::random::Random;

/// Everything that a score may depend on.
#[derive(Clone, Copy, Default)]
pub struct Variables {
    pub tf: f64,
    pub len: f64,
    pub df: f64,
    pub cf: f64,
    pub documents: f64,
    pub tokens: f64,
    pub query_weight: f64,
}

type Term = Box<dyn Fn(Variables) -> f64>;

pub struct Scoring {
    pub scorer: Scorer,
    pub element: Term,
    pub document: Term,
}

impl Scoring {
    pub fn random(random: &mut Random) -> Self {
        match random.below(8) {
            0 | 1 => Self::bm25("bm25", random),
            2 => Self::bm25("bm25-lucene", random),
            // Below 1, where only field weights take it, tf is not damped.
            3 => Self::named("tfidf", |v| {
                v.tf.min(1.0 + v.tf.max(1.0).ln()) * (1.0 + v.documents / v.df).ln() / v.len
            }),
            4 => Self::named("freq", |v| v.tf),
            5 => Self::lmds(random),
            _ => Self::formula(random),
        }
    }

    fn named(name: &str, element: impl Fn(Variables) -> f64 + 'static) -> Self {
        Self {
            scorer: Scorer::named(name),
            element: Box::new(element),
            document: Box::new(|_| 0.0),
        }
    }

    /// Sets a parameter to one of its edge values or to any up to `most`, or leaves it at `default`.
    fn parameter(
        random: &mut Random,
        default: f64,
        edges: [f64; 2],
        most: f64,
    ) -> (f64, Option<f64>) {
        let value = match random.below(4) {
            0 => return (default, None),
            1 => random.pick(&edges),
            _ => (1.0 - random.fraction()) * most,
        };
        (value, Some(value))
    }

    fn bm25(name: &'static str, random: &mut Random) -> Self {
        let (k1, given_k1) = Self::parameter(random, 1.2, [0.0, 100.0], 3.0);
        let (b, given_b) = Self::parameter(random, 0.75, [0.0, 1.0], 1.0);
        let mut scoring = Self::named(name, move |v| {
            let ratio = (v.documents - v.df + 0.5) / (v.df + 0.5);
            let idf = if name == "bm25" {
                ratio.ln().max(1e-6)
            } else {
                ratio.ln_1p()
            };
            let average = v.tokens / v.documents;
            idf * (k1 + 1.0) * v.tf / (k1 * (1.0 - b + b * v.len / average) + v.tf)
        });
        (scoring.scorer.k1, scoring.scorer.b) = (given_k1, given_b);
        scoring
    }

    fn lmds(random: &mut Random) -> Self {
        let (mu, given) = Self::parameter(random, 2500.0, [0.01, 1e6], 300.0);
        let mut scoring = Self::named("lmds", move |v| (v.tf / mu * v.tokens / v.cf).ln_1p());
        scoring.document = Box::new(move |v| v.query_weight * (mu / (v.len + mu)).ln());
        scoring.scorer.mu = given;
        scoring
    }

    fn formula(random: &mut Random) -> Self {
        let (text, element) = expression(random, 3, true);
        let mut scoring = Self {
            scorer: Scorer::formula(&text),
            element,
            document: Box::new(|_| 0.0),
        };
        if random.one_in(2) {
            let (text, document) = expression(random, 2, false);
            (scoring.scorer.document, scoring.document) = (Some(text), document);
        }
        scoring
    }
}

/// A formula that is always finite, and often negative or not monotone.
fn expression(random: &mut Random, depth: u32, of_element: bool) -> (String, Term) {
    type Leaf = (&'static str, fn(Variables) -> f64);
    type Operation = (&'static str, fn(f64, f64) -> f64);
    const LEAVES: [Leaf; 14] = [
        ("len", |v| v.len),
        ("len", |v| v.len),
        ("avglen", |v| v.tokens / v.documents),
        ("N", |v| v.documents),
        ("sqrt(n)", |v| v.tokens.sqrt()),
        ("m", |v| v.query_weight),
        ("3", |_| 3.0),
        ("-0.25", |_| -0.25),
        ("df", |v| v.df),
        ("cf / df", |v| v.cf / v.df),
        ("tf", |v| v.tf),
        ("tf", |v| v.tf),
        ("tf / len", |v| v.tf / v.len),
        ("tf / (tf + len / 9)", |v| v.tf / (v.tf + v.len / 9.0)),
    ];
    const OPERATIONS: [Operation; 10] = [
        ("A + B", |a, b| a + b),
        ("A - B", |a, b| a - b),
        ("A * B", |a, b| a * b),
        ("A / (1 + B ^ 2)", |a, b| a / (1.0 + b * b)),
        ("A / max(B, 0.5)", |a, b| a / b.max(0.5)),
        ("min(A, B)", f64::min),
        ("max(A, B)", f64::max),
        ("ln(1 + max(A, 0))", |a, _| (1.0 + a.max(0.0)).ln()),
        ("pow(max(A, 1), 0.6)", |a, _| a.max(1.0).powf(0.6)),
        ("-(A - 4) ^ 2", |a, _| -(a - 4.0) * (a - 4.0)),
    ];
    if depth == 0 || random.one_in(5) {
        let (text, value) = random.pick(&LEAVES[..if of_element { 14 } else { 8 }]);
        return (text.to_owned(), Box::new(value));
    }
    let (pattern, operation) = random.pick(&OPERATIONS);
    let (a_text, a) = expression(random, depth - 1, of_element);
    let (b_text, b) = expression(random, depth - 1, of_element);
    let text = pattern
        .replace('A', &format!("({a_text})"))
        .replace('B', &format!("({b_text})"));
    (text, Box::new(move |v| operation(a(v), b(v))))
}
