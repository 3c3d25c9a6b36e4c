//! k-out-of-n votes, without a diagram.
//!
//! In general a vote takes k (n − k + 1) updates. But among inputs with equal chances, such as copies,
//! the number that work is binomial, and a vote of a few such classes takes about linear time.

use num_bigint::BigUint;

use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{Conditional, Count, DoubleDouble, Precise, Probability, Semiring};
use crate::sorting::Arrange;

/// Updates of a vote's table that take one step.
const UPDATES_PER_STEP: usize = 4;
/// A vote of fewer updates than this is quick in any way.
const LARGE: usize = 20_000;
/// The most classes of like inputs that are looked for.
const MOST_CLASSES: usize = 8;

/// Works when `needs` of its inputs do.
#[derive(Clone, Copy)]
pub(super) struct Vote<'a> {
    pub needs: usize,
    pub inputs: &'a [Precise],
}

/// Inputs with one chance, and how many they are.
type Class = (Precise, usize);

fn updates(needs: usize, count: usize) -> usize {
    needs.saturating_mul(count + 1 - needs)
}

/// Whether it pays to look for like inputs. A series or a parallel system is linear anyway.
pub(super) fn is_large(needs: usize, count: usize) -> bool {
    1 < needs && needs < count && updates(needs, count) >= LARGE
}

impl Vote<'_> {
    /// R and Q.
    pub fn chance(self, budget: &Budget) -> Result<Precise> {
        match self.by_classes(budget)? {
            Some(chance) => Ok(chance),
            None => self.by_table(budget),
        }
    }

    /// The same, unless the inputs are too unlike.
    pub fn by_classes(self, budget: &Budget) -> Result<Option<Precise>> {
        let Some(classes) = self.classes() else {
            return Ok(None);
        };
        let [below, at, above] = around(self.needs, &classes, budget)?;
        Ok(Some(Probability {
            p: at.plus(&above),
            q: below,
        }))
    }

    /// R and Q given each state of each input, unless the inputs are too unlike.
    pub fn conditionals(self, budget: &Budget) -> Result<Option<Vec<Conditional>>> {
        let Some(classes) = self.classes() else {
            return Ok(None);
        };
        let mut of_classes = Vec::new();
        for class in 0..classes.len() {
            let mut others = classes.clone();
            others[class].1 -= 1;
            // An input decides when just one fewer than are needed of the others work.
            let [below, at, above] = around(self.needs - 1, &others, budget)?;
            of_classes.push(Conditional {
                works: Probability {
                    p: at.plus(&above),
                    q: below,
                },
                fails: Probability {
                    p: above,
                    q: below.plus(&at),
                },
                birnbaum: at.get(),
            });
        }
        let of_input = |input| of_classes[class_of(input, &classes).unwrap_or(0)];
        Ok(Some(self.inputs.iter().map(of_input).collect()))
    }

    /// The classes, the largest last, if they save work.
    fn classes(self) -> Option<Vec<Class>> {
        if !is_large(self.needs, self.inputs.len()) {
            return None;
        }
        let mut classes: Vec<Class> = Vec::new();
        for input in self.inputs {
            match class_of(input, &classes) {
                Some(class) => classes[class].1 += 1,
                None if classes.len() < MOST_CLASSES => classes.push((*input, 1)),
                None => return None,
            }
        }
        classes.arrange_by_key(|&(_, size)| size);
        let mut joined = 0;
        let mut products = 0;
        for (_, size) in &classes[..classes.len() - 1] {
            products += (joined + 1) * (size + 1);
            joined += size;
        }
        (classes.len() * products < updates(self.needs, self.inputs.len())).then_some(classes)
    }

    /// Keeps, for each j that can still matter, the chance that at least j of the inputs so far work
    /// (Rushdi 1986).
    fn by_table(self, budget: &Budget) -> Result<Precise> {
        let Self { needs, inputs } = self;
        let mut at_least = vec![Probability::certain(false); needs + 1];
        at_least[0] = Probability::certain(true);
        for (done, input) in inputs.iter().enumerate() {
            let counts =
                needs.saturating_sub(inputs.len() - done - 1).max(1)..needs.min(done + 1) + 1;
            budget.spend(counts.len() / UPDATES_PER_STEP)?;
            for count in counts.rev() {
                at_least[count] = input.decide(&at_least[count - 1], &at_least[count]);
            }
        }
        Ok(at_least[needs])
    }
}

fn class_of(input: &Precise, classes: &[Class]) -> Option<usize> {
    let is_like = |(chance, _): &Class| (chance.p, chance.q) == (input.p, input.q);
    classes.iter().position(is_like)
}

/// The chances that fewer than `count` inputs work, that just so many do, and that more do.
fn around(count: usize, classes: &[Class], budget: &Budget) -> Result<[DoubleDouble; 3]> {
    let zero = DoubleDouble::zero();
    let (others, largest) = classes.split_at(classes.len() - 1);
    let last = binomial(largest[0]);
    let mut joined = vec![DoubleDouble::one()];
    for &class in others {
        let own = binomial(class);
        let mut sums = vec![zero; joined.len() + own.len() - 1];
        for (working, chance) in own.iter().enumerate() {
            budget.spend(joined.len() / UPDATES_PER_STEP)?;
            for (sum, before) in sums[working..].iter_mut().zip(&joined) {
                *sum = sum.plus(&before.times(chance));
            }
        }
        joined = sums;
    }

    // Each tail is summed from its own end, so that nothing is subtracted.
    budget.spend(last.len())?;
    let mut fewer = vec![zero; last.len() + 1];
    let mut at_least = fewer.clone();
    for (up, down) in (0..last.len()).zip((0..last.len()).rev()) {
        fewer[up + 1] = fewer[up].plus(&last[up]);
        at_least[down] = at_least[down + 1].plus(&last[down]);
    }
    let mut sums = [zero; 3];
    for (working, chance) in joined.iter().enumerate() {
        let given = match count.checked_sub(working) {
            None => [zero, zero, DoubleDouble::one()],
            Some(lacking) if lacking >= last.len() => [DoubleDouble::one(), zero, zero],
            Some(lacking) => [fewer[lacking], last[lacking], at_least[lacking + 1]],
        };
        for (sum, given) in sums.iter_mut().zip(given) {
            *sum = sum.plus(&chance.times(&given));
        }
    }
    Ok(sums)
}

/// The chance that 0, 1, 2, … of a class work. The terms are found as shares of the largest, so that
/// only those underflow which are too small for a double.
fn binomial((Probability { p, q }, size): Class) -> Vec<DoubleDouble> {
    let whole = |number: usize| DoubleDouble::from(number as f64);
    let mode = (((size + 1) as f64 * p.get()) as usize).min(size);
    let mut terms = vec![DoubleDouble::zero(); size + 1];
    terms[mode] = DoubleDouble::one();
    for working in mode..size {
        let ratio = whole(size - working)
            .times(&p)
            .over(whole(working + 1).times(&q));
        terms[working + 1] = terms[working].times(&ratio);
    }
    for working in (0..mode).rev() {
        let ratio = whole(working + 1)
            .times(&q)
            .over(whole(size - working).times(&p));
        terms[working] = terms[working + 1].times(&ratio);
    }
    let total = terms
        .iter()
        .fold(DoubleDouble::zero(), |sum, term| sum.plus(term));
    terms.into_iter().map(|term| term.over(total)).collect()
}

/// The ways to choose `order` inputs and one set of each, if all have equally many sets.
pub(super) fn count_of_like(
    order: usize,
    counts: &[Count],
    budget: &Budget,
) -> Result<Option<Count>> {
    let Some(each) = counts
        .first()
        .filter(|&first| counts.iter().all(|own| own == first))
    else {
        return Ok(None);
    };
    budget.make_room(order.saturating_mul(each.heap_bytes()))?;
    let mut ways = BigUint::from(1_u8);
    for taken in 0..order.min(counts.len() - order) {
        budget.spend(ways.bits() as usize / 256)?;
        ways = ways * (counts.len() - taken) / (taken + 1);
    }
    Ok(Some(Count(ways * each.0.pow(order as u32))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_agree_with_the_table_down_to_the_faintest_tails() -> Result<()> {
        let budget = Budget::default();
        for (needs, sizes) in [(200, [0, 0, 400]), (300, [1, 99, 300]), (80, [5, 20, 475])] {
            for chances in [[0.5, 0.9, 0.7], [1.0, 0.0, 0.97], [1e-9, 0.3, 0.02]] {
                let class =
                    |(p, size)| vec![Precise::from_smaller(Probability { p, q: 1.0 - p }); size];
                let inputs: Vec<_> = chances.into_iter().zip(sizes).flat_map(class).collect();
                let vote = Vote {
                    needs,
                    inputs: &inputs,
                };
                let agree = |found: Precise, vote: Vote| {
                    let (found, table) =
                        (found.rounded(), vote.by_table(&budget).unwrap().rounded());
                    assert!(
                        (found.p - table.p).abs() <= 1e-15 * table.p + 1e-290,
                        "{found:?} {table:?}"
                    );
                    assert!(
                        (found.q - table.q).abs() <= 1e-15 * table.q + 1e-290,
                        "{found:?} {table:?}"
                    );
                };
                agree(vote.by_classes(&budget)?.unwrap(), vote);
                let first = vote.conditionals(&budget)?.unwrap()[0];
                let others = &inputs[1..];
                agree(
                    first.fails,
                    Vote {
                        needs,
                        inputs: others,
                    },
                );
                agree(
                    first.works,
                    Vote {
                        needs: needs - 1,
                        inputs: others,
                    },
                );
            }
        }
        Ok(())
    }
}
