//! The cost model: what work and tables count against a [`Budget`](super::Budget).
//!
//! Work is counted in *steps*. A step is about the making of one diagram node, which takes 10 to 50
//! ns, so 30 million are about a second. Optional work gets a limit in steps and not in seconds, so
//! that the same parts of an answer are left out on every machine.

/// Evaluating a node that is already built is this much cheaper than making it.
pub(crate) const EVALUATIONS_PER_STEP: usize = 8;
/// Bytes of a long number that one step adds or copies.
pub(crate) const BYTES_PER_STEP: usize = 32;
/// What a list takes beside its items: its header, the allocator's own, and its place in a growing
/// list of lists.
pub(crate) const LIST_OVERHEAD: usize = 64;
/// What the allocator keeps beside each block.
pub(crate) const ALLOCATION_OVERHEAD: usize = 16;

/// The bytes of so many items. A size that overflows is too large for any budget.
pub(crate) fn bytes<T>(count: usize) -> usize {
    count.saturating_mul(size_of::<T>())
}

/// The steps that each kind of optional work may take.
pub(crate) mod limit {
    /// The reliability in an overview. With the other parts, it makes about a second.
    pub const OVERVIEW_RELIABILITY: u64 = 25_000_000;
    /// The exact Q, of which a list of cuts gives each one's share.
    pub const SHARES_OF_CUTS: u64 = 60_000_000;
    /// Each other part of an overview.
    pub const OVERVIEW_PART: u64 = 6_000_000;
    /// Each of the likeliest cuts of a weak load.
    pub const LIKELIEST_CUT: u64 = 10_000_000;
    /// A kind of bounds that was not asked for by name.
    pub const BOUNDS: u64 = 30_000_000;
    /// A costly importance measure that was not asked for by name.
    pub const MEASURE: u64 = 40_000_000;
    /// Wider numbers, for the digits of the smallest Birnbaum measures of a wide network.
    pub const SMALL_MEASURES: u64 = 2_000_000;

    /// Getting back the digits of one dependent component's criticality.
    pub const CRITICALITY: u64 = 500_000;
    /// A family of sets for a classical method, and again the method's plan.
    pub const CLASSICAL_PLAN: u64 = 30_000_000;
    /// A second plan, from the larger family, which seldom does better.
    pub const CLASSICAL_RETRY: u64 = CLASSICAL_PLAN / 8;
    /// The exact arithmetic of such a plan.
    pub const CLASSICAL_ARITHMETIC: u64 = 4 * CLASSICAL_PLAN;
    /// An exact answer for a module, before a tolerance settles for truncated ones.
    pub const EXACT_MODULE: u64 = 30_000_000;
    /// The probabilities in a drawing of a fault tree.
    pub const DRAWN_GATES: u64 = 8_000_000;
    /// All cuts of a module, before a search for the small ones alone takes over.
    pub const ALL_CUTS: u64 = 20_000_000;
    /// The same for the paths of a network, which cost more for each state.
    pub const ALL_PATHS: u64 = 10_000_000;
    /// The cuts from which the dual of a network is written.
    pub const DUAL_BY_CUTS: u64 = 1_000_000;
    /// The paths that show how the modules of a small system are organised.
    pub const ORGANISING_PATHS: u64 = 100_000;
    /// A family of sets for a worked solution.
    pub const EXPLAINED_SETS: u64 = 20_000_000;
    /// The states of a worked solution under dependence.
    pub const EXPLAINED_CHAIN: u64 = 200_000;
    /// A piece of a worked solution's algebra, by a classical plan.
    pub const ALGEBRA_BY_PLAN: u64 = 100_000_000;
    /// The same by the diagram, where a formula is seldom short enough to show.
    pub const ALGEBRA_BY_DIAGRAM: u64 = 5_000_000;
    /// The reliability polynomial of a worked solution.
    pub const POLYNOMIAL: u64 = 500_000_000;
}
