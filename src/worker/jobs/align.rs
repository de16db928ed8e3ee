//! What the Alignment pane shows, and the distance between two residuals at each step.

use super::{Comparison, Piece, Side, if_larger};
use crate::compare::align::{self, Aligned, Method, align};
use crate::compare::{collapsed, edit, matches};
use crate::repeats::collapse;
use crate::seq::{Sequence, Span};
use crate::worker::{Context, Job, Shared};
use crate::{Error, Progress, Result};

/// Pairs with more bases than this wait for `R`.
const LARGE_PAIR: usize = 2_000_000;

#[derive(Clone, PartialEq)]
pub(crate) enum Subject {
    /// A record, or a part of it and the like part of the other; collapsed, if there are parameters.
    Records(Piece, Shared<Sequence>, Option<collapse::Params>),
    /// Two copies of a dispersed repeat.
    Copies(Piece, Piece),
    /// A tandem repeat against itself, one unit further on.
    Units { tract: Piece, period: usize },
    /// The longest match with at most `k` mismatches that starts at a position of `x`.
    Match { x: Shared<Sequence>, y: Shared<Sequence>, k: usize, position: usize },
}

impl Subject {
    fn sides(&self, progress: &Progress) -> Result<[Side; 2]> {
        Ok(match self {
            Self::Records(a, b, None) => [a, &counterpart(a, b, progress)?].map(Side::new),
            Self::Records(a, b, Some(params)) => {
                let b = counterpart(a, b, progress)?;
                [Side::collapsed(a, params, progress)?, Side::collapsed(&b, params, progress)?]
            }
            Self::Copies(a, b) => [a, b].map(Side::new),
            Self::Units { tract: Piece { sequence, span, .. }, period } => {
                let shift = span.len().min(*period);
                [Span::new(span.start, span.end - shift), Span::new(span.start + shift, span.end)]
                    .map(|span| Side::new(&Piece::forward(sequence, span)))
            }
            Self::Match { x, y, .. } => [x, y].map(|sequence| Side::new(&Piece::whole(sequence))),
        })
    }
}

/// The stretch of `other` that lies opposite `piece`.
fn counterpart(piece: &Piece, other: &Shared<Sequence>, progress: &Progress) -> Result<Piece> {
    let Piece { sequence, span, .. } = piece;
    let opposite = align::counterpart(&sequence.letters, *span, &other.letters, progress)?;
    Ok(Piece::forward(other, opposite))
}

/// One method's alignment, or why it has none.
pub(crate) type Attempt = (Method, Result<Shared<Comparison>, String>);

#[derive(PartialEq)]
pub(crate) struct AlignJob {
    pub(crate) subject: Subject,
    pub(crate) methods: Vec<Method>,
}

impl Job for AlignJob {
    type Output = Vec<Attempt>;
    const NAME: &'static str = "alignment";

    fn warning(&self) -> Option<String> {
        match &self.subject {
            Subject::Records(a, b, _) => if_larger(a.span.len() + b.len(), LARGE_PAIR),
            _ => None,
        }
    }

    fn run(&self, context: &Context<Self>) -> Result<Self::Output> {
        let progress = context.progress;
        let [a, b] = self.subject.sides(progress)?.map(Shared::new);
        let alphabet = a.piece.sequence.alphabet;
        let mut attempts = Vec::new();
        for &method in &self.methods {
            if !attempts.is_empty() {
                context.publish(attempts.clone());
            }
            let aligned = match self.subject {
                Subject::Match { k, position, .. } => {
                    matches::best_match(&a.letters, &b.letters, alphabet, k, position, progress)
                        .map(|alignment| Aligned {
                            alignment,
                            distance: None,
                            score: None,
                            hits: None,
                        })
                }
                _ => align(&a.letters, &b.letters, alphabet, method, progress),
            };
            attempts.push(match aligned {
                Ok(aligned) => (method, Ok(Shared::new(Comparison::new(&a, &b, aligned)))),
                Err(Error::TooLarge(advice)) => (method, Err(advice)),
                Err(error) => return Err(error),
            });
        }
        Ok(attempts)
    }
}

/// The edit distance between two residuals, before any step and after each.
#[derive(PartialEq)]
pub(crate) struct ResidualDistanceJob {
    pub(crate) a: Piece,
    pub(crate) b: Shared<Sequence>,
    /// What collapses both up to each step.
    pub(crate) steps: Vec<collapse::Params>,
}

impl Job for ResidualDistanceJob {
    type Output = Vec<usize>;
    const NAME: &'static str = "distances";

    fn warning(&self) -> Option<String> {
        if_larger(self.a.span.len() + self.b.len(), LARGE_PAIR / 10)
    }

    fn run(&self, context: &Context<Self>) -> Result<Self::Output> {
        let inner = context.progress.silent();
        context.progress.begin("", self.steps.len() as u64);
        let b = counterpart(&self.a, &self.b, &inner)?;
        let mut distances = vec![edit::distance(self.a.stored(), b.stored(), &inner)?];
        for params in &self.steps {
            context.publish(distances.clone());
            let alphabet = self.a.sequence.alphabet;
            distances.push(collapsed::distance(
                self.a.stored(),
                b.stored(),
                alphabet,
                params,
                &inner,
            )?);
            context.progress.advance(1)?;
        }
        Ok(distances)
    }
}
