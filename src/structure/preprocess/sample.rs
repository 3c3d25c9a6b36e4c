//! Evaluates the logic on many states at once, one in each bit.
//!
//! A pass takes time linear in the logic's size, for 64 N states.

use std::array::from_fn;

use super::{Body, Kind, Literal, Logic};

fn value<const N: usize>(values: &[[u64; N]], literal: Literal) -> [u64; N] {
    values[literal.term()].map(|word| if literal.is_negated() { !word } else { word })
}

/// Counts the inputs in binary, one word for each digit, from a start that overflows at `needs`.
fn at_least<const N: usize>(needs: usize, inputs: impl Iterator<Item = [u64; N]>) -> [u64; N] {
    let start = needs.next_power_of_two() - needs;
    let digit = |place| [if start >> place & 1 == 1 { !0 } else { 0 }; N];
    let mut digits: Vec<[u64; N]> = (0..needs.next_power_of_two().ilog2()).map(digit).collect();
    inputs.fold([0; N], |enough, mut carry| {
        for digit in &mut digits {
            (*digit, carry) = (
                from_fn(|i| digit[i] ^ carry[i]),
                from_fn(|i| digit[i] & carry[i]),
            );
        }
        from_fn(|i| enough[i] | carry[i])
    })
}

impl Logic {
    /// The states in which each term holds.
    pub fn sample_terms<const N: usize>(
        &self,
        variable: impl Fn(usize) -> [u64; N],
    ) -> Vec<[u64; N]> {
        let mut values = Vec::with_capacity(self.terms.len());
        for term in &self.terms {
            let inputs = term.inputs.iter().map(|&input| value(&values, input));
            values.push(match &term.kind {
                Kind::True | Kind::Outputs => [!0; N],
                Kind::Variable(index) => variable(*index),
                Kind::All => inputs.fold([!0; N], |all, input| from_fn(|i| all[i] & input[i])),
                Kind::AtLeast(needs) => at_least(*needs, inputs),
                Kind::Network(network) => {
                    network.sample(|input| value(&values, term.inputs[input]))
                }
            });
        }
        values
    }

    /// The states in which the root holds, given those in which each variable works.
    pub fn sample<const N: usize>(&self, variable: impl Fn(usize) -> [u64; N]) -> [u64; N] {
        value(&self.sample_terms(variable), self.root)
    }
}

impl Body {
    /// The positions of the inputs whose failure alone fails a module that otherwise works.
    pub fn single_points(&self, count: usize) -> Vec<usize> {
        /// Each bit of a batch is the state in which just one input has failed.
        const WORDS: usize = 8;
        const BITS: usize = 64 * WORDS;
        let in_batch = |batch: usize| {
            let alone = |input: usize| {
                from_fn(|word| !(u64::from(input / 64 == batch * WORDS + word) << (input % 64)))
            };
            let works: [u64; WORDS] = match self {
                Self::Vote(needs) => [if *needs == count { 0 } else { !0 }; WORDS],
                Self::Network(network) if network.is_undirected() => [!0; WORDS],
                Self::Network(network) => network.sample(alone),
                Self::Gates(logic) => logic.sample(alone),
            };
            (batch * BITS..count.min((batch + 1) * BITS))
                .filter(move |i| works[i / 64 % WORDS] >> (i % 64) & 1 == 0)
        };
        (0..count.div_ceil(BITS)).flat_map(in_batch).collect()
    }
}
