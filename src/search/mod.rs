//! Top-k search in one shard: GREEDY over the document tree, and the exhaustive evaluator.

mod bounds;
mod candidates;
mod greedy;
mod pass;
mod source;
mod top;

use crate::components::ShardReader;
use crate::components::lengths::LengthTable;
use crate::query::Plan;
use crate::query::matches::Matches;
use crate::scoring::{ElementScorer, Scoring};
use crate::trees::{DocNumber, Node, Postings, Span};
use crate::{Algorithm, Estimator, Occur, Result, SearchOptions, TraceNode};
use bounds::Limit;
use candidates::Candidates;
use pass::Pass;
use source::Source;
use top::Top;

/// What an element means for which documents are hits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Optional,
    /// One of the elements of a required clause. The last of them closes it.
    Required {
        closes: bool,
    },
    Excluded,
}

/// An element as one shard's search sees it.
struct Operand<'a> {
    role: Role,
    scorer: &'a ElementScorer,
    /// Every occurrence.
    main: Source<'a>,
    /// The occurrences in titles and headings, weighted by what they add beyond `main`.
    fields: Vec<Source<'a>>,
}

/// A query, bound to one shard.
pub(crate) struct Search<'a> {
    operands: Vec<Operand<'a>>,
    /// How many of the first operands can make a document a candidate. The others only weigh it.
    leaders: usize,
    /// Whether no operand can lower a score.
    monotone: bool,
    /// The spans of all sources in the root.
    spans: Vec<Span>,
    root: Node,
    documents: u32,
    lengths: &'a LengthTable,
    scoring: &'a Scoring,
    options: &'a SearchOptions,
}

/// What GREEDY did, over all shards.
#[derive(Default)]
pub(crate) struct Effort {
    /// The shard that is being searched.
    pub shard: u32,
    pub states: u64,
    pub trace: Vec<TraceNode>,
}

pub(crate) static UNSCORED: ElementScorer = ElementScorer::ZERO;

impl<'a> Search<'a> {
    pub fn new(shard: &ShardReader<'a>, scoring: &'a Scoring, options: &'a SearchOptions) -> Self {
        Self {
            operands: Vec::with_capacity(8),
            leaders: 0,
            monotone: true,
            spans: Vec::with_capacity(8),
            root: shard.root(),
            documents: shard.head.documents(),
            lengths: shard.head.lengths.table(),
            scoring,
            options,
        }
    }

    /// Adds a plan's elements, in the plan's order of evaluation.
    pub fn add_elements(
        &mut self,
        plan: &Plan,
        order: &[usize],
        matches: &'a [Matches<'a>],
    ) -> Result<()> {
        for (place, &index) in order.iter().enumerate() {
            let element = &plan.elements[index];
            let next = order.get(place + 1).map(|&next| plan.elements[next].clause);
            let role = match element.info.occur {
                Occur::Optional => Role::Optional,
                Occur::Required => Role::Required {
                    closes: next != Some(element.clause),
                },
                Occur::Excluded => Role::Excluded,
            };
            let weights = element.field_weights(plan.analyzer, &self.options.weights);
            self.add(
                role,
                &self.scoring.elements[index],
                &matches[index],
                weights,
            )?;
        }
        Ok(())
    }

    /// Adds documents that hits must be among. If nothing else was added, all of them are hits.
    pub fn add_filter(&mut self, documents: &'a Matches<'a>) -> Result<()> {
        self.add(
            Role::Required { closes: true },
            &UNSCORED,
            documents,
            [1.0; 3],
        )
    }

    pub fn add(
        &mut self,
        role: Role,
        scorer: &'a ElementScorer,
        matches: &'a Matches<'a>,
        weights: [f64; 3],
    ) -> Result<()> {
        let with_sums = self.options.estimator != Estimator::Maximum;
        let mut operand = Operand {
            role,
            scorer,
            main: Source::new(&matches.fields[0], weights[0], with_sums, &mut self.spans)?,
            fields: Vec::new(),
        };
        for (occurrences, weight) in matches.fields.iter().zip(weights).skip(1) {
            if weight != weights[0] && !occurrences.is_empty() {
                let extra = weight - weights[0];
                operand
                    .fields
                    .push(Source::new(occurrences, extra, with_sums, &mut self.spans)?);
            }
        }
        // The leaders are the first required clause, or failing that, all optional elements.
        let leads = match self.operands.last().map(|last| last.role) {
            None => role != Role::Excluded,
            Some(Role::Optional) => role == Role::Optional,
            Some(last) => last == Role::Required { closes: false },
        };
        self.leaders += usize::from(leads && self.leaders == self.operands.len());
        self.monotone &= scorer.is_monotone();
        self.operands.push(operand);
        Ok(())
    }

    /// The shard's `k` best documents among those that score `floor` or more, the best first.
    pub fn top(&self, k: usize, floor: f64, effort: &mut Effort) -> Result<Vec<(DocNumber, f64)>> {
        let mut top = Top::new(k, floor);
        match self.options.algorithm {
            Algorithm::Greedy => Pass::reusing(|pass| greedy::run(self, pass, &mut top, effort))?,
            Algorithm::Exhaustive => top.offer(&self.all()?),
        }
        Ok(top.finish())
    }

    /// Every match with its score, by document number: the exhaustive evaluator.
    pub fn all(&self) -> Result<Candidates> {
        let mut pass = Pass::default();
        let mut limits = vec![Limit::default(); self.operands.len()];
        if self.estimate(self.root, &self.spans, &mut limits).is_some() {
            self.set_least_counts(self.root, &mut limits, f64::NEG_INFINITY);
            pass.score(self, self.root, &self.spans, &limits, f64::NEG_INFINITY)?;
        }
        Ok(pass.candidates)
    }

    /// The documents of the last operand, whatever their weighted frequency.
    pub fn matching(&self) -> Vec<DocNumber> {
        let mut postings = Postings::default();
        if let Some(operand) = self.operands.last() {
            let frontier = &mut Default::default();
            operand
                .main
                .collect(self.root, &self.spans, 1, frontier, &mut postings);
        }
        postings.docs
    }

    /// The weighted frequency of the last operand in each of some ascending documents.
    pub fn frequencies(&self, docs: &[DocNumber]) -> Vec<f64> {
        let (mut tfs, mut counts) = (vec![0.0; docs.len()], Vec::new());
        let sources = self.operands.last().into_iter().flat_map(Operand::sources);
        for source in sources {
            source.count(
                self.root,
                &self.spans,
                docs,
                &mut Default::default(),
                &mut counts,
            );
            pass::add_weighted(&mut tfs, source.weight, &counts);
        }
        tfs
    }
}

impl<'a> Operand<'a> {
    fn sources(&self) -> impl Iterator<Item = &Source<'a>> {
        std::iter::once(&self.main).chain(&self.fields)
    }
}
